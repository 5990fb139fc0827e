//! One run of a campaign, and the name of its file.

use serde::{Deserialize, Serialize};

/// An instance, a method and a seed. The campaign hands it to the run's process as JSON.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Trial {
    /// The instance's file has this position on the command line.
    pub file: usize,
    /// Picks the instance, in a file of several.
    pub name: Option<String>,
    pub instance: String,
    /// This is the fingerprint of the inputs and the options.
    pub case: u32,
    pub method: String,
    pub seed: u64,
}

impl Trial {
    pub fn parse(text: &str) -> serde_json::Result<Trial> {
        serde_json::from_str(text)
    }

    pub fn title(&self) -> String {
        format!("{} ({}, seed {})", self.instance, self.method, self.seed)
    }

    /// The name of the run's file, without its extension. No two runs of a campaign share one.
    pub fn stem(&self) -> String {
        let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
        let instance: String = self.instance.chars().take(80).map(plain).collect();
        format!("{instance}.{}.{}.{:08x}", self.method, self.seed, self.case)
    }
}
