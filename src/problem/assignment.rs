//! Things given to numbered places: jobs to agents, exams to periods.

use serde::{Serialize, Serializer};

use crate::error::quoted;

/// For each job its agent, or for each exam its period.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assignment {
    /// Each id with its place, counted from 1.
    #[serde(serialize_with = "as_map")]
    pub assignment: Vec<(String, usize)>,
}

pub(super) fn as_map<V: Serialize, S: Serializer>(
    pairs: &[(String, V)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

impl Assignment {
    /// From ids with their places, counted from 1.
    pub fn new(pairs: impl IntoIterator<Item = (impl Into<String>, usize)>) -> Assignment {
        Assignment { assignment: pairs.into_iter().map(|(id, place)| (id.into(), place)).collect() }
    }
}

/// The things of an instance, whose ids are numbers: `7` and `0007` are the same.
#[derive(Clone, Debug)]
pub(crate) struct Roster {
    pub noun: &'static str,
    /// Each number with its spelling, in rising order.
    entries: Vec<(usize, String)>,
}

impl Roster {
    pub fn new(noun: &'static str, mut entries: Vec<(usize, String)>) -> Roster {
        entries.sort();
        Roster { noun, entries }
    }

    /// Numbered from 1.
    pub fn counted(noun: &'static str, count: usize) -> Roster {
        Roster::new(noun, (1..=count).map(|number| (number, number.to_string())).collect())
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn id(&self, index: usize) -> &str {
        &self.entries[index].1
    }

    pub fn describe(&self, index: usize) -> String {
        format!("{} {}", self.noun, self.id(index))
    }

    pub fn index(&self, number: usize) -> Option<usize> {
        self.entries.binary_search_by_key(&number, |entry| entry.0).ok()
    }

    /// Or else the violation.
    pub fn find(&self, id: &str) -> Result<usize, String> {
        let index = id.trim().parse().ok().and_then(|number| self.index(number));
        index.ok_or_else(|| format!("there is no {} {}", self.noun, quoted(id)))
    }

    /// The one value that each of the first `count` has. Anything else is a violation.
    pub fn gather<'a>(
        &self,
        count: usize,
        listed: impl IntoIterator<Item = (&'a str, Result<usize, String>)>,
        violations: &mut Vec<String>,
    ) -> Vec<Option<usize>> {
        let mut values = vec![None; count];
        let mut is_listed = vec![false; count];
        for (id, value) in listed {
            match (self.find(id), value) {
                (Err(violation), _) => violations.push(violation),
                (Ok(index), _) if index >= count => {
                    violations.push(format!("{} must not be listed", self.describe(index)))
                }
                (Ok(index), _) if std::mem::replace(&mut is_listed[index], true) => {
                    violations.push(format!("{} is listed again", self.describe(index)))
                }
                (Ok(index), Ok(value)) => values[index] = Some(value),
                (Ok(index), Err(fault)) => {
                    violations.push(format!("{}: {fault}", self.describe(index)))
                }
            }
        }
        let missing = (0..count).filter(|&index| !is_listed[index]);
        violations.extend(missing.map(|index| format!("{} is left out", self.describe(index))));
        values
    }

    /// Each one's place from 0, out of so many `places` with this name.
    pub fn places(
        &self,
        solution: &Assignment,
        (name, places): (&str, usize),
        violations: &mut Vec<String>,
    ) -> Vec<Option<usize>> {
        let listed = solution.assignment.iter().map(|(id, place)| {
            let index = place.checked_sub(1).filter(|&index| index < places);
            (id.as_str(), index.ok_or_else(|| format!("{name} {place} is not from 1 to {places}")))
        });
        self.gather(self.len(), listed, violations)
    }

    /// From places counted from 0.
    pub fn assignment(&self, places: &[usize]) -> Assignment {
        Assignment::new(places.iter().enumerate().map(|(index, place)| (self.id(index), place + 1)))
    }
}
