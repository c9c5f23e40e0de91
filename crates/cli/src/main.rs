//! The `starling` command.

mod export;
mod list;
mod output;
mod run;
mod subject;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Run, check and draw population protocols.
#[derive(Parser)]
#[command(name = "starling", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print JSON Lines: one object a trial or input
    #[arg(long, global = true)]
    json: bool,
}

const EXAMPLES: &str = "\
Examples:
  starling run flock:5 --input x=5 --seed 1
  starling export flock-binary:7 --lower --format svg -o net.svg

Exit status: 0 done; 1 check found a fault; 2 bad input; 3 a budget ran out first.";

#[derive(Subcommand)]
enum Command {
    /// List the built-in protocols
    List,
    Export(export::Options),
    Run(run::Options),
}

/// How a command ended. Of several, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Done,
}

fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    let outcome = match command {
        Command::List => list::list(json),
        Command::Export(options) => export::export(&options),
        Command::Run(options) => run::run(&options, json),
    };
    ExitCode::from(match outcome {
        Ok(Outcome::Done) => 0,
        Err(error)
            if error.downcast_ref::<std::io::Error>().is_some_and(|e| e.kind() == ErrorKind::BrokenPipe) =>
        {
            0
        }
        Err(error) => {
            output::remark("error", format_args!("{error:#}"));
            2
        }
    })
}
