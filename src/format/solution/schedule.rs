//! Reads and writes the routes of vehicles with time windows.

use std::path::Path;

use serde_json::Value;

use super::plain::{self, Names, require_known, whole_number};
use super::{Json, Submitted, id};
use crate::cost::Decimal;
use crate::error::Result;
use crate::format::Text;
use crate::format::text::Line;
use crate::problem::vrptw::{DEPOT, Instance, Schedule, Site};

/// Each route's visits and, if they are given, its starts.
type Rounds = Vec<(Vec<String>, Option<Vec<Decimal>>)>;

/// What the numbers in a list of visits stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Numbers {
    /// They are the ids of the instance's file.
    Ids,
    /// They count the sites, and this is the depot's.
    From(usize),
}

impl Instance {
    /// Reads a schedule from a result file, a VRPLIB `.sol` file, or plain lists of customers.
    /// Routes without times get them as from [`Instance::schedule`].
    pub fn read_schedule(&self, path: impl AsRef<Path>) -> Result<Schedule> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    /// A stated cost is a distance, and no claim on the number of vehicles. Only `objective` is.
    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Schedule>> {
        Text::read(path, |text| {
            let json = Json::detect(text)?;
            let claimed = json.as_ref().and_then(Json::objective);
            if let Some(rounds) = json.as_ref().and_then(|json| stated_rounds(json.solution())) {
                let is_timed = rounds.iter().any(|round| round.1.is_some());
                let schedule = self.complete(rounds);
                if is_timed || self.check(&schedule).is_feasible() || schedule.routes.is_empty() {
                    return Ok(Submitted::new(schedule, claimed));
                }
            }
            let listed = self.listed_visits(text, json.as_ref())?;
            let schedule = self.schedule(&listed.solution);
            Ok(Submitted { claimed, ..listed.with(schedule) })
        })
    }

    /// Each route's customers by their ids, without the depot.
    fn listed_visits(
        &self,
        text: &Text,
        json: Option<&Json>,
    ) -> Result<Submitted<Vec<Vec<String>>>> {
        let ids: Vec<String> =
            (0..self.sites.len()).map(|site| self.sites.id(site).to_owned()).collect();
        let names = Names::new(&ids);
        if let Some(routes) = route_lines(text) {
            let mut listed = Submitted::new(routes, None);
            self.resolve_numbers(&mut listed, self.sol_numbers());
            self.drop_depots(&mut listed, false);
            return Ok(listed);
        }
        let lists = plain::read(text, json, &names, "`Route #1: 5 3 7`")?;
        let line = lists.solution[0].line;
        let may_split = matches!(&lists.solution[..], [list] if !list.is_one_route());
        let mut routes = Vec::new();
        for list in &lists.solution {
            match list.steps().filter(|_| list.has_named_steps()) {
                Some(steps) => routes.push(plain::chained(&steps, list.line)?),
                None => routes.extend(list.sequences(false)),
            }
        }
        let mut listed = lists.with(routes);
        self.resolve_numbers(&mut listed, Numbers::Ids);
        require_known(listed.solution.iter().flatten(), &names, line)?;
        self.drop_depots(&mut listed, may_split);
        Ok(listed)
    }

    /// A VRPLIB solution counts the depot as 0, though its instance calls it 1.
    fn sol_numbers(&self) -> Numbers {
        if self.is_vrplib { Numbers::From(0) } else { Numbers::Ids }
    }

    fn site(&self, word: &str, numbers: Numbers) -> Option<Site> {
        let number = whole_number(word)?;
        match numbers {
            Numbers::Ids => self.sites.index(number),
            Numbers::From(first) => {
                number.checked_sub(first).filter(|&site| site < self.sites.len())
            }
        }
    }

    /// Puts ids for the numbers. They are read as is `usual`, unless only another reading names
    /// every customer and nothing else.
    fn resolve_numbers(&self, listed: &mut Submitted<Vec<Vec<String>>>, usual: Numbers) {
        let names_all = |&numbers: &Numbers| {
            let sites: Option<Vec<Site>> =
                listed.solution.iter().flatten().map(|word| self.site(word, numbers)).collect();
            sites.is_some_and(|sites| {
                let named = crate::graph::vertex_set(self.sites.len(), sites);
                self.customers().all(|customer| named[customer])
            })
        };
        let readings = [usual, Numbers::Ids, Numbers::From(0), Numbers::From(1)];
        let numbers = readings.into_iter().find(names_all).unwrap_or(usual);
        if numbers != usual {
            let reading = match numbers {
                Numbers::Ids => "the instance's ids".to_owned(),
                Numbers::From(first) => format!("positions, with the depot as {first}"),
            };
            listed.warnings.push(format!(
                "the numbers are read as {reading}, since only then are all customers visited; \
                 to be sure, write the routes in JSON by their ids"
            ));
        }
        for word in listed.solution.iter_mut().flatten() {
            match self.site(word, numbers) {
                Some(site) => *word = self.sites.id(site).to_owned(),
                None if numbers != Numbers::Ids => *word = format!("at position {word}"),
                None => {}
            }
        }
    }

    /// Takes the depot off the ends of each route. A single list that `may_split` is cut at the depot.
    fn drop_depots(&self, listed: &mut Submitted<Vec<Vec<String>>>, may_split: bool) {
        let is_depot = |id: &String| id == self.sites.id(DEPOT);
        for route in &mut listed.solution {
            route.pop_if(|id| is_depot(id));
            if route.first().is_some_and(is_depot) {
                route.remove(0);
            }
        }
        if let [only] = &listed.solution[..]
            && may_split
            && only.iter().any(is_depot)
        {
            listed.solution = only.split(is_depot).map(<[String]>::to_vec).collect();
            listed.warnings.push(plain::SPLIT_AT_DEPOT.to_owned());
        }
    }
}

/// The rounds of our own JSON, or `None` if it has another shape.
fn stated_rounds(solution: &Value) -> Option<Rounds> {
    let list = |value: &Value| value.as_array()?.iter().map(id).collect::<Option<Vec<_>>>();
    let round = |route: &Value| {
        let times =
            |starts| list(starts)?.iter().map(|time| Decimal::parse(time)).collect::<Option<_>>();
        let starts = route.get("starts").map_or(Some(None), |starts| times(starts).map(Some))?;
        Some((list(&route["visits"])?, starts))
    };
    solution["routes"].as_array()?.iter().map(round).collect()
}

/// The routes of a file with lines such as `Route #1: 5 3 7`, whose other lines say nothing of them.
fn route_lines(text: &Text) -> Option<Vec<Vec<String>>> {
    let is_route = |line: &Line| {
        let label = line.text.split_once(':').map_or(line.text, |(label, _)| label);
        label.to_lowercase().starts_with("route") && plain::heads_route(label)
    };
    let visits = |line: Line| {
        let words = line.text.split_once(':')?.1.split_whitespace();
        words.map(|word| word.parse::<usize>().is_ok().then(|| word.to_owned())).collect()
    };
    let routes: Vec<Vec<String>> =
        text.lines().filter(is_route).map(visits).collect::<Option<_>>()?;
    routes.iter().any(|route| !route.is_empty()).then_some(routes)
}

/// The `.sol` file of a schedule that has passed the checker.
pub(crate) fn schedule_text(instance: &Instance, schedule: &Schedule) -> String {
    let number = |id: &String| match (instance.sol_numbers(), instance.sites.find(id)) {
        (Numbers::From(first), Ok(site)) => (first + site).to_string(),
        _ => id.clone(),
    };
    let mut text = String::new();
    for (round, route) in schedule.routes.iter().zip(1..) {
        let visits: Vec<String> = round.visits.iter().map(number).collect();
        text += &format!("Route #{route}: {}\n", visits.join(" "));
    }
    text + &format!("Cost {}\n", schedule.distance)
}
