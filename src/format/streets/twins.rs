//! Files that list each two-way street once in each direction, as OSMnx's do. Such twins are one street.

use super::attributes::{Attributes, Columns, Meaning};
use crate::cost::Decimal;
use crate::format::Warnings;
use crate::format::table::{Likeness, Table};
use crate::format::warnings::counted;
use crate::problem::Reading;
use crate::problem::map::Traffic;
use crate::problem::numbering::Fate;

/// Twins' costs may differ by this share, as they are sums that were taken in opposite orders.
const TOLERANCE: f64 = 1e-6;

/// Where a row's street runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Course {
    pub ends: [usize; 2],
    /// Tells parallel streets apart, where the file does. It is the same in both directions.
    pub signature: u64,
}

/// A signature of some values that does not depend on their order.
pub(super) fn signature<T: std::hash::Hash>(values: impl Iterator<Item = T>) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    let hasher = BuildHasherDefault::<DefaultHasher>::new();
    values.map(|value| hasher.hash_one(value)).fold(0, u64::wrapping_add)
}

/// What becomes of each row. If the file does not say that it has twins,
/// nothing is folded, and many of them get a warning.
pub(super) fn fold(
    courses: &[Course],
    streets: &mut [Attributes],
    (table, columns): (&Table, &Columns),
    reading: &Reading,
    warnings: &mut Warnings,
) -> Vec<Fate> {
    let has = |name| table.columns(name, Likeness::Same).next().is_some();
    let is_loop = |row: usize| courses[row].ends[0] == courses[row].ends[1];
    let is_two_way =
        |&row: &usize| streets[row].traffic == Traffic::BothWays && !streets[row].is_closed;
    let two_way = Vec::from_iter((0..streets.len()).filter(is_two_way));
    let pairs = pair(courses, streets, two_way.clone());
    let alike = pairs
        .iter()
        .filter(|&&[a, b]| !is_loop(a) && is_close(cost(&streets[a]), cost(&streets[b])));
    let alike = alike.count();
    let is_mostly_mirrored = alike > 0 && 4 * alike >= two_way.len();
    let is_osmnx = has("osmid") || ["u", "v", "key"].into_iter().all(has);

    let fate = |street: &Attributes| if street.is_closed { Fate::Dropped } else { Fate::Kept };
    let mut fates = Vec::from_iter(streets.iter().map(fate));
    if !(reading.lists_both_directions || (is_osmnx && is_mostly_mirrored)) {
        if is_mostly_mirrored || (is_osmnx && alike > 0) {
            let cause = format!(
                "the file lists {} once in each direction, and each counts as two",
                counted(alike, "street")
            );
            warnings.add(cause, "give --both-directions if they are one");
        }
        return fates;
    }
    let mut is_paired = vec![false; streets.len()];
    for &[first, second] in &pairs {
        let twin = streets[second].clone();
        merge(&mut streets[first], twin);
        fates[second] = Fate::FoldedInto(first);
        (is_paired[first], is_paired[second]) = (true, true);
    }
    if reading.lists_both_directions || columns.get(Meaning::OneWay).is_none() {
        for row in two_way.into_iter().filter(|&row| !is_paired[row] && !is_loop(row)) {
            streets[row].traffic = Traffic::Forwards;
        }
    }
    if !reading.lists_both_directions {
        let cause = format!(
            "the file lists {} once in each direction, as OSMnx does, and each counts as one",
            counted(pairs.len(), "street")
        );
        warnings.add(cause, "give --both-directions to confirm that");
    }
    fates
}

/// The pairs of these rows that mirror each other, each with its earlier row first.
fn pair(courses: &[Course], streets: &[Attributes], mut rows: Vec<usize>) -> Vec<[usize; 2]> {
    let street = |row: usize| {
        let Course { ends: [u, v], signature } = courses[row];
        (u.min(v), u.max(v), signature)
    };
    rows.sort_by_cached_key(|&row| street(row));
    let mut pairs = Vec::new();
    for group in rows.chunk_by(|&a, &b| street(a) == street(b)).filter(|group| group.len() > 1) {
        let mut group = Vec::from_iter(group.iter().map(|&row| (cost(&streets[row]), row)));
        group.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut sides = [Vec::new(), Vec::new()];
        for (position, &(cost, row)) in group.iter().enumerate() {
            let [u, v] = courses[row].ends;
            // A loop's ends do not show its direction.
            sides[if u == v { position % 2 } else { usize::from(u > v) }].push((cost, row));
        }
        pair_by_cost(&sides, &mut pairs);
    }
    pairs
}

/// Pairs the rows of equal cost first, and then the rest in order. Each side is sorted by cost.
fn pair_by_cost([there, back]: &[Vec<(f64, usize)>; 2], pairs: &mut Vec<[usize; 2]>) {
    let mut add = |a: usize, b: usize| pairs.push([a.min(b), a.max(b)]);
    let mut back = back.iter().peekable();
    let mut rest = [Vec::new(), Vec::new()];
    for &(cost, row) in there {
        while let Some(cheaper) = back.next_if(|other| other.0 < cost && !is_close(other.0, cost)) {
            rest[1].push(cheaper.1);
        }
        match back.next_if(|other| is_close(other.0, cost)) {
            Some(twin) => add(row, twin.1),
            None => rest[0].push(row),
        }
    }
    rest[1].extend(back.map(|other| other.1));
    for (&a, &b) in rest[0].iter().zip(&rest[1]) {
        add(a, b);
    }
}

fn cost(street: &Attributes) -> f64 {
    street.cost.map_or(0.0, Decimal::approximate)
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * a.max(b)
}

/// The street is required if either row says so, and has the larger demand. Each direction has the
/// cost of its own row.
fn merge(street: &mut Attributes, twin: Attributes) {
    street.reverse_cost = twin.cost.filter(|_| !is_close(cost(street), cost(&twin)));
    street.is_required |= twin.is_required;
    street.demand = street.demand.max(twin.demand);
    if street.name.is_empty() {
        street.name = twin.name;
    }
}
