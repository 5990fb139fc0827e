//! Every reader on damaged files: an error or an instance, and never a panic.

use std::io::{Read, Write};
use std::path::Path;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::best_known::BestKnown;
use super::places::Places;
use crate::error::Result;
use crate::run::{Random, random};
use crate::{Reading, cmst, exams, fleet, gap, postman, rnc, tour, vrptw};

const HAZARDS: [&str; 18] = [
    "-1",
    "0",
    "1e400",
    "999999999999999999",
    "1000000000",
    "0.0000000001",
    "NaN",
    "\n",
    "\"",
    ",",
    "<",
    "[",
    "{",
    ":",
    "(",
    "é",
    "null",
    "",
];

fn damage(bytes: &mut Vec<u8>, random: &mut Random) {
    let start = random.random_range(0..=bytes.len());
    let end = bytes.len().min(start + random.random_range(0..40));
    let word = bytes[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let (span, replacement) = match random.random_range(0..8) {
        0 => (start..bytes.len(), Vec::new()),
        1 => (start..end, Vec::new()),
        2 => (start..start, bytes[start..end].to_vec()),
        3 => (start..end.min(start + 1), vec![random.random()]),
        _ => (start..start + word, HAZARDS.choose(random).unwrap().as_bytes().to_vec()),
    };
    bytes.splice(span, replacement);
}

/// The sample has to be read, and some of its damaged copies refused with the file's name.
#[track_caller]
fn survives<T>(sample: impl AsRef<[u8]>, read: impl Fn(&Path) -> Result<T>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sample");
    let mut refused = 0;
    for seed in 0..400 {
        let mut bytes = sample.as_ref().to_vec();
        let random = &mut random(seed, 0);
        for _ in 0..seed.min(1 + seed % 3) {
            damage(&mut bytes, random);
        }
        std::fs::write(&path, bytes).unwrap();
        if let Err(error) = read(&path) {
            assert!(seed > 0 && error.file() == Some(&path), "seed {seed}: {error}");
            refused += 1;
        }
    }
    assert!(refused > 40, "only {refused} were refused");
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new("instances").join(name)).unwrap()
}

#[test]
fn network_readers_survive_damage() {
    let layouts = [
        "NAME : a\nVERTICES : 3\nDEPOT : 1\nREQUIRED EDGES : 1\nNON-REQUIRED EDGES : 1\nCAPACITY : 5\nNODES COST DEMAND\n1 2 3 1\n2 3 1 0\nEND\n",
        "3\n2\n0 1 4 1\n1 2 4 0\n1\n5\n",
        "number of vertices : 3\nnumber of required edges 1\n1 2 3 4\nnumber of non required edges 1\n2 3 1 0\n",
        "Name: a\nCapacity: 5\nDepot Node: 1\n#Nodes: 3\n#Edges: 2\n#Arcs: 0\n#Required N: 0\n#Required E: 1\n#Required A: 0\nE1 1 2 3 1 3\nNrE1 2 3 1\n",
    ];
    let plain = postman::Definition::ccpp_alpha(1);
    for layout in layouts.map(Vec::from).into_iter().chain([sample("village.csv")]) {
        survives(layout, |path| postman::Instance::read(path, &plain));
    }
    survives(sample("gritting.dat"), |path| {
        fleet::Instance::read(path, &fleet::Definition::carp())
    });
    survives(sample("gritting.dat"), |path| {
        rnc::Instance::read(path, &rnc::Definition::rnc_vehicles(2))
    });

    let layer = r#"{"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"name": "A", "demand": 4, "oneway": "-1"},
         "geometry": {"type": "LineString", "coordinates": [[2.5, 54.5], [2.501, 54.5], [2.502, 54.5]]}},
        {"type": "Feature", "properties": {"demand": 0}, "geometry":
         {"type": "MultiLineString", "coordinates": [[[2.5015, 54.50001], [2.5015, 54.501], [2.5, 54.5]]]}}]}"#;
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(layer.as_bytes()).unwrap();
    let reading = Reading::default().snap(5).no_u_turns().largest_component();
    let mapped = postman::Definition::cpp().depot("54.5,2.5").reading(reading);
    for map in [layer.into(), packed.finish().unwrap(), sample("millbrook-traffic.osm")] {
        survives(map, |path| postman::Instance::read(path, &mapped));
    }
}

#[test]
fn readers_of_workbooks_and_geodata_survive_damage() {
    let saved = |name| super::file::bytes::read(&Path::new("tests/cli/readers/files").join(name));
    let definition = postman::Definition::cpp().reading(Reading::default().ignore_one_way());
    for name in [
        "town.xlsx",
        "town.ods",
        "networkx-default.edgelist",
        "osmnx-edges.csv",
        "streets-wkt.csv",
        "streets.geojsonl",
        "streets-utm.geojson",
        "streets-utm.gpkg.gz",
        "streets-shp.zip",
        "overpass.json",
        "locations-on-ways.osm.pbf",
    ] {
        survives(saved(name).unwrap(), |path| postman::Instance::read(path, &definition));
    }
    survives(saved("stops-dms.csv").unwrap(), |path| {
        tour::Instance::read(path, &tour::Definition::tsp())
    });
}

/// Damage to an archive itself fails its checksum, and so never reaches what is inside.
#[test]
fn members_of_archives_survive_damage() {
    for (name, member) in [
        ("town.xlsx", "xl/worksheets/sheet2.xml"),
        ("town.xlsx", "xl/sharedStrings.xml"),
        ("town.ods", "content.xml"),
        ("streets-shp.zip", ".shp"),
        ("streets-shp.zip", ".shx"),
        ("streets-shp.zip", ".dbf"),
        ("streets-shp.zip", ".prj"),
    ] {
        let file = std::fs::File::open(Path::new("tests/cli/readers/files").join(name)).unwrap();
        let mut archive = zip::ZipArchive::new(file).unwrap();
        let mut members = Vec::new();
        for index in 0..archive.len() {
            let mut file = archive.by_index(index).unwrap();
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).unwrap();
            members.push((String::from_utf8_lossy(file.name_raw()).into_owned(), bytes));
        }
        let damaged = members.iter().position(|(name, _)| name.ends_with(member)).unwrap();
        survives(&members[damaged].1, |path| {
            let mut members = members.clone();
            members[damaged].1 = std::fs::read(path).unwrap();
            let mut zip = zip::ZipWriter::new(std::fs::File::create(path).unwrap());
            for (name, bytes) in members {
                zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
                zip.write_all(&bytes).unwrap();
            }
            zip.finish().unwrap();
            postman::Instance::read(path, &postman::Definition::cpp())
        });
    }
}

#[test]
fn other_instance_readers_survive_damage() {
    survives(sample("valley.ctp"), |path| tour::Instance::read(path, &tour::Definition::ctp()));
    survives(sample("clinics.csv"), |path| {
        tour::Instance::read(path, &tour::Definition::ctp().radius(9))
    });
    let matrix = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n";
    survives(matrix, |path| tour::Instance::read(path, &tour::Definition::tsp()));
    survives(sample("cables.txt"), |path| cmst::Instance::read(path, &cmst::Definition::cmst(4)));
    survives(sample("crews.txt"), |path| gap::Instance::read(path, &gap::Definition::minimize()));
    survives(sample("college.stu"), |path| {
        exams::Instance::read(path, &exams::Definition::periods(12))
    });
    survives(sample("deliveries.txt"), |path| {
        vrptw::Instance::read(path, &vrptw::Definition::type3(5))
    });
    survives(sample("meters.csv"), |path| {
        Places::read(path, &Reading::default(), &mut Default::default())
    });
    survives(sample("best-known.csv"), BestKnown::read);
}

#[test]
fn solution_readers_and_checkers_survive_damage() {
    let drill = tour::Instance::read("instances/drill.tsp", &tour::Definition::tsp()).unwrap();
    survives(sample("drill.tour"), |path| Ok(drill.check(&drill.read_tour(path)?)));
    let gritting =
        fleet::Instance::read("instances/gritting.dat", &fleet::Definition::carp()).unwrap();
    let steps = r#"{"objective": 5, "routes": [{"steps": [{"edge": 1, "from": "1", "to": "2", "service": true}]}]}"#;
    let listed = [
        "Cost: 316\nRoute 1: 1-<1,2>-<2,4>-1\n",
        "316\n1\n0.1\n0.2\n0 1 1 5 316 3 (D 0,1,1) (S 1,1,2) (D 0,1,1)\n",
        steps,
    ];
    for routes in listed.map(Vec::from).into_iter().chain([sample("gritting.sol")]) {
        survives(routes, |path| Ok(gritting.check(&gritting.read_routes(path)?)));
    }
    let deliveries =
        vrptw::Instance::read("instances/deliveries.txt", &vrptw::Definition::hard()).unwrap();
    for schedule in
        ["Route #1: 1 2\nCost 9\n", r#"{"routes": [{"visits": [1, 2], "starts": [70.5, 90]}]}"#]
    {
        survives(schedule, |path| Ok(deliveries.check(&deliveries.read_schedule(path)?)));
    }
    let cables = cmst::Instance::read("instances/cables.txt", &cmst::Definition::cmst(4)).unwrap();
    survives(r#"{"parent": {"1": "15", "2": 1}}"#, |path| {
        Ok(cables.check(&cables.read_tree(path)?))
    });
    let crews = gap::Instance::read("instances/crews.txt", &gap::Definition::minimize()).unwrap();
    survives(r#"{"assignment": {"1": 3, "2": 1}}"#, |path| {
        Ok(crews.check(&crews.read_assignment(path)?))
    });
}
