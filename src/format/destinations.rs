//! Tests the paths that a command will write, before any work.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::format::output::{self, unwritable};

/// The files that a command reads and writes. It keeps an output from replacing an input or another
/// output, however their paths are spelt or linked.
#[derive(Clone, Default)]
pub(crate) struct Destinations {
    /// The files that are read, without links.
    inputs: Vec<PathBuf>,
    /// Each output's file without links, its path as given, and its form.
    outputs: Vec<(PathBuf, PathBuf, &'static str)>,
}

impl Destinations {
    /// The outputs that are added from now on must leave these files alone.
    pub fn protect<'a>(&mut self, inputs: impl IntoIterator<Item = &'a Path>) {
        for input in inputs {
            let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
            self.inputs.extend(input.canonicalize());
        }
    }

    /// Adds an output, and returns the one of `forms` that its extension picks.
    pub fn pick(&mut self, path: &Path, forms: &[&'static str]) -> Result<&'static str> {
        let extension = path.extension().unwrap_or_default();
        let Some(form) = forms.iter().find(|form| extension.eq_ignore_ascii_case(form)) else {
            let remedy = format!("end the name with .{}", forms.join(" or ."));
            return Err(Error::usage("this command writes no such form", remedy).in_file(path));
        };
        self.add(path, form).map(|()| *form)
    }

    /// Adds an output. A file may be named twice if it gets the same form both times.
    pub fn add(&mut self, path: &Path, form: &'static str) -> Result<()> {
        output::probe(path)?;
        let file = output::destination(path).map_err(|error| unwritable(path, &error))?;
        if self.inputs.contains(&file) {
            return Err(Error::usage("this is the input file", "write to another").in_file(path));
        }
        let rival = self.outputs.iter().find(|other| other.0 == file && other.2 != form);
        if let Some((_, given, _)) = rival {
            let cause = format!("the output {} is this file too", given.display());
            return Err(Error::usage(cause, "give each its own").in_file(path));
        }
        self.outputs.push((file, path.to_owned(), form));
        Ok(())
    }
}
