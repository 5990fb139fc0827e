//! Reads capacitated spanning tree instances in the OR-Library's layout: a size and a full matrix,
//! under a name if the file has several. A section named `priz…` lists demands.

use std::path::Path;

use super::text::{Line, Words};
use super::{Number, Text, instance_name, memory, read_tree};
use crate::cost::{Cost, Decimal, Unit};
use crate::error::{Error, Result, quoted};
use crate::problem::Roster;
use crate::problem::cmst::{Definition, Instance, Tree};
use crate::problem::fleet::Demands;

const MAX_SIZE: usize = 3000;

/// A matrix or a list of demands, with the heading that names it.
struct Section<'a> {
    /// The name is empty if the section has no heading.
    name: &'a str,
    heading: Line<'a>,
    lines: Vec<Line<'a>>,
}

impl Section<'_> {
    fn is_demands(&self) -> bool {
        self.name.to_lowercase().starts_with("priz")
    }

    fn numbers(&self) -> usize {
        self.lines.iter().map(|line| line.words().count()).sum()
    }

    fn words(&self) -> Words<'_> {
        Words::new(self.lines.iter().copied())
    }
}

impl Instance {
    /// Reads a file in the OR-Library's layout. Where the matrix has two costs for an edge, the
    /// lesser counts. Without a list of demands, each is 1.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        Text::read(path, |text| Instance::parse(&instance_name(path), text, definition))
    }

    /// An instance on a full matrix of costs, whose last row and column are the root's. `demands` has
    /// one for each other vertex. Where the matrix has two costs for an edge, the lesser counts.
    ///
    /// ```
    /// use tourbound::cmst::{Definition, Instance, Plan};
    ///
    /// let costs = [[0, 1, 1, 5], [1, 0, 1, 6], [1, 1, 0, 7], [5, 6, 7, 0]];
    /// let instance = Instance::from_matrix("three", &costs, &[1, 1, 1], &Definition::cmst(2))?;
    /// let outcome = instance.solve(&Plan::default(), &tourbound::Settings::default())?;
    /// assert_eq!(outcome.objective, Some(12.into()));
    /// # Ok::<(), tourbound::Error>(())
    /// ```
    pub fn from_matrix<N: Number>(
        name: &str,
        costs: &[impl AsRef<[N]>],
        demands: &[impl Number],
        definition: &Definition,
    ) -> Result<Instance> {
        let size = demands.len();
        check_size(size)?;
        let entries = memory::matrix(costs, [size + 1, size + 1], "cost")?;
        Instance::new(name, &entries, memory::lengths(demands, size, "demand")?, definition)
    }

    /// Reads a tree from a result file or a bare JSON solution.
    pub fn read_tree(&self, path: impl AsRef<Path>) -> Result<Tree> {
        Ok(read_tree(path.as_ref())?.solution)
    }

    /// What picks each instance of a file.
    pub(crate) fn names(path: &Path) -> Result<Vec<String>> {
        Text::read(path, |text| Ok(names(&sections(text)).map(str::to_owned).collect()))
    }

    pub(crate) fn parse(file: &str, text: &Text, definition: &Definition) -> Result<Instance> {
        let sections = sections(text);
        let section = choose(&sections, definition.name.as_deref())?;
        let name = if section.name.is_empty() { file } else { section.name };
        let (order, entries) = matrix(section)?;
        let listed =
            sections.iter().find(|other| other.is_demands() && other.numbers() == order - 1);
        let demands = match listed {
            Some(listed) => listed.words().lengths(order - 1, "demand")?,
            None if has_demands_apart(name) || sections.iter().any(Section::is_demands) => {
                let cause = format!("no section named priz… lists {} demands", order - 1);
                return Err(section.heading.error(cause, "add one to the file"));
            }
            None => vec![1.into(); order - 1],
        };
        Instance::new(name, &entries, demands, definition)
    }

    /// `entries` is the matrix row by row, and `demands` leaves out the root.
    fn new(
        name: &str,
        entries: &[Decimal],
        mut demands: Vec<Decimal>,
        definition: &Definition,
    ) -> Result<Instance> {
        demands.push(0.into());
        let order = demands.len();
        assert_eq!(entries.len(), order * order);
        let unit = Unit::fitting(entries);
        let cost = |at: usize| match (at / order, at % order) {
            (u, v) if u == v => Ok(Cost::ZERO),
            (u, v) => unit.edge_cost(entries[at].min(entries[v * order + u])),
        };
        Ok(Instance {
            name: name.to_owned(),
            vertices: Roster::counted("vertex", order),
            costs: (0..entries.len()).map(cost).collect::<Result<_>>()?,
            demands: Demands::new(&demands, definition.capacity)?,
            unit,
        })
    }
}

fn sections(text: &Text) -> Vec<Section<'_>> {
    let mut sections: Vec<Section> = Vec::new();
    for line in text.lines().filter(|line| line.text.contains(|c| c != '-')) {
        if line.text.starts_with(char::is_alphabetic) && line.words().count() == 1 {
            sections.push(Section { name: stem(line.text), heading: line, lines: Vec::new() });
        } else if let Some(section) = sections.last_mut() {
            section.lines.push(line);
        } else {
            sections.push(Section { name: "", heading: line, lines: vec![line] });
        }
    }
    sections
}

/// The OR-Library's `cm50r1` and its like are sometimes copied without their demands.
fn has_demands_apart(name: &str) -> bool {
    name.split(|c: char| c.is_ascii_digit()).filter(|part| !part.is_empty()).eq(["cm", "r"])
}

fn stem(name: &str) -> &str {
    let is_extension = |end: &str| ["txt", "dat"].iter().any(|e| e.eq_ignore_ascii_case(end));
    name.rsplit_once('.').filter(|(_, end)| is_extension(end)).map_or(name, |(stem, _)| stem)
}

fn names<'a>(sections: &'a [Section]) -> impl Iterator<Item = &'a str> {
    sections.iter().filter(|section| !section.is_demands()).map(|section| section.name)
}

fn choose<'a, 'b>(sections: &'a [Section<'b>], name: Option<&str>) -> Result<&'a Section<'b>> {
    let is_meant =
        |section: &&Section| name.is_none_or(|name| section.name.eq_ignore_ascii_case(stem(name)));
    let meant: Vec<_> = sections.iter().filter(|s| !s.is_demands()).filter(is_meant).collect();
    let cause = match (&meant[..], name) {
        ([only], _) => return Ok(only),
        (_, Some(name)) => format!("the file has {} instances named {}", meant.len(), quoted(name)),
        (_, None) => format!("the file has {} instances", meant.len()),
    };
    let offered: Vec<String> = names(sections).take(50).map(quoted).collect();
    Err(Error::usage(cause, format!("choose with --name from: {}", offered.join(", "))))
}

fn check_size(size: usize) -> Result<()> {
    if (1..=MAX_SIZE).contains(&size) {
        return Ok(());
    }
    Err(Error::miscounted(size, format!("the size is {size}"), format!("give 1 to {MAX_SIZE}")))
}

/// The number of vertices, and the entries. The stated size may or may not count the root.
fn matrix(section: &Section) -> Result<(usize, Vec<Decimal>)> {
    let mut words = section.words();
    let header = words.next("the size").map_err(|error| error.at_line(section.heading.number))?;
    let size = header.count("the size")?;
    check_size(size).map_err(|error| error.at_line(header.number))?;
    let listed = section.numbers() - 1;
    let entries = words.lengths(listed.min((size + 1).pow(2)), "cost")?;
    match [size, size + 1].into_iter().find(|order| order * order == listed) {
        Some(order) => Ok((order, entries)),
        None => Err(header.error(
            format!("the size is {size}, and the matrix has {listed} entries"),
            format!("give {}, or {} if the size counts the root", (size + 1).pow(2), size * size),
        )),
    }
}
