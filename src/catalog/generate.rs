//! `generate`: a random instance.

use std::path::Path;

use super::options::GenerateOptions;
use super::problem::{Generated, Problem};
use super::registry::dispatch;
use crate::error::Result;
use crate::format::destinations::Destinations;

/// Makes a random instance for this path, whose extension picks the form. The path is tested, and
/// left for the caller to write.
pub fn generate(options: &GenerateOptions, path: &Path) -> Result<Generated> {
    dispatch!(options.problem, generate_as(options, path))
}

fn generate_as<P: Problem>(options: &GenerateOptions, path: &Path) -> Result<Generated> {
    let form = Destinations::default().pick(path, P::INSTANCE_FORMS)?;
    P::generate(options, form)
}
