//! Things given to numbered places: jobs to agents, exams to periods.

use serde::{Serialize, Serializer};

use crate::error::quoted;

/// A solution that gives each job an agent, or each exam a period.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assignment {
    /// Each pair is an id and its place, which is counted from 1.
    #[serde(serialize_with = "as_map")]
    pub assignment: Vec<(String, usize)>,
}

/// Writes pairs as a JSON object, in their order.
pub(super) fn as_map<V: Serialize, S: Serializer>(
    pairs: &[(String, V)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

impl Assignment {
    /// Makes an assignment of pairs of an id and its place, which is counted from 1.
    pub fn new(pairs: impl IntoIterator<Item = (impl Into<String>, usize)>) -> Assignment {
        Assignment { assignment: pairs.into_iter().map(|(id, place)| (id.into(), place)).collect() }
    }
}

/// The things of an instance, whose ids are numbers: `7` and `0007` are the same.
#[derive(Clone, Debug)]
pub(crate) struct Roster {
    /// Messages call each thing by this word.
    pub noun: &'static str,
    /// Each thing has a number and its spelling. The numbers rise, and a thing's index is its
    /// position here.
    entries: Vec<(usize, String)>,
}

impl Roster {
    pub fn new(noun: &'static str, mut entries: Vec<(usize, String)>) -> Roster {
        entries.sort();
        debug_assert!(entries.windows(2).all(|two| two[0].0 < two[1].0), "a number is used twice");
        Roster { noun, entries }
    }

    /// Makes `count` things that are numbered from 1.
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

    /// Gives the index of the thing with this id, or else the violation.
    pub fn find(&self, id: &str) -> Result<usize, String> {
        let index = id.trim().parse().ok().and_then(|number| self.index(number));
        index.ok_or_else(|| format!("there is no {} {}", self.noun, quoted(id)))
    }

    /// Collects the value that a solution lists for each of the first `count` things. A thing that
    /// is unknown, left out or listed twice is a violation.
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

    /// Gives each thing's place, counted from 0. There are so many `places`, and messages call each
    /// a `name`.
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

    /// Makes the solution that puts thing `i` in `places[i]`, counted from 0.
    pub fn assignment(&self, places: &[usize]) -> Assignment {
        Assignment::new(places.iter().enumerate().map(|(index, place)| (self.id(index), place + 1)))
    }
}
