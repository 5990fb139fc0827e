//! The files that commands write.

use std::ffi::CString;

use crate::support::Desk;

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
