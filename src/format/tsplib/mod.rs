//! TSPLIB, with the type `CTP` added for covering tours.

mod document;
mod instance;
mod matrix;
mod tour;
mod write;

pub(super) use document::is_tsplib;
pub(super) use instance::sites;
pub(super) use tour::parse_tour;
pub(crate) use write::{instance_text, tour_text};
