//! TSPLIB, with the type `CTP` added for covering tours, and VRPLIB.

mod document;
mod instance;
mod matrix;
mod tour;
mod vrplib;
mod write;

pub(super) use document::{has_section, is_tsplib};
pub(super) use instance::sites;
pub(super) use tour::parse_tour;
pub(super) use vrplib::{SiteWords, vrptw_sites};
pub(crate) use write::{instance_text, tour_text};
