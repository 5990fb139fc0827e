//! How each problem is solved.

pub(crate) mod tour;
