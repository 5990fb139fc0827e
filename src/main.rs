//! The `tourbound` command.

fn main() {
    tourbound::cli::main()
}
