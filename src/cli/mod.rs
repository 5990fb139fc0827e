mod args;
mod bench;
mod check;
mod cmst;
mod destinations;
mod exams;
mod export;
mod fleet;
mod gap;
mod generate;
mod inspect;
mod options;
mod postman;
mod problem;
mod progress;
mod reduce;
mod rnc;
mod save;
mod signals;
mod solve;
mod tour;
mod verify;
mod vrptw;

use std::io::{ErrorKind, Write};

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use self::problem::dispatch;
use crate::error::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  tourbound solve ctp instances/valley.ctp -o tour.svg
  tourbound solve ctp instances/clinics.csv --radius 9 --json
  tourbound solve csp instances/drill.tsp --nearest 5 --time-limit 10
  tourbound solve tsp instances/drill.tsp -o drill.html
  tourbound check tsp instances/drill.tsp instances/drill.tour --bound
  tourbound solve ccpp instances/village.csv --radius 120 --depot Depot -o walk.json
  tourbound solve rpp instances/village.csv
  tourbound inspect instances/millbrook.osm
  tourbound solve cpp instances/millbrook.osm --network walk --largest-component -o walk.gpx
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

/// The exit codes. Of several that apply, a command gives the highest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Answer = 0,
    Rejected = 1,
    BadInput = 2,
    Infeasible = 3,
    NoSolution = 4,
    Internal = 70,
    /// A signal kept `bench` or `export` from finishing.
    Interrupted = 130,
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
        Command::Solve(solve) => dispatch(&solve),
        Command::Bound(solve) => dispatch(&solve.bound_only()),
        Command::Check(check) => dispatch(&check),
        Command::Verify(verify) => dispatch(&verify),
        Command::Inspect(inspect) => inspect.run(),
        Command::Reduce(reduce) => dispatch(&reduce),
        Command::Export(export) => dispatch(&export),
        Command::Generate(generate) => dispatch(&generate),
        Command::Bench(bench) => dispatch(&bench),
        Command::Parameters => print(&crate::parameters::listing()).map(|()| Exit::Answer),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tourbound", &mut script);
            print(&String::from_utf8_lossy(&script)).map(|()| Exit::Answer)
        }
    }
}

/// Writes to standard output. A reader that has gone away is no error.
fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::io(format!("cannot write the output: {error}"), "send it elsewhere"))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if it can.
fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Warnings go to standard error, even with `--quiet`.
fn warn(warnings: &[String]) {
    for warning in warnings {
        tell(&format!("warning: {warning}"));
    }
}

fn complain(error: &Error) -> Exit {
    tell(&format!("error: {error:#}"));
    Exit::BadInput
}
