//! Edge lists and lists of points, from spreadsheets and from programs.

use super::desk;

#[test]
fn headings_may_have_punctuation_units_and_affixes() {
    let desk = desk();
    desk.solves_silently("rpp required-question.csv", 120.0);
    desk.solves_silently("rpp length-m.csv", 120.0);
    desk.solves_and_warns("rpp is-required.csv", 120.0, "`is_required` is read as `required`");
}

#[test]
fn a_column_that_looks_meaningful_is_named_if_it_is_not_read() {
    let desk = desk();
    desk.write("t.csv", "from,to,cost,must serve\na,b,1,yes\nb,c,2,no\n");
    desk.solves_and_warns("rpp t.csv", 6.0, "`must serve` is not read");
    desk.solves_and_warns("cpp osm4routing.csv", 315.25, "`car_backward` is not read");
}

#[test]
fn yes_and_no_are_read_as_spreadsheets_save_them() {
    let desk = desk();
    desk.solves_silently("rpp german-booleans.csv", 120.0);
    desk.solves_and_warns("rpp ticks.csv", 120.0, "a blank in `required` is read as no");
    for [yes, no] in [["VRAI", "FAUX"], ["ИСТИНА", "ЛОЖЬ"], ["Sí", "No"], ["是", "否"], ["✓", "✗"]]
    {
        desk.write("t.csv", format!("from,to,cost,required\na,b,1,{yes}\nb,c,2,{no}\n"));
        desk.solves_silently("rpp t.csv", 2.0);
    }
    desk.write("t.csv", "from,to,cost,required\na,b,1,yes\nb,c,2,perhaps\n");
    desk.refuses("solve rpp t.csv", &["line 3", "`perhaps`"]);
}

#[test]
fn units_are_converted_and_never_added() {
    let desk = desk();
    desk.solves_silently("rpp unit-in-cells.csv", 120.0);
    desk.solves_and_warns("rpp mixed-units.csv", 1200.0, "converted to m");
    desk.write("t.csv", "from,to,cost\na,b,1 km\nb,c,2 min\n");
    desk.refuses("solve rpp t.csv", &["line 3", "min"]);
}

#[test]
fn long_floats_are_rounded_and_every_problem_is_still_proved() {
    let desk = desk();
    desk.solves_and_warns("rpp long-floats.csv", 2920.657, "rounded to 7 decimals");
    let rows = "a,b,100.12345678901234\nb,c,200.00000000000003\nc,a,299.87654321098766\n";
    desk.write("t.csv", format!("from,to,cost\n{rows}"));
    desk.solves("carp t.csv --depot a --demand length --capacity 350", 1199.75);
    desk.solves("rnc t.csv --depot a --vehicles 2", 600.0);
}

#[test]
fn spellings_of_one_id_are_one_vertex() {
    let desk = desk();
    for file in ["combining-accent", "two-apostrophes", "double-space", "float-ids"] {
        desk.solves_and_warns(&format!("rpp {file}.csv"), 30.0, "are taken as one vertex");
    }
    desk.solves("cpp pandas-float-ids.csv", 760.0);
    desk.write("t.csv", "from,to,cost\n１,2,1\n2,3,1\n3,1,1\n").solves("cpp t.csv --depot 1", 3.0);
}

#[test]
fn rows_that_are_no_data_are_passed_over() {
    let desk = desk();
    for table in [
        "from,to,cost\n,,m\na,b,1\nb,c,2\n",
        "from,to,cost\n-,,-\na,b,1\nb,c,2\n",
        "from,to,cost\na,b,1\nb,c,2\nTotal,,3\n",
        "from,to,cost\na,b,1\nfrom,to,cost\nb,c,2\n",
        "```csv\nfrom,to,cost\na,b,1\nb,c,2\n```\n",
        "| from | to | cost |\n|---|---|--:|\n| a | b | 1 |\n| b | c | 2 |\n",
    ] {
        desk.write("t.csv", table).solves("cpp t.csv", 6.0);
    }
    desk.write("t.csv", "id,x,y\na,3,0\nb,3,4\nTotal,6,4\n").solves("tsp t.csv", 8.0);
    desk.write("t.csv", "id,x,y\na,3,0\nb,3,4\nTotal,0,0\n").solves("tsp t.csv", 12.0);
}

#[test]
fn a_code_page_is_guessed_or_given() {
    let desk = desk();
    let instance = "rpp cyrillic-1251.csv --depot Вокзал";
    desk.solves_and_warns(instance, 30.0, "read as windows-1251");
    desk.solves_silently(&format!("{instance} --encoding cp1251"), 30.0);
    desk.refuses(&format!("solve {instance} --encoding klingon"), &["`klingon` is not known"]);
}

#[test]
fn of_a_workbook_the_sheet_with_the_edges_is_read() {
    let desk = desk();
    desk.solves_silently("rpp ward.xlsx", 120.0);
    for file in ["town.xlsx", "town.ods"] {
        desk.solves_silently(&format!("rpp {file} --depot Café"), 60.5);
        desk.solves_silently(&format!("cpp {file} --layer winter"), 140.5);
        desk.refuses(&format!("solve cpp {file} --layer Summer"), &["`About`, `Winter`"]);
    }
}

#[test]
fn edge_lists_of_networkx_need_no_header() {
    let desk = desk();
    desk.solves_silently("cpp networkx-default.edgelist", 46.0);
    desk.solves_and_warns("cpp networkx-weighted.edgelist", 46.0, "there is no header");
}

#[test]
fn twins_are_folded_only_if_the_file_or_the_user_says_so() {
    let desk = desk();
    desk.solves_and_warns("cpp osmnx-edges.csv", 450.0, "each counts as one");
    desk.solves_and_warns("cpp both-directions.csv", 60.0, "give --both-directions");
    desk.solves_silently("cpp both-directions.csv --both-directions", 30.0);
}

#[test]
fn streets_can_be_required_by_what_they_are_not() {
    desk().solves_silently("rpp done.csv --required done!=yes", 400.0);
}

#[test]
fn points_on_the_earth_have_geodesic_distances() {
    let desk = desk();
    desk.solves_silently("tsp stops-lat-lon.csv", 6304.79);
    desk.solves_silently("tsp stops-dms.csv", 6304.79);
    desk.solves_silently("tsp stops-x-y-degrees.csv --crs EPSG:4326", 6304.79);
    desk.solves_and_warns("tsp stops-x-y-degrees.csv", 0.094, "look like degrees");
}

#[cfg(unix)]
#[test]
fn a_dash_is_standard_input() {
    let desk = desk();
    for (file, optimum) in [("length-m.csv", 120.0), ("town.ods", 60.5)] {
        let script = format!("cat {file} | \"$TOURBOUND\" solve rpp - --json");
        let result = crate::support::Reply::of(desk.shell(&script)).exits(0).json();
        assert_eq!(result["objective"].as_f64(), Some(optimum));
    }
}
