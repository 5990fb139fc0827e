//! A cover set that contains another is met whenever that one is, and can be dropped.

use crate::run::Stopped;

/// A set of vertices or edges, dense or sparse.
pub(super) trait Members {
    /// The members, in rising order.
    fn members(&self) -> impl Iterator<Item = usize>;
}

/// Drops each set that contains another, and returns how many. Of two equal sets the first stays.
/// The others end up sorted by size. All members are below `universe`.
pub(super) fn drop_dominated<S: Members>(
    sets: &mut Vec<S>,
    universe: usize,
    poll: impl Fn() -> Result<(), Stopped>,
) -> Result<usize, Stopped> {
    let mut by_size = std::mem::take(sets);
    by_size.sort_by_cached_key(|set| set.members().count());
    let before = by_size.len();
    // A subset of a set has its first member in that set.
    let mut starting_at: Vec<Vec<usize>> = vec![Vec::new(); universe];
    // `last_seen_in[m]` is the last set so far that holds m, so it tells the current set's members.
    let mut last_seen_in = vec![usize::MAX; universe];
    for (index, set) in by_size.into_iter().enumerate() {
        poll()?;
        for member in set.members() {
            last_seen_in[member] = index;
        }
        let is_subset =
            |&kept: &usize| sets[kept].members().all(|member| last_seen_in[member] == index);
        if !set.members().flat_map(|member| &starting_at[member]).any(is_subset) {
            starting_at[set.members().next().unwrap_or(0)].push(sets.len());
            sets.push(set);
        }
    }
    Ok(before - sets.len())
}
