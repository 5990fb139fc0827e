//! Numbers the vertices of a file by their ids, in whichever way each is spelt.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::error::quoted;
use crate::format::Warnings;
use crate::graph::Vertex;
use crate::problem::ids::{canonical, without_zero_decimals};

/// The vertices met so far, in the order of their first mention.
pub(super) struct Vertices<'a> {
    by_canonical_id: FxHashMap<Cow<'a, str>, Vertex>,
    /// The first spelling of each.
    ids: Vec<&'a str>,
    /// The first two spellings that were taken for one id.
    joined: Option<[&'a str; 2]>,
}

impl<'a> Vertices<'a> {
    pub fn with_capacity(count: usize) -> Self {
        let by_canonical_id = FxHashMap::with_capacity_and_hasher(count, Default::default());
        Vertices { by_canonical_id, ids: Vec::new(), joined: None }
    }

    /// The vertex with this id, which is the next number if it is new.
    pub fn add(&mut self, id: &'a str) -> Vertex {
        match self.by_canonical_id.entry(canonical(id)) {
            Entry::Occupied(known) => {
                let first = self.ids[*known.get()];
                if self.joined.is_none() && first != id {
                    self.joined = Some([first, id]);
                }
                *known.get()
            }
            Entry::Vacant(new) => {
                self.ids.push(id);
                *new.insert(self.ids.len() - 1)
            }
        }
    }

    /// The id of each. In a file that has both `2` and `2.0`, whole numbers lose their decimals.
    pub fn into_ids(self, warnings: &mut Warnings) -> Vec<String> {
        warn_of_similar(&self.ids, warnings);
        let Some([one, other]) = self.joined.map(|ids| ids.map(quoted)) else {
            return self.ids.into_iter().map(str::to_owned).collect();
        };
        let cause = format!(
            "{one} and {other} are taken as one vertex, as are all ids that differ only so"
        );
        warnings.add(cause, "if they are two, give them different ids");
        self.ids.into_iter().map(|id| without_zero_decimals(id).to_owned()).collect()
    }
}

/// Ids are text, but two that differ only in letter case or a full stop are likely a typing error.
fn warn_of_similar(ids: &[&str], warnings: &mut Warnings) {
    let mut spellings = FxHashMap::default();
    let is_numeric =
        |id: &str| id.bytes().all(|byte| byte.is_ascii_digit() || b"-.,/".contains(&byte));
    for &id in ids.iter().filter(|id| id.ends_with('.') || !is_numeric(id)) {
        let plain = canonical(id).to_lowercase().trim_end_matches('.').to_owned();
        if let Some(similar) = spellings.insert(plain, id) {
            let cause = format!(
                "{} and {} are taken as two different vertices",
                quoted(similar),
                quoted(id)
            );
            return warnings.add(cause, "if they are one, spell them alike");
        }
    }
}
