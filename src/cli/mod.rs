//! The command line: arguments, progress, signals, printing and exit codes. Each command has a file,
//! and leaves the work to the catalog.

mod args;
mod bench;
mod check;
mod export;
mod generate;
mod inspect;
mod progress;
mod reduce;
mod signals;
mod solve;
mod terminal;
mod verify;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use self::terminal::{Exit, complain, print, tell};
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  tourbound solve ctp instances/valley.ctp -o tour.svg
  tourbound solve ctp instances/clinics.csv --radius 9 --json
  tourbound solve csp instances/drill.tsp --nearest 5 --time-limit 10
  tourbound solve tsp instances/drill.tsp -o drill.html
  tourbound check tsp instances/drill.tsp instances/drill.tour --bound
  tourbound solve ccpp instances/village.csv --radius 120 --depot Depot -o walk.json
  tourbound solve rpp instances/village.csv
  tourbound inspect instances/millbrook-traffic.osm
  tourbound solve cpp instances/millbrook-traffic.osm --largest-component --u-turn no -o walk.gpx
  tourbound solve carp instances/gritting.dat -o routes.sol
  tourbound check carp instances/gritting.dat instances/gritting.sol --bound
  tourbound solve ocarp instances/gritting.dat --extra-vehicles 1
  tourbound solve rnc instances/village.csv --depot Depot --max-length 1000
  tourbound solve cmst instances/cables.txt --capacity 4
  tourbound solve gap instances/crews.txt --maximize
  tourbound solve exams instances/college.stu --periods 12 --seats 40
  tourbound solve vrptw instances/deliveries.txt --windows type3 --slack 10

Exit codes: 0 an answer, 1 rejected, 2 bad usage or input, 3 infeasible, 4 no solution found,
70 internal error, 130 bench or export interrupted.";

/// Tours that must cover things: a route, a lower bound, and the gap between them.
#[derive(Parser)]
#[command(name = "tourbound", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find a solution, a lower bound and the gap
    #[command(after_help = EXAMPLES)]
    Solve(solve::Solve),
    /// Find a lower bound alone
    Bound(solve::Solve),
    /// Say whether a solution is feasible, what it costs and, with --bound, how good it is
    Check(check::Check),
    /// Recheck a certificate in integer arithmetic, without an LP solver
    Verify(verify::Verify),
    /// Show what a network file holds, and what is wrong with it
    Inspect(inspect::Inspect),
    /// Show what each reduction rule removes
    Reduce(reduce::Reduce),
    /// Write the problem as an integer program, in LP or MPS format
    Export(export::Export),
    /// Write a random instance
    Generate(generate::Generate),
    /// Run instances × methods × seeds into one report
    Bench(bench::Bench),
    /// List the tuning numbers that --set can change
    #[command(hide = true)]
    Parameters,
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// Runs the command line, and ends the process.
pub fn main() -> ! {
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("tourbound=warn"))
        .init();
    let command = Cli::parse().command;
    let exit = match std::panic::catch_unwind(|| run(command)) {
        Ok(result) => result.unwrap_or_else(|error| complain(&error)),
        Err(_) => {
            tell(
                "error: this is a bug in tourbound; please report it with the input and the command",
            );
            Exit::Internal
        }
    };
    // HiGHS's MIP solver may still be winding down, and must not see C++ statics destroyed.
    signal_hook::low_level::exit(exit as i32)
}

fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Solve(solve) => solve.run(),
        Command::Bound(solve) => solve.bound_only().run(),
        Command::Check(check) => check.run(),
        Command::Verify(verify) => verify.run(),
        Command::Inspect(inspect) => inspect.run(),
        Command::Reduce(reduce) => reduce.run(),
        Command::Export(export) => export.run(),
        Command::Generate(generate) => generate.run(),
        Command::Bench(bench) => bench.run(),
        Command::Parameters => print(&crate::parameters::listing()).map(|()| Exit::Answer),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tourbound", &mut script);
            print(&String::from_utf8_lossy(&script)).map(|()| Exit::Answer)
        }
    }
}
