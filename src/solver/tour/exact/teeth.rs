//! Makes a comb of a handle and teeth, for both ways of finding them.

use super::cut::{Cut, Tooth};
use super::support::Support;
use crate::graph::{Group, VertexSet, complement, smaller_shore};

/// Where two teeth meet, drops both and moves their common end across. The violation stays.
pub(super) fn disentangle(mut handle: VertexSet, teeth: &mut Vec<(Group, Group)>) -> VertexSet {
    let mut counts = vec![0u32; handle.len()];
    for &(u, v) in teeth.iter() {
        counts[u] += 1;
        counts[v] += 1;
    }
    while let Some(shared) = teeth.iter().flat_map(|&(u, v)| [u, v]).find(|&end| counts[end] > 1) {
        handle.toggle(shared);
        for (u, v) in teeth.extract_if(.., |&mut (u, v)| u == shared || v == shared) {
            counts[u] -= 1;
            counts[v] -= 1;
        }
    }
    handle
}

/// The comb on these disjoint teeth with the best evidence for their halves, if they make one.
pub(super) fn comb(
    support: &Support,
    handle: VertexSet,
    teeth: impl Iterator<Item = VertexSet>,
) -> Option<Cut> {
    let handle = smaller_shore(handle);
    let outside = complement(&handle);
    let tooth = |set: VertexSet| {
        let presences =
            [support.presence(&(&set & &handle))?, support.presence(&(&set & &outside))?];
        Some(Tooth { set, presences })
    };
    let mut teeth: Vec<Tooth> = teeth.map(tooth).collect::<Option<_>>()?;
    teeth.sort_by_key(|tooth| tooth.set.minimum());
    (teeth.len() >= 3 && teeth.len() % 2 == 1).then_some(Cut::Comb { handle, teeth })
}
