//! Every command that the manual shows on a sample runs, and prints what the manual says.

use std::fs;

use crate::support::Desk;

/// A command, with the lines that a page shows as its output.
struct Example {
    line: String,
    output: Vec<String>,
}

/// The commands of a page, from its blocks and from its running text.
fn examples(page: &str) -> Vec<Example> {
    let page = page.replace("\\\n", " ");
    let mut examples: Vec<Example> = Vec::new();
    let mut is_output = false;
    for line in page.lines().map(str::trim) {
        let command = line.trim_start_matches("$ ").strip_prefix("tourbound ");
        let quoted = line.split("`tourbound ").skip(1).filter_map(|rest| rest.split('`').next());
        let found = command.into_iter().chain(quoted);
        examples.extend(found.map(|line| Example { line: line.to_owned(), output: Vec::new() }));
        is_output &= !line.starts_with("```");
        if is_output && command.is_none() && !line.contains('…') {
            examples.last_mut().unwrap().output.push(line.to_owned());
        }
        is_output |= line.starts_with("$ tourbound ");
    }
    examples.retain(|example| example.line.contains("instances/"));
    examples
}

#[test]
fn the_commands_of_the_manual_run_and_print_what_it_shows() {
    let pages = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in pages.chain(["README.md", "CONTRIBUTING.md"].map(Into::into)) {
        let desk = Desk::new();
        for Example { line, output } in examples(&fs::read_to_string(&page).unwrap()) {
            // Some searches would go on for a minute.
            let is_long =
                ["solve exams", "solve vrptw", "bench"].iter().any(|start| line.starts_with(start));
            let limit =
                if is_long && !line.contains("--time-limit") { "--iterations 20" } else { "" };
            let reply = desk.run(&format!("{} {limit}", line.replace("instances/", ""))).exits(0);
            for shown in output {
                assert!(
                    reply.stdout.contains(&shown),
                    "{page:?} shows {shown:?} for {line}:\n{}",
                    reply.stdout
                );
            }
            count += 1;
        }
    }
    assert!(count > 25, "{count}");
}
