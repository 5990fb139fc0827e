//! Scripts written against the commands of release 0.1 keep their flags, fields and exit codes.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::RELEASE;
use crate::fields::{assert_kept, assert_same_shape};
use crate::support::Desk;

const INSTANCE_FLAGS: &str = "--radius 1.5 --can-visit 2 --must-visit 1 --nearest 3 --alpha 0.5 \
    --covers c.csv --targets t.csv --required-only --depot -54.5,2.5 --start a --end b \
    --capacity 2.5 --vehicles 2 --extra-vehicles 1 --max-length 9.5 --name A --maximize \
    --periods 3 --seats 4 --days 3,1 --windows TYPE3 --slack 2.5 --max-wait 2.5";
const NETWORK_FLAGS: &str = "--network bike --required a=b --required c=* --demand length \
    --nodes n.csv --snap 0.5 --largest-component --ignore-one-way --column from=a --column to=b \
    --decimals 2";
const SEARCH_FLAGS: &str = "--time-limit 0.5 --gap 1.5 --iterations 3 --memory-limit 2G \
    --threads 2 --no-reduce --cuts odd,capacity --k 3 --no-composition";

/// The arguments before `--help` are parsed, and nothing is run.
#[test]
fn each_command_takes_all_its_flags() {
    let desk = Desk::new();
    let instance = format!("{INSTANCE_FLAGS} {NETWORK_FLAGS}");
    let search = format!("{instance} {SEARCH_FLAGS}");
    let run = format!("{search} --method auto --seed 1");
    let files = "-o a.json --output b.json --initial i.json --certificate c.cert --json";
    for line in [
        format!("solve CTP file {run} {files} -q"),
        format!("bound ctp file {run} {files} --quiet"),
        format!("check ctp file solution {run} --bound --json -q"),
        format!("verify ctp file certificate {instance} --json"),
        format!("inspect file {NETWORK_FLAGS} --json"),
        format!("reduce ctp file {instance} --json"),
        format!("export ctp file {instance} -o a.lp --output b.mps --no-reduce"),
        format!("generate ctp {instance} --output a --vertices 9 --required-share 0.5 --seed 1"),
        format!("bench ctp a b {search} --out r --methods a,b --seeds 0,1 --shard 1/2 --quiet"),
        format!("bench ctp a {search} --out r --method a --seed 1 --best-known k.csv -q"),
    ] {
        desk.run(&format!("{line} --help")).exits(0);
        desk.run(&format!("{line} --no-such-flag --help")).exits(2);
    }
    for line in ["--version", "-V", "--help", "-h", "help solve"] {
        assert!(desk.run(line).exits(0).stdout.contains("tourbound"), "{line}");
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(desk.run(&format!("completions {shell}")).exits(0).stdout.contains("solve"));
    }
}

/// A command that release 0.1 was given, with `--json`.
#[derive(Deserialize)]
struct Recorded {
    /// The arguments, as they were typed.
    command: String,
    /// It ended with this exit code.
    exit: i32,
    /// It printed this, of which long lists and texts are cut short.
    prints: Value,
}

#[test]
fn recorded_commands_keep_their_exit_codes_and_their_fields() {
    let desk = Desk::with_copy_of(RELEASE);
    let recorded: Vec<Recorded> = serde_json::from_str(&desk.read("commands.json")).unwrap();
    for Recorded { command, exit, prints } in recorded {
        assert_kept(&prints, &desk.run(&format!("{command} --json")).exits(exit).json());
    }
}

#[test]
fn each_problem_has_its_methods() {
    let desk = Desk::with_copy_of(RELEASE);
    let tours = "branch-and-cut flow heuristic grasp1 grasp2";
    let postmen = "branch-and-cut heuristic grh";
    let fleets = "branch-and-cut columns rfb heuristic vlsn";
    for (instance, methods) in [
        ("ctp instances/clinics.csv --radius 9", tours),
        ("csp instances/clinics.csv --nearest 3", tours),
        ("tsp instances/clinics.csv", &format!("{tours} vlsn")),
        ("ccpp instances/village.csv --radius 120", postmen),
        ("rpp instances/village.csv", postmen),
        ("cpp instances/village.csv", postmen),
        ("carp instances/gritting.dat", &format!("{fleets} path-scanning ps-efficiency genetic")),
        ("carp instances/gritting.dat --k 2", "rfb"),
        ("ocarp instances/gritting.dat --extra-vehicles 1", &format!("{fleets} hga")),
        (
            "rnc instances/village.csv --depot Depot --max-length 1000",
            "exact columns heuristic tabu",
        ),
        ("cmst instances/cables.txt --capacity 4", "branch-and-cut vlsn"),
        ("gap instances/crews.txt", "mip vlsn"),
        ("exams instances/college.stu --periods 12 --no-composition", "vlsn"),
        ("vrptw instances/deliveries.txt", "vlsn"),
    ] {
        for method in methods.split(' ') {
            let line = format!("solve {instance} --method {method} --iterations 2 --threads 1");
            assert_eq!(desk.json(&line)["method"], method);
        }
    }
}

#[test]
fn limits_and_failures_keep_their_words_and_exit_codes() {
    let desk = Desk::with_copy_of(RELEASE);
    for (limit, reason) in [
        ("--time-limit 0", "time"),
        ("--gap 1000 --method branch-and-cut", "gap"),
        ("--iterations 1 --method heuristic", "iterations"),
    ] {
        let result = desk.json(&format!("solve tsp instances/drill.tsp --threads 1 {limit}"));
        assert_kept(&json!({"status": "feasible", "stopped_by": reason}), &result);
    }
    let crowded = "solve exams instances/college.stu --periods 12 --seats 40 --time-limit 0 --json";
    let unknown = json!({"status": "unknown", "objective": null, "solution": null});
    assert_kept(&unknown, &desk.run(crowded).exits(4).json());
    desk.refuses("solve ctp missing.ctp", &["missing.ctp"]);
    desk.run("bench ctp instances/valley.ctp --best-known inputs/contradicted.csv --out r")
        .exits(1);
}

#[test]
fn each_problem_writes_its_forms() {
    let desk = Desk::with_copy_of(RELEASE);
    let town = "instances/millbrook.osm --ignore-one-way --largest-component --depot 18";
    for (instance, forms) in [
        ("ctp instances/valley.ctp", "svg csv tour"),
        (&format!("cpp {town}"), "svg csv gpx geojson"),
        (&format!("carp {town} --demand length --capacity 2500"), "svg csv gpx geojson sol"),
        (&format!("rnc {town} --vehicles 2"), "svg csv gpx geojson sol"),
        ("cmst instances/cables.txt --capacity 4", "svg"),
        ("gap instances/crews.txt", ""),
        ("exams instances/college.stu --periods 12", ""),
        ("vrptw instances/deliveries.txt", "svg csv sol"),
    ] {
        let forms: Vec<&str> = forms.split_whitespace().chain(["json", "html"]).collect();
        let outputs: String = forms.iter().map(|form| format!(" -o out.{form}")).collect();
        desk.run(&format!("solve {instance} --iterations 2 --threads 1 {outputs}")).exits(0);
        for form in forms {
            let file = format!("out.{form}");
            assert_form(form, &desk.read(&file));
            std::fs::remove_file(desk.path(file)).unwrap();
        }
    }
}

#[track_caller]
fn assert_form(form: &str, text: &str) {
    let mark = match form {
        "csv" => "route,order,turn,name,from,to,edge,service,cost,total,load,wrong_way",
        "geojson" => "FeatureCollection",
        "gpx" => "<trkpt",
        "html" => "<html",
        "json" => "\"schema\": 1",
        "svg" => "<svg",
        "tour" => "TOUR_SECTION",
        _ => "\n",
    };
    assert!(text.contains(mark), "{form}: {text}");
    if form == "geojson" {
        let properties = json!({
            "route": 1, "order": 1, "service": true, "name": null, "edge": 1, "from": "1",
            "to": "3", "cost": 135.79, "load": null, "wrong_way": false,
        });
        let steps = json!({"features": [{"properties": properties}]});
        assert_same_shape(&steps, &serde_json::from_str(text).unwrap());
    }
}

#[test]
fn instances_are_generated_and_models_exported() {
    let desk = Desk::with_copy_of(RELEASE);
    for (problem, forms, options) in [
        ("ctp", "ctp txt", ""),
        ("tsp", "tsp", ""),
        ("csp", "csp", "--nearest 2"),
        ("ccpp", "csv dat txt", "--alpha 1"),
        ("rpp", "csv", ""),
        ("cpp", "csv", ""),
        ("carp", "dat txt", ""),
        ("ocarp", "dat", ""),
        ("rnc", "dat txt", ""),
    ] {
        for form in forms.split(' ') {
            desk.run(&format!("generate {problem} --vertices 9 -o new.{form}")).exits(0);
            desk.run(&format!("export {problem} new.{form} {options} -o m.lp -o m.mps")).exits(0);
            assert!(desk.read("m.mps").contains("ENDATA"), "{problem}");
        }
    }
    desk.run("export gap instances/crews.txt -o m.lp").exits(0);
}
