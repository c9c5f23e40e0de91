//! One run from start to goal, as the command reports it.

use starling_core::{Configuration, Goal, Protocol, RuleId, Simulation, Stop};
use starling_figures::run_charts::{Course, Sample};
use starling_figures::{Drawing, Palette};
use starling_formats::Problem;

use crate::Moment;
use crate::history::{next_sample, push_thinned};

/// A trace is held in memory, and printed at some 40 bytes a step.
const TRACE_LIMIT: u128 = 10_000_000;

/// What to keep of a run besides its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Keep {
    pub trace: bool,
    pub samples: bool,
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub seed: u64,
    pub interactions: u128,
    pub stop: Stop,
    pub end: Configuration,
    /// The changes, each with how often it happened in a row.
    pub trace: Vec<(RuleId, u64)>,
    pub samples: Vec<Moment>,
}

/// The interactions that make up a parallel time.
pub fn interactions_in(time: f64, agents: u64) -> u128 {
    let whole = (time.trunc() as u128).saturating_mul(agents.into());
    whole.saturating_add((time.fract() * agents as f64).round() as u128)
}

fn check_trace(steps: u128) -> Result<(), Problem> {
    let too_long = || Problem::new("the trace passes its limit of 10,000,000 steps: stop the run earlier");
    if steps > TRACE_LIMIT { Err(too_long()) } else { Ok(()) }
}

impl Trial {
    /// A random run. `progress` hears of the interactions so far.
    pub fn random(
        protocol: &Protocol,
        start: &Configuration,
        seed: u64,
        goal: Goal,
        keep: Keep,
        progress: &dyn Fn(u128),
    ) -> Result<Self, Problem> {
        let mut run = Simulation::new(protocol, start.clone(), seed);
        let (mut trace, mut traced, mut samples) = (Vec::new(), 0, Vec::new());
        let stop = loop {
            let mut leg = goal;
            if keep.samples {
                push_thinned(
                    &mut samples,
                    Moment::plain(run.interactions(), run.configuration(), run.consensus_since()),
                );
                leg = goal.within(next_sample(run.interactions()).max(run.next_boundary()));
            }
            let is_last = leg == goal;
            let mut fired = |rule: RuleId, times: u64| {
                if keep.trace {
                    trace.push((rule, times));
                    traced += u128::from(times);
                }
            };
            let stop = run.advance(if is_last { leg } else { leg.on_boundary() }, &mut 2_000_000, &mut fired);
            check_trace(traced)?;
            match stop {
                Some(stop) if is_last || stop != Stop::Limit => break stop,
                _ => progress(run.interactions()),
            }
        };
        if keep.samples {
            samples.push(Moment::plain(run.interactions(), run.configuration(), run.consensus_since()));
        }
        Ok(Self {
            seed,
            interactions: run.interactions(),
            stop,
            end: run.configuration().clone(),
            trace,
            samples,
        })
    }

    /// Both charts of the run, one above the other. Needs samples.
    pub fn charts(&self, protocol: &Protocol) -> Drawing {
        let time = |at: u128| at as f64 / self.end.agents() as f64;
        let course = Course {
            protocol,
            samples: self
                .samples
                .iter()
                .map(|m| Sample { time: time(m.at), occupied: &m.occupied })
                .collect(),
            now: time(self.interactions),
            consensus_since: self.samples.last().and_then(|last| last.consensus_since).map(time),
        };
        course.outputs((720.0, 240.0), &Palette::LIGHT).stack(course.counts(
            (720.0, 300.0),
            &Palette::LIGHT,
            None,
        ))
    }
}
