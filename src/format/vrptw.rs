//! Reads instances in Solomon's layout, and schedules in JSON or as `Route #1: 5 3 …` lines.

use std::path::Path;

use serde_json::Value;

use super::solution::{self, Submitted};
use super::text::Line;
use super::{Text, instance_name};
use crate::cost::Decimal;
use crate::error::{Error, Result};
use crate::problem::vrptw::{Definition, Instance, Listed, Schedule};

const COLUMNS: &str = "give number, x, y, demand, ready time, due date and service time";

/// Each route's visits and, if they are given, its starts.
type Rounds = Vec<(Vec<String>, Option<Vec<Decimal>>)>;

impl Instance {
    /// Reads a file in Solomon's layout. Its number of vehicles is not used.
    pub fn read(path: impl AsRef<Path>, definition: &Definition) -> Result<Instance> {
        let path = path.as_ref();
        Text::read(path, |text| Instance::parse(instance_name(path), text, definition))
    }

    /// Reads a schedule from a result file, a bare JSON solution or a VRPLIB `.sol` file. Routes
    /// without times get them as from [`Instance::schedule`].
    pub fn read_schedule(&self, path: impl AsRef<Path>) -> Result<Schedule> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Schedule>> {
        Text::read(path, |text| match solution::is_json(text) {
            true => solution::parse_json(text, |value| Ok(self.complete(from_json(value)?))),
            false => Ok(Submitted::new(self.complete(from_sol(text)?), None)),
        })
    }

    pub(crate) fn parse(name: String, text: &Text, definition: &Definition) -> Result<Instance> {
        let is_title = |line: &Line| line.words().all(|word| Decimal::parse(word.text).is_none());
        let mut lines = text.lines().skip_while(|line| is_title(line) || line.words().count() == 1);
        let fleet = lines.next().or(text.lines().next()).expect("the text is not empty");
        let capacity = match fleet.words().collect::<Vec<_>>()[..] {
            [number, capacity] => {
                number.count("the number of vehicles").and(capacity.length("the capacity"))?
            }
            _ => {
                let cause = "the number of vehicles and their capacity should be here";
                return Err(fleet.error(cause, "give a file in Solomon's layout"));
            }
        };
        let mut listed: Vec<(Listed, Line)> = Vec::new();
        for line in lines.skip_while(is_title) {
            if listed.len() == Instance::MAX_SITES {
                let cause = format!("there are more than {} customers", listed.len() - 1);
                return Err(line.error(cause, "split them into districts"));
            }
            listed.push((site(line)?, line));
        }
        let Some((_, customers)) = listed.split_first_mut() else {
            return Err(fleet.error("no depot follows this line", COLUMNS));
        };
        customers.sort_by_key(|(site, _)| site.id.0);
        if let Some([_, (_, line)]) = listed.windows(2).find(|two| two[0].0.id.0 >= two[1].0.id.0) {
            let cause = "this customer has another's number, or one below the depot's";
            return Err(line.error(cause, "number the depot 0 and the customers from 1"));
        }
        let listed: Vec<Listed> = listed.into_iter().map(|(site, _)| site).collect();
        Instance::new(name, &listed, capacity, definition)
    }
}

fn site(line: Line) -> Result<Listed> {
    let words: Vec<Line> = line.words().collect();
    let [id, x, y, demand, ready, due, service] = words[..] else {
        return Err(line.error(format!("the line has {} fields", words.len()), COLUMNS));
    };
    let point = [x.decimal("x")?, y.decimal("y")?];
    let times = [
        ready.length("the ready time")?,
        due.length("the due date")?,
        service.length("the service time")?,
    ];
    let range = Decimal::from(-Instance::MAX_NUMBER)..=Instance::MAX_NUMBER.into();
    if let Some(number) = point.iter().chain(&times).find(|number| !range.contains(number)) {
        let remedy = format!("use a larger unit, to keep within {}", range.end());
        return Err(line.error(format!("{number} is too far from 0"), remedy));
    } else if times[0] > times[1] {
        let cause = format!("the ready time {} is after the due date {}", times[0], times[1]);
        return Err(line.error(cause, "swap them"));
    }
    let id = (id.count("the customer's number")?, id.text.to_owned());
    Ok(Listed { id, point, demand: demand.length("the demand")?, times })
}

fn from_json(solution: &Value) -> Result<Rounds> {
    let list =
        |value: &Value| value.as_array()?.iter().map(solution::id).collect::<Option<Vec<_>>>();
    let round = |route: &Value| {
        let times =
            |starts| list(starts)?.iter().map(|time| Decimal::parse(time)).collect::<Option<_>>();
        let starts = route.get("starts").map_or(Some(None), |starts| times(starts).map(Some))?;
        Some((list(&route["visits"])?, starts))
    };
    let rounds = solution["routes"].as_array().and_then(|all| all.iter().map(round).collect());
    rounds.ok_or_else(|| {
        Error::usage(
            "the solution has no list of `routes` with `visits`",
            r#"write {"routes": [{"visits": ["5", "3"], "starts": [15.1, 106.1]}]}"#,
        )
    })
}

/// Other lines, such as `Cost 1637.7`, state no number of vehicles and are passed over.
fn from_sol(text: &Text) -> Result<Rounds> {
    let remedy = "write each route like `Route #1: 5 3 7`";
    let routes = text.lines().filter(|line| line.text.to_lowercase().starts_with("route"));
    let round = |line: Line| match line.text.split_once(':') {
        Some((_, visits)) => Ok((visits.split_whitespace().map(str::to_owned).collect(), None)),
        None => Err(line.error("the route has no colon", remedy)),
    };
    let rounds: Rounds = routes.map(round).collect::<Result<_>>()?;
    if rounds.is_empty() {
        Err(Error::usage("the file lists no route", remedy))
    } else {
        Ok(rounds)
    }
}

pub(crate) fn sol_text(schedule: &Schedule) -> String {
    let routes = schedule.routes.iter().zip(1..);
    let lines =
        routes.map(|(round, number)| format!("Route #{number}: {}\n", round.visits.join(" ")));
    format!("{}Cost {}\n", lines.collect::<String>(), schedule.distance)
}
