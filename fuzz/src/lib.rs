//! What the fuzz targets share.

use std::path::PathBuf;
use std::sync::LazyLock;

use tempfile::TempDir;
use tourbound::{Reading, cmst, fleet, gap, postman, rnc, tour, vrptw};

/// A file with these contents, which lasts until the next call.
pub fn saved(bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
    let path = FOLDER.path().join("input");
    std::fs::write(&path, bytes).unwrap();
    path
}

/// A sample instance, as the stored solutions and certificates of release 0.1 know it.
fn sample(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../tests/release/0.1/instances", name].iter().collect()
}

/// An instance of each family of problems.
pub struct Samples {
    pub tsp: tour::Instance,
    pub ctp: tour::Instance,
    pub ccpp: postman::Instance,
    pub carp: fleet::Instance,
    pub town: fleet::Instance,
    pub rnc: rnc::Instance,
    pub cmst: cmst::Instance,
    pub gap: gap::Instance,
    pub vrptw: vrptw::Instance,
}

pub static SAMPLES: LazyLock<Samples> = LazyLock::new(|| read_samples().unwrap());

fn read_samples() -> tourbound::Result<Samples> {
    let ccpp = postman::Definition::ccpp_radius(120).depot("Depot");
    let rnc = rnc::Definition::rnc_max_length(1000).depot("Depot");
    let reading = Reading::default().ignore_one_way().largest_component().demand_length();
    let town = fleet::Definition::carp().depot("18").capacity(2500).reading(reading);
    Ok(Samples {
        tsp: tour::Instance::read(sample("drill.tsp"), &tour::Definition::tsp())?,
        ctp: tour::Instance::read(sample("valley.ctp"), &tour::Definition::ctp())?,
        ccpp: postman::Instance::read(sample("village.csv"), &ccpp)?,
        carp: fleet::Instance::read(sample("gritting.dat"), &fleet::Definition::carp())?,
        town: fleet::Instance::read(sample("millbrook.osm"), &town)?,
        rnc: rnc::Instance::read(sample("village.csv"), &rnc)?,
        cmst: cmst::Instance::read(sample("cables.txt"), &cmst::Definition::cmst(4))?,
        gap: gap::Instance::read(sample("crews.txt"), &gap::Definition::minimize())?,
        vrptw: vrptw::Instance::read(sample("deliveries.txt"), &vrptw::Definition::hard())?,
    })
}
