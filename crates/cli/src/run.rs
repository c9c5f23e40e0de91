use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::ValueEnum;
use rayon::prelude::*;
use serde_json::{Map, Value, json};
use starling_core::notation::{grouped, whole_number};
use starling_core::{Goal, Protocol, Stop};
use starling_figures::numbers::{counted, short};
use starling_formats::Scenario;
use starling_lab::trial::{Keep, Trial, interactions_in};
use starling_lab::{Status, export};

use crate::subject::Subject;
use crate::{Outcome, output};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Until {
    Stable,
    Silent,
}

/// Make runs and report how they end
#[derive(clap::Args)]
#[command(after_help = "\
With none of --until, --time and --interactions, a run goes until it is stable, under a default limit.

Examples:
  starling run flock:13 --input x=13 --seed 1 --trials 5
  starling run approximate-majority --input x=5100 --input y=4900 --time 20 --plot run.svg")]
pub struct Options {
    #[command(flatten)]
    subject: Subject,
    /// Fixes the run; trial i uses seed + i [default: a fresh one, which is reported]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,
    /// Stop as soon as the configuration is this
    #[arg(long)]
    until: Option<Until>,
    /// Limit in parallel time: interactions divided by agents
    #[arg(long, value_name = "T", conflicts_with = "interactions", allow_hyphen_values = true, value_parser = parse_time)]
    time: Option<f64>,
    /// Limit in interactions
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    interactions: Option<String>,
    /// How many runs to make
    #[arg(long, value_name = "N", default_value = "1", allow_hyphen_values = true, value_parser = parse_trials)]
    trials: u64,
    /// Also print every step that changed something
    #[arg(long)]
    trace: bool,
    /// Write the counts over time
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the first run over time
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

pub fn parse_time(text: &str) -> Result<f64> {
    match text.replace('_', "").parse::<f64>() {
        Ok(time) if time >= 0.0 && time.is_finite() => Ok(time),
        _ => bail!("a time is a number from 0 up, such as 50 or 2.5"),
    }
}

pub fn parse_trials(text: &str) -> Result<u64> {
    match whole_number("trials", text)? {
        trials @ 1..=1_000_000_000 => Ok(trials as u64),
        _ => bail!("trials go from 1 to the limit of 1,000,000,000"),
    }
}

pub fn seed_or_fresh(given: Option<&str>) -> Result<u64> {
    Ok(given.map_or_else(|| Ok(RandomState::new().hash_one(0) % 1_000_000_000), Scenario::parse_seed)?)
}

impl Options {
    /// The goal, and the default limit if that applies.
    fn goal(&self, agents: u64) -> Result<(Goal, Option<u128>)> {
        let given =
            self.interactions.as_ref().map(|text| Scenario::parse_interactions("--interactions", text));
        let limit = given.transpose()?.or(self.time.map(|time| interactions_in(time, agents)));
        let default = (1_000 * u128::from(agents)).max(200_000_000);
        Ok(match (self.until, limit) {
            (None, None) => (Goal::STABLE.within(default), Some(default)),
            (None, Some(limit)) => (Goal::interactions(limit), None),
            (Some(Until::Stable), _) => (Goal::STABLE.within(limit.unwrap_or(u128::MAX)), None),
            (Some(Until::Silent), _) => (Goal::SILENT.within(limit.unwrap_or(u128::MAX)), None),
        })
    }
}

struct Report<'a> {
    protocol: &'a Protocol,
    json: bool,
    trace: bool,
    default_limit: Option<u128>,
}

impl Report<'_> {
    fn print(&self, trial: &Trial) -> Result<()> {
        let protocol = self.protocol;
        let time = trial.interactions as f64 / trial.end.agents() as f64;
        let stopped = match trial.stop {
            Stop::Stable => "stable",
            Stop::Silent => "silent",
            Stop::Limit => "limit",
        };
        if self.json {
            let counts =
                protocol.states().iter().zip(trial.end.counts()).map(|(s, n)| (s.name.clone(), json!(n)));
            let mut object = json!({
                "seed": trial.seed.to_string(),
                "interactions": trial.interactions.to_string(),
                "parallel_time": time,
                "stopped": stopped,
                "output": trial.end.consensus(protocol).map(u8::from),
                "counts": Value::Object(counts.collect::<Map<_, _>>()),
            });
            if let Some(limit) = self.default_limit {
                object["default_limit"] = json!(limit.to_string());
            }
            return Ok(match self.trace {
                true => output::line_with_steps(&object, "trace", protocol, &trial.trace),
                false => output::line(object),
            }?);
        }
        output::each_step(&trial.trace)
            .try_for_each(|rule| output::line(format_args!("  {}", protocol.spell(rule))))?;
        let mut status = Status::of(protocol, &trial.end);
        status.stable |= trial.stop == Stop::Stable;
        let length =
            format!("{} (parallel time {})", counted(trial.interactions, "interaction"), short(time));
        output::line(format_args!("seed {}: {status} after {length}; stopped: {stopped}", trial.seed))?;
        let counts =
            trial.end.occupied().map(|(state, n)| format!("{} × {}", grouped(n), protocol.state(state).name));
        Ok(output::line(format_args!("  {}", counts.collect::<Vec<_>>().join(", ")))?)
    }
}

pub fn run(options: &Options, json: bool) -> Result<Outcome> {
    let document = options.subject.load()?;
    let protocol = &document.protocol;
    let start = protocol.initial(&options.subject.counts(&document)?)?;
    let seed = seed_or_fresh(options.seed.as_deref())?;
    let (goal, default_limit) = options.goal(start.agents())?;
    let report = Report { protocol, json, trace: options.trace, default_limit };
    if let Some(limit) = default_limit.filter(|_| !json) {
        output::line(format_args!("Running until stable, for at most {} interactions.", grouped(limit)))?;
        if protocol.states().iter().all(|state| !state.output) {
            output::remark("note", "every state has output 0, so the start is stable; try --until silent");
        }
    }
    let bar = output::progress(options.trials);
    let trial = |i: u64| {
        let keep = Keep {
            trace: options.trace,
            samples: options.csv.is_some() || (options.plot.is_some() && i == 0),
        };
        let progress = |at: u128| bar.set_message(counted(at, "interaction"));
        Trial::random(protocol, &start, seed.wrapping_add(i), goal, keep, &progress).inspect(|_| bar.inc(1))
    };
    // Chunks keep the output in order and the memory bounded.
    let chunk = rayon::current_num_threads() as u64 * if options.trace { 1 } else { 64 };
    let mut courses = Vec::new();
    for first in (0..options.trials).step_by(chunk as usize) {
        let trials: Vec<_> = (first..options.trials.min(first + chunk)).into_par_iter().map(trial).collect();
        for trial in trials {
            let trial = trial?;
            if let Some(path) = options.plot.as_ref().filter(|_| trial.seed == seed) {
                output::save(path, &trial.charts(protocol).svg())?;
            }
            bar.suspend(|| report.print(&trial))?;
            courses.extend(options.csv.is_some().then_some((trial.seed, trial.samples)));
        }
    }
    if let Some(path) = &options.csv {
        output::save(path, &export::counts_csv(protocol, &courses))?;
    }
    Ok(Outcome::Done)
}
