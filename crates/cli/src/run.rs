use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde_json::{Map, Value, json};
use starling_core::notation::{grouped, whole_number};
use starling_core::{Goal, Protocol, Stop, limits};
use starling_figures::numbers::{counted, short};
use starling_formats::Scenario;
use starling_lab::trial::{Keep, Trial, interactions_in};
use starling_lab::{Status, answers, export};

use crate::budget::Limits;
use crate::subject::Subject;
use crate::{Outcome, output};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Until {
    Stable,
    Silent,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Scheduler {
    Random,
    Guided,
}

/// Make runs and report how they end
#[derive(clap::Args)]
#[command(after_help = "\
With none of --until, --time and --interactions, a run goes until it is stable, under a default limit.
A run file is replayed, unless an option asks for another run.

Examples:
  starling run flock:13 --input x=13 --seed 1 --trials 5
  starling run approximate-majority --input x=5100 --input y=4900 --time 20 --plot run.svg")]
pub struct Options {
    #[command(flatten)]
    subject: Subject,
    /// Fixes the run; trial i uses seed + i [default: a fresh one, which is reported]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,
    /// Who picks the meetings: chance, or a guide that heads for a stable consensus
    #[arg(long, default_value = "random")]
    scheduler: Scheduler,
    /// Let chance make this many interactions before the guide takes over
    #[arg(long, value_name = "N")]
    guide_after: Option<String>,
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
    #[command(flatten)]
    limits: Limits,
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
    /// Whether nothing asks for another run than the one that a run file holds.
    fn only_reports(&self) -> bool {
        let plain = self.subject.input.is_empty()
            && !self.subject.lower
            && self.scheduler == Scheduler::Random
            && self.trials == 1;
        plain
            && self.seed.is_none()
            && self.until.is_none()
            && self.time.is_none()
            && self.interactions.is_none()
    }
}

/// What every trial does.
struct Schedule<'a> {
    options: &'a Options,
    until: Option<Until>,
    limit: u128,
    default_limit: Option<u128>,
    guide_after: u128,
}

impl<'a> Schedule<'a> {
    fn new(options: &'a Options, agents: u64) -> Result<Self> {
        let number = |flag: &str, text: &Option<String>| {
            text.as_ref().map(|text| Scenario::parse_interactions(flag, text)).transpose()
        };
        let limit = number("--interactions", &options.interactions)?
            .or(options.time.map(|time| interactions_in(time, agents)));
        let (guided, open_ended) =
            (options.scheduler == Scheduler::Guided, options.until.is_none() && limit.is_none());
        ensure!(guided || options.guide_after.is_none(), "--guide-after needs --scheduler guided");
        let default_limit = (open_ended && !guided).then_some((1_000 * u128::from(agents)).max(200_000_000));
        Ok(Self {
            options,
            until: options.until.or(open_ended.then_some(Until::Stable)),
            limit: limit.or(default_limit).unwrap_or(u128::MAX).min(limits::INTERACTIONS),
            default_limit,
            guide_after: number("--guide-after", &options.guide_after)?.unwrap_or(0),
        })
    }

    /// Says whether the guide's budget ran out.
    fn run(&self, protocol: &Protocol, trial: &mut Trial, bar: &ProgressBar) -> Result<Outcome> {
        let progress = |at: u128| bar.set_message(counted(at, "interaction"));
        if self.options.scheduler == Scheduler::Guided {
            trial.chance(protocol, Goal::interactions(self.guide_after.min(self.limit)), &progress)?;
            let searching = output::search_progress(bar);
            let plan = self.options.limits.checker().with_progress(&searching).guide(protocol, &trial.end);
            let outcome = if plan.is_err() { Outcome::Exhausted } else { Outcome::Done };
            match answers::phases(plan) {
                Ok(phases) => trial.follow(protocol, &phases, self.limit)?,
                Err(problem) => {
                    output::remark("note", problem);
                    trial.stop = if trial.end.is_silent(protocol) { Stop::Silent } else { Stop::Limit };
                    return Ok(outcome);
                }
            }
            if self.until == Some(Until::Stable) {
                return Ok(Outcome::Done);
            }
        }
        let rest = self.limit - trial.interactions;
        let goal = match self.until {
            None => Goal::interactions(rest),
            Some(Until::Stable) => Goal::STABLE.within(rest),
            Some(Until::Silent) => Goal::SILENT.within(rest),
        };
        trial.chance(protocol, goal, &progress)?;
        Ok(Outcome::Done)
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
            if !trial.phases.is_empty() {
                let phase = |(caption, length): &(String, u128)| json!({"caption": caption, "interactions": length.to_string()});
                object["phases"] = trial.phases.iter().map(phase).collect();
            }
            return Ok(match self.trace {
                true => output::line_with_steps(&object, "trace", protocol, &trial.trace),
                false => output::line(object),
            }?);
        }
        output::each_step(&trial.trace)
            .try_for_each(|rule| output::line(format_args!("  {}", protocol.spell(rule))))?;
        for (caption, length) in &trial.phases {
            output::line(format_args!("guided: {caption} ({})", counted(*length, "step")))?;
        }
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
    let saved = document.run.as_ref().filter(|_| options.only_reports());
    let seed = saved.map_or_else(|| seed_or_fresh(options.seed.as_deref()), |saved| Ok(saved.seed))?;
    let schedule = Schedule::new(options, start.agents())?;
    let default_limit = schedule.default_limit.filter(|_| saved.is_none());
    if saved.is_some_and(|saved| saved.may_differ(start.agents())) {
        output::remark("warning", Scenario::MAY_DIFFER);
    }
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
        if let Some(saved) = saved {
            return Ok((
                Trial::replay(protocol, saved, keep, &|at| bar.set_message(counted(at, "interaction")))?,
                Outcome::Done,
            ));
        }
        let mut trial = Trial::new(protocol, &start, seed.wrapping_add(i), keep);
        schedule.run(protocol, &mut trial, &bar).inspect(|_| bar.inc(1)).map(|outcome| (trial, outcome))
    };
    // Chunks keep the output in order and the memory bounded.
    let chunk = rayon::current_num_threads() as u64 * if options.trace { 1 } else { 64 };
    let (mut courses, mut worst) = (Vec::new(), Outcome::Done);
    for first in (0..options.trials).step_by(chunk as usize) {
        let trials: Vec<_> = (first..options.trials.min(first + chunk)).into_par_iter().map(trial).collect();
        for trial in trials {
            let (trial, outcome) = trial?;
            worst = worst.max(outcome);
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
    Ok(worst)
}
