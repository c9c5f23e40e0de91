mod fair;
mod report;
mod schedule;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use rayon::prelude::*;
use report::{Report, Tally};
use schedule::Schedule;
use starling_core::Stop;
use starling_core::notation::grouped;
use starling_figures::numbers::counted;
use starling_formats::Scenario;
use starling_lab::export;
use starling_lab::trial::{Keep, Trial};

use crate::budget::Limits;
use crate::subject::Subject;
use crate::values::{parse_plot, parse_time, parse_trials, seed_or_fresh};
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
    /// Start the table with a byte-order mark, which Excel needs for names such as 2⁰
    #[arg(long, requires = "csv")]
    bom: bool,
    /// Draw the first run over time
    #[arg(long, value_name = "FILE.svg", value_parser = parse_plot)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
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

pub fn run(options: &Options, json: bool) -> Result<Outcome> {
    let document = options.subject.load()?;
    let protocol = &document.protocol;
    let start = options.subject.start(&document)?;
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
    let (mut sampled_runs, mut worst, mut tally) = (Vec::new(), Outcome::Done, Tally::default());
    let mut is_cut_short = false;
    for first in (0..options.trials).step_by(chunk as usize) {
        let trials: Vec<_> = (first..options.trials.min(first + chunk)).into_par_iter().map(trial).collect();
        for trial in trials {
            let (trial, outcome) = trial?;
            worst = worst.max(outcome);
            if let Some(path) = options.plot.as_ref().filter(|_| trial.seed == seed) {
                output::save(path, &trial.charts(protocol).svg())?;
            }
            bar.suspend(|| report.print(&trial))?;
            is_cut_short |= trial.stop == Stop::Limit && trial.end.proved_stable(protocol).is_none();
            tally.add(protocol, &trial);
            sampled_runs.extend(options.csv.is_some().then_some((trial.seed, trial.samples)));
        }
    }
    if options.trials > 1 && !json {
        bar.suspend(|| output::line(tally))?;
    }
    // A saved run may have added agents or switched rules, which the commands named could not repeat.
    if is_cut_short && !json && saved.is_none() {
        bar.suspend(|| fair::explain(&options.subject, protocol, options.subject.counts(&document)?))?;
    }
    if let Some(path) = &options.csv {
        output::save_csv(path, &export::counts_csv(protocol, &sampled_runs), options.bom)?;
    }
    Ok(worst)
}
