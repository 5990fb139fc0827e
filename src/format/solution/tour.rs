//! Reads a tour: the vertices in the order of their visits.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::plain::{self, List, Names, require_known, whole_number};
use super::{Json, Leg, Submitted, id, undoubled};
use crate::cost::Decimal;
use crate::error::{Error, Result, quoted};
use crate::format::{Text, tsplib};
use crate::problem::tour::{Instance, Tour};

impl Instance {
    /// Reads a tour from a result file, a TSPLIB `.tour` file, Concorde's `.sol` file, or a plain
    /// list of vertices in text, CSV or JSON.
    pub fn read_tour(&self, path: impl AsRef<Path>) -> Result<Tour> {
        Ok(self.read_submitted(path.as_ref())?.solution)
    }

    pub(crate) fn read_submitted(&self, path: &Path) -> Result<Submitted<Tour>> {
        Text::read(path, |text| {
            let names = Names::new(self.ids());
            let json = Json::detect(text)?;
            let stated = match &json {
                Some(json) => tour_from_json(json.solution())
                    .ok()
                    .map(|tour| Submitted::new(tour, plain::cost_in(json))),
                None if tsplib::has_section(text) => Some(tsplib::parse_tour(text, self)?),
                None => None,
            };
            let mut listed = match stated {
                Some(stated) => from_stated(stated, &names)?,
                None => from_lists(plain::read(text, json.as_ref(), &names, "`1 7 4`")?, &names)?,
            };
            let tour = Tour::new(&listed.solution);
            listed.warnings.extend(self.hint_at_positions(&tour));
            Ok(listed.with(tour))
        })
    }

    /// A tour that skips the first vertex does not show that it counts from 0, and so is read by ids.
    fn hint_at_positions(&self, tour: &Tour) -> Option<String> {
        let positions = numbers(tour.ids())?;
        let other = Tour::new(at_positions(&positions, 0, self.ids())?);
        let is_better =
            other != *tour && self.check(&other).is_feasible() && !self.check(tour).is_feasible();
        is_better.then(|| {
            "the numbers are read as ids, but as positions from 0 they would be a feasible tour; \
             if that is meant, list the ids instead"
                .to_owned()
        })
    }
}

pub(crate) fn tour_from_json(solution: &Value) -> Result<Tour> {
    let ids = solution["tour"].as_array().and_then(|ids| ids.iter().map(id).collect());
    ids.map(|ids: Vec<String>| Tour::new(ids)).ok_or_else(|| {
        Error::input(
            "the solution has no list of ids named `tour`",
            r#"write {"tour": ["1", "7", "4"]}"#,
        )
    })
}

/// Our JSON and TSPLIB do not repeat the first vertex, so it is a guess that this closes the tour.
fn from_stated(stated: Submitted<Tour>, names: &Names) -> Result<Submitted<Vec<String>>> {
    let ids = stated.solution.ids().iter().map(|id| names.respell(id)).collect();
    let mut listed: Submitted<Vec<String>> = stated.with(ids);
    if let Some(start) = take_return(&mut listed.solution) {
        listed.warnings.push(format!(
            "the tour lists {} again at its end, which is taken as the way back; leave that out",
            quoted(&start)
        ));
    }
    resolve_positions(&mut listed, names)?;
    Ok(listed)
}

fn from_lists(mut lists: Submitted<Vec<List>>, names: &Names) -> Result<Submitted<Vec<String>>> {
    lists.join_lines();
    let heading = lists.take_heading(names);
    let line = lists.solution[0].line;
    let mut ids = only_sequence(&mut lists.solution, names)?;
    let order = names.ids.len();
    if let Some((figure, line)) = heading {
        if let Some(tour) = concorde(figure, &ids, names) {
            if tour != ids && ids.iter().all(|id| names.knows(id)) {
                lists.warnings.push(
                    "the file has Concorde's layout, so its numbers are read as positions from 0; \
                     if they are ids, remove the first line"
                        .to_owned(),
                );
            }
            return Ok(lists.with(tour));
        }
        lists.accept_figure(figure, line, &[order, ids.len(), ids.len() - 1]);
    } else if ids.len() > order && ids.first() != ids.last() && whole_number(&ids[0]) == Some(order)
    {
        ids.remove(0);
        lists.accept_figure(Decimal::from(order as i64), line, &[order]);
    }
    take_return(&mut ids);
    let mut listed = lists.with(ids);
    resolve_positions(&mut listed, names)?;
    require_known(listed.solution.iter(), names, line)?;
    Ok(listed)
}

/// The vertices of the one tour that the lists hold, whether by vertices or by edges.
fn only_sequence(lists: &mut [List], names: &Names) -> Result<Vec<String>> {
    let several = |line| Error::input("this is a second tour", "keep one").at_line(line);
    if let Some(second) = lists.get(1) {
        return Err(several(second.line));
    }
    let list = &mut lists[0];
    list.drop_counter(names)?;
    if let Some(edges) = list.steps() {
        return plain::chained(&edges, list.line).ok().or_else(|| linked(&edges)).ok_or_else(
            || {
                let cause = "the pairs are taken as edges, and those do not make one cycle or path";
                Error::input(cause, "look for subtours, and for a vertex with three edges")
                    .at_line(list.line)
            },
        );
    }
    match <[_; 1]>::try_from(list.sequences(true)) {
        Ok([ids]) => Ok(undoubled(&ids).unwrap_or(ids)),
        Err(_) => Err(several(list.rows[1].line)),
    }
}

/// Puts edges end to end. They may come in any order and direction, as from a model's x_ij.
fn linked(edges: &[Leg]) -> Option<Vec<String>> {
    let mut neighbours: FxHashMap<&String, Vec<&String>> = FxHashMap::default();
    for (u, v) in edges.iter().flat_map(|edge| [(&edge.from, &edge.to), (&edge.to, &edge.from)]) {
        let near = neighbours.entry(u).or_default();
        if !near.contains(&v) {
            near.push(v);
        }
        if near.len() > 2 || u == v {
            return None;
        }
    }
    let mut ends = edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
    let mut next = ends.find(|id| neighbours[id].len() == 1).or(Some(&edges[0].from));
    let mut ids = Vec::new();
    while let Some(at) = next {
        ids.push(at.clone());
        next = neighbours.remove(at)?.into_iter().find(|id| neighbours.contains_key(id));
    }
    neighbours.is_empty().then_some(ids)
}

/// Takes off the first vertex where it stands again at the end.
fn take_return(ids: &mut Vec<String>) -> Option<String> {
    (ids.len() > 1 && ids.first() == ids.last()).then(|| ids.pop())?
}

/// Concorde writes the number of vertices, and then each one's position in the instance from 0.
fn concorde(size: Decimal, words: &[String], names: &Names) -> Option<Vec<String>> {
    let order = names.ids.len();
    let is_whole = words.len() == order && size == Decimal::from(order as i64);
    at_positions(&numbers(words).filter(|_| is_whole)?, 0, names.ids)
}

/// Reads numbers that are not all ids as positions in the instance, if they show where counting
/// starts: at 0 if they include it, and at 1 if they include the number of vertices.
fn resolve_positions(listed: &mut Submitted<Vec<String>>, names: &Names) -> Result<()> {
    let words = &listed.solution;
    let Some(unknown) = words.iter().find(|word| !names.knows(word)) else { return Ok(()) };
    let Some(numbers) = numbers(words) else { return Ok(()) };
    let remedy = format!("list ids such as {}", quoted(&names.ids[0]));
    let (first, tour) = match [0, 1].map(|first| at_positions(&numbers, first, names.ids)) {
        [Some(tour), None] => (0, tour),
        [None, Some(tour)] => (1, tour),
        [Some(_), Some(_)] if !words.iter().any(|word| names.knows(word)) => {
            let cause =
                "the numbers are no ids, and as positions they could count from 0 or from 1";
            return Err(Error::input(cause, remedy));
        }
        _ => return Ok(()),
    };
    let shifted = numbers.iter().map(|number| (number + 1 - 2 * first).to_string());
    if shifted.clone().all(|id| names.knows(&id)) && !shifted.eq(tour.iter().cloned()) {
        let cause = format!(
            "{} is no vertex, and the numbers could be positions in the file or ids that are off by 1",
            quoted(unknown)
        );
        return Err(Error::input(cause, remedy));
    }
    listed.warnings.push(format!(
        "{} is no vertex, so the numbers are read as positions in the instance, counted from {first}; \
         to be sure, {remedy}",
        quoted(unknown)
    ));
    listed.solution = tour;
    Ok(())
}

fn numbers(words: &[String]) -> Option<Vec<usize>> {
    words.iter().map(|word| whole_number(word)).collect()
}

/// The ids at these positions, if all exist when they are counted from `first`.
fn at_positions(positions: &[usize], first: usize, ids: &[String]) -> Option<Vec<String>> {
    positions.iter().map(|position| ids.get(position.checked_sub(first)?).cloned()).collect()
}
