//! The files that commands write.

use std::ffi::CString;

use crate::support::Desk;
#[cfg(unix)]
use {crate::support::Reply, std::os::unix::fs::symlink};

#[test]
fn written_tours_read_back() {
    let desk = Desk::new();
    for instance in ["ctp valley.ctp", "ctp clinics.csv --radius 9", "csp drill.tsp --nearest 5"] {
        let result = desk.json(&format!("solve {instance} -o t.json -o t.tour"));
        for file in ["t.json", "t.tour"] {
            let verdict = desk.json(&format!("check {instance} {file}"));
            assert_eq!(
                [&verdict["objective"], &verdict["claimed_objective"]],
                [&result["objective"]; 2]
            );
        }
    }
}

#[test]
fn the_picture_shows_each_kind_of_vertex_and_keeps_ids_as_text() {
    let desk = Desk::new();
    desk.write("p.csv", desk.read("clinics.csv").replace("Base", "<script>&"));
    desk.json("solve ctp p.csv --radius 9 -o p.svg");
    let picture = desk.read("p.svg");
    assert!(picture.contains("&lt;script&gt;&amp;") && !picture.contains("<script"));
    for legend in ["must be visited", "optional, visited", "optional, left out", "must be covered"]
    {
        assert!(picture.contains(legend), "{legend}");
    }
    // A spoke to each of the seven covered vertices, and one in the legend.
    assert_eq!(picture.matches("stroke-dasharray").count(), 8);
}

#[test]
fn output_paths_are_tested_first_and_a_failure_damages_nothing() {
    let desk = Desk::new();
    desk.write("old.json", "precious");
    desk.refuses("solve ctp valley.ctp -o old.json -o nowhere/t.svg", &["nowhere/t.svg", "folder"]);
    desk.refuses("solve ctp valley.ctp -o old.json -o t.png", &["t.png", ".svg"]);
    desk.refuses("solve ctp missing.ctp -o old.json", &["missing.ctp"]);
    assert_eq!(desk.read("old.json"), "precious");
    desk.write("in.tour", desk.read("drill.tsp"))
        .refuses("solve tsp in.tour -o in.tour", &["input"]);
}

#[test]
fn two_outputs_may_not_be_one_file_however_it_is_spelt() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("sub")).unwrap();
    for _ in ["new", "existing"] {
        for output in ["r.json", "./r.json", "sub/../r.json"] {
            let line = format!("solve ctp valley.ctp -o {output} --certificate r.json");
            desk.refuses(&line, &[output, "its own"]);
        }
        desk.json("solve ctp valley.ctp -o r.json -o ./r.json");
    }
    desk.json("solve ctp valley.ctp --initial r.json -o r.json");
    desk.refuses("solve ctp valley.ctp --initial r.json --certificate ./r.json", &["input"]);
    desk.refuses("solve ctp valley.ctp -o new.json/", &["folder"]);
    desk.write("covers.lp", "edge,covers\n1,2\n");
    desk.refuses("export ccpp village.csv --covers covers.lp -o sub/../covers.lp", &["input"]);
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_even_if_its_file_is_new() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("sub")).unwrap();
    for (link, to) in [
        ("r.json", "sub/next.json"),
        ("sub/next.json", "real.json"),
        ("r.html", "r.json"),
        ("r.cert", "sub/real.cert"),
        ("lost.json", "nowhere/real.json"),
        ("circle.json", "circle.json"),
    ] {
        symlink(to, desk.path(link)).unwrap();
    }
    desk.refuses("solve ctp valley.ctp -o r.json --certificate sub/real.json", &["its own"]);
    desk.refuses("solve ctp valley.ctp -o r.json -o r.html", &["its own"]);
    desk.refuses("solve ctp valley.ctp -o lost.json", &["lost.json", "folder"]);
    desk.refuses("solve ctp valley.ctp -o circle.json", &["circle.json"]);
    desk.json("solve ctp valley.ctp -o r.json --certificate r.cert");
    desk.json("check ctp valley.ctp sub/real.json");
    desk.json("verify ctp valley.ctp sub/real.cert");
    for link in ["r.json", "sub/next.json", "r.cert", "lost.json", "circle.json"] {
        assert!(desk.path(link).is_symlink(), "{link}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_file_behind_a_standard_stream_is_not_replaced() {
    let desk = Desk::new();
    symlink("/dev/stdout", desk.path("out.json")).unwrap();
    let solve =
        |rest| Reply::of(desk.shell(&format!("\"$TOURBOUND\" solve ctp valley.ctp {rest}")));
    for rest in [
        "--certificate /dev/stdout >>log",
        "--certificate out.json >>log",
        "--certificate log >>log",
        "--certificate /dev/fd/2 2>>log",
        "-o out.json >>log",
    ] {
        desk.write("log", "precious\n");
        let said = solve(rest).exits(2).stderr + &desk.read("log");
        assert!(desk.read("log").starts_with("precious") && said.contains("standard"), "{rest}");
    }
    solve("--json -o r.json >r.json").exits(0);
    desk.json("check ctp valley.ctp r.json");

    desk.write("in.tour", desk.read("drill.tsp"));
    let reply = Reply::of(desk.shell("\"$TOURBOUND\" solve tsp - -o in.tour <in.tour")).exits(2);
    assert!(reply.stderr.contains("this is the input file"));
}

#[cfg(unix)]
#[test]
fn past_a_limit_on_file_size_the_result_is_printed() {
    let desk = Desk::new();
    desk.write("r.html", "precious");
    let script = "ulimit -f 1; \"$TOURBOUND\" solve ctp valley.ctp -o r.html";
    assert_eq!(Reply::of(desk.shell(script)).exits(2).json()["status"], "optimal");
    assert_eq!((desk.read("r.html").as_str(), desk.litter()), ("precious", Vec::new()));
}

/// The optimum that HiGHS finds in an exported file.
pub fn optimum_of(desk: &Desk, file: &str) -> f64 {
    let mut model = highs::Model::new(highs::ColProblem::default());
    model.set_option("mip_rel_gap", 0.0);
    let path = CString::new(desk.path(file).to_str().unwrap()).unwrap();
    #[allow(unsafe_code, reason = "the highs crate cannot read files")]
    let status = unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), path.as_ptr()) };
    assert_eq!(status, highs_sys::STATUS_OK);
    model.solve().objective_value()
}

#[test]
fn exported_models_have_the_same_optimum() {
    let desk = Desk::new();
    for instance in [
        "ctp clinics.csv --radius 9",
        "csp clinics.csv --nearest 6",
        "csp clinics.csv --nearest 15",
    ] {
        let optimum = desk.json(&format!("solve {instance}"))["objective"].as_f64().unwrap();
        desk.run(&format!("export {instance} -o m.lp -o m.mps")).exits(0);
        for file in ["m.lp", "m.mps"] {
            assert!((optimum_of(&desk, file) - optimum).abs() < 1e-4, "{instance} {file}");
        }
    }
}

#[test]
fn generated_instances_depend_on_the_seed_and_are_feasible() {
    let desk = Desk::new();
    for (seed, file) in [(1, "a.ctp"), (1, "b.ctp"), (2, "c.ctp")] {
        desk.run(&format!("generate ctp --vertices 30 --seed {seed} -o {file}")).exits(0);
        assert_eq!(desk.json(&format!("solve ctp {file}"))["status"], "optimal");
    }
    assert_eq!(desk.read("a.ctp"), desk.read("b.ctp"));
    assert_ne!(desk.read("a.ctp"), desk.read("c.ctp"));
    assert_eq!(desk.json("reduce ctp a.ctp")["before"]["must_cover"], 10);
}
