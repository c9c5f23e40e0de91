use anyhow::Result;
use serde_json::json;
use starling_lab::input;
use starling_lab::questions::{ExpectedTime, Time};

use crate::budget::Limits;
use crate::subject::Subject;
use crate::{Outcome, output};

/// Compute the expected number of interactions to a stable consensus, exactly
#[derive(clap::Args)]
#[command(after_help = "Example:\n  starling time flock-binary:60 --input x=60")]
pub struct Options {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    limits: Limits,
}

pub fn time(options: &Options, json: bool) -> Result<Outcome> {
    let document = options.subject.load()?;
    let (protocol, ranges) = (&document.protocol, options.subject.ranges(&document)?);
    let (bar, mut outcome) = (output::progress(ranges.size()), Outcome::Done);
    for input in ranges.inputs() {
        let time = output::ask(
            ExpectedTime { input: input.clone(), budget: options.limits.budget() },
            protocol,
            &bar,
        )?;
        if matches!(time, Time::Unknown(_)) {
            outcome = Outcome::Exhausted;
        }
        bar.inc(1);
        bar.suspend(|| match json {
            true => output::line(json!({"input": output::input_json(protocol, &input), "expected_interactions": time.decimal()})),
            false => output::line(format_args!("{}: {}", input::spell(protocol, &input), time.words())),
        })?;
    }
    Ok(outcome)
}
