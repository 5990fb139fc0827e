//! Reads generalised assignment instances in the OR-Library's layout: agents and jobs, the costs
//! and the weights agent by agent, and the capacities. A file of several starts with their number.

use std::path::Path;

use super::text::Words;
use super::{Number, Text, instance_name, memory, read_assignment};
use crate::cost::{Decimal, Unit};
use crate::error::{Error, Result};
use crate::problem::gap::{Definition, Instance};
use crate::problem::{Assignment, Roster};

const MAX_ENTRIES: usize = 4_000_000;

impl Instance {
    /// Reads a file in the OR-Library's layout.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        Text::read(path, |text| {
            let mut all = parse(text, &instance_name(path), definition)?;
            let count = all.len();
            let name = definition.name.as_deref();
            let position = name.map_or((count == 1).then_some(1), |name| name.parse().ok());
            match position.filter(|position| (1..=count).contains(position)) {
                Some(position) => Ok(all.swap_remove(position - 1)),
                None => Err(Error::usage(
                    format!("the file has instances 1 to {count}"),
                    "choose one by its number, with --name",
                )),
            }
        })
    }

    /// An instance on two matrices with a row for each agent and a column for each job. `values` holds
    /// the costs or the profits, and `weights` what a job takes of an agent's capacity.
    ///
    /// ```
    /// use tourbound::gap::{Definition, Instance, Plan};
    ///
    /// let costs = [[1, 2, 3], [4, 4, 4]];
    /// let weights = [[1, 1, 1], [1, 1, 1]];
    /// let instance = Instance::from_matrices("crews", &costs, &weights, &[2, 2], &Definition::minimize())?;
    /// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
    /// assert_eq!(outcome.objective, Some(7.into()));
    /// # Ok::<(), tourbound::Error>(())
    /// ```
    pub fn from_matrices<V: Number, W: Number>(
        name: &str,
        values: &[impl AsRef<[V]>],
        weights: &[impl AsRef<[W]>],
        capacities: &[W],
        definition: &Definition,
    ) -> Result<Instance> {
        let agents = values.len();
        let jobs = values.first().map_or(0, |row| row.as_ref().len());
        check_size(agents, jobs)?;
        let values = memory::matrix(values, [agents, jobs], "cost")?;
        let weights = memory::matrix(weights, [agents, jobs], "weight")?;
        let capacities = memory::lengths(capacities, agents, "capacity")?;
        pose(name.to_owned(), &values, &weights, &capacities, definition)
    }

    /// Reads an assignment from a result file or a bare JSON solution.
    pub fn read_assignment(&self, path: impl AsRef<Path>) -> Result<Assignment> {
        Ok(read_assignment(path.as_ref())?.solution)
    }

    /// What picks each instance of a file.
    pub(crate) fn names(path: &Path) -> Result<Vec<String>> {
        let all = Text::read(path, |text| parse(text, "", &Definition::minimize()))?;
        Ok((1..=all.len()).map(|position| position.to_string()).collect())
    }
}

pub(crate) fn parse(text: &Text, name: &str, definition: &Definition) -> Result<Vec<Instance>> {
    let mut words = Words::new(text.lines());
    let has_several = text.lines().next().is_some_and(|line| line.words().count() == 1);
    let count = if has_several {
        words.next("the number of instances")?.count("the number of instances")?
    } else {
        1
    };
    let mut all = Vec::new();
    for position in 1..=count.max(1) {
        let name = if count > 1 { format!("{name}-{position}") } else { name.to_owned() };
        all.push(instance(&mut words, name, definition)?);
    }
    words.finish("the last capacity").map(|()| all)
}

fn instance(words: &mut Words, name: String, definition: &Definition) -> Result<Instance> {
    let header = words.next("the number of agents")?;
    let agents = header.count("the number of agents")?;
    let jobs = words.next("the number of jobs")?.count("the number of jobs")?;
    check_size(agents, jobs).map_err(|error| error.at_line(header.number))?;
    let values = words.lengths(agents * jobs, "cost")?;
    let weights = words.lengths(agents * jobs, "weight")?;
    let capacities = words.lengths(agents, "capacity")?;
    pose(name, &values, &weights, &capacities, definition)
}

fn check_size(agents: usize, jobs: usize) -> Result<()> {
    let entries = agents.saturating_mul(jobs);
    if (1..=MAX_ENTRIES).contains(&entries) {
        return Ok(());
    }
    let cause = format!("there are {agents} agents and {jobs} jobs");
    Err(Error::miscounted(entries, cause, format!("keep their product from 1 to {MAX_ENTRIES}")))
}

/// The `values` and the `weights` are listed agent by agent.
fn pose(
    name: String,
    values: &[Decimal],
    weights: &[Decimal],
    capacities: &[Decimal],
    definition: &Definition,
) -> Result<Instance> {
    assert_eq!(values.len(), weights.len());
    let jobs = values.len() / capacities.len();
    let unit = Unit::fitting(values);
    let load_unit = Unit::fitting(weights.iter().chain(capacities));
    let costs = |row: &[Decimal]| row.iter().map(|&value| unit.edge_cost(value)).collect();
    let loads = |row: &[Decimal]| row.iter().map(|&weight| load_unit.load(weight)).collect();
    Ok(Instance {
        name,
        jobs: Roster::counted("job", jobs),
        values: values.chunks(jobs).map(costs).collect::<Result<_>>()?,
        weights: weights.chunks(jobs).map(loads).collect::<Result<_>>()?,
        capacities: loads(capacities)?,
        is_maximising: definition.is_maximising,
        unit,
        load_unit,
    })
}
