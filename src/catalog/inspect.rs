//! `inspect`: what a file holds, before any problem is posed on it.

use std::path::Path;

use super::options::NetworkOptions;
use crate::error::Result;
use crate::format::streets::{self, NetworkSource};
use crate::report::{NetworkSurvey, Survey};
use crate::tour;

/// Reads a file as a network or, failing that, as the vertices of a tour problem.
pub fn inspect(path: &Path, options: &NetworkOptions) -> Result<Survey> {
    let reading = options.reading()?;
    let network = streets::read(NetworkSource::File(path), &reading, &[], |streets, listing| {
        Ok(Survey::Network(Box::new(NetworkSurvey::new(&streets, &listing))))
    });
    match network {
        // A fault of the file as a whole, such as its size, would only be met again.
        Err(error) if error.line().is_some() => {
            let definition = tour::Definition::tsp().reading(reading);
            let points = tour::Instance::read(path, &definition).map_err(|_| error)?;
            Ok(Survey::Points { count: points.ids().len(), warnings: points.warnings().to_vec() })
        }
        settled => settled,
    }
}
