//! Reads and writes files.

pub(crate) mod best_known;
pub(crate) mod campaign;
mod cmst;
mod crs;
mod degrees;
pub(crate) mod destinations;
mod exams;
mod file;
mod fleet;
pub(crate) mod gap;
mod json;
mod matrix;
mod memory;
mod operation;
pub(crate) mod output;
mod places;
mod points;
mod postman;
mod rnc;
mod rounding;
pub(crate) mod solution;
mod stops;
pub(crate) mod streets;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tour;
pub(crate) mod tsplib;
mod vrptw;
mod warnings;
mod xml;

pub use memory::Number;
pub use points::Point;
pub(crate) use solution::{assignment_from_json, read_assignment, read_tree, tree_from_json};
pub(crate) use table::csv_text;
pub(crate) use text::Text;
pub use vrptw::Customer;
pub(crate) use warnings::{Warnings, counted};

/// An instance is named after its file.
fn instance_name(path: &std::path::Path) -> String {
    if file::bytes::is_standard_input(path) {
        return "stdin".to_owned();
    }
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
