//! One run from start to goal, as the command reports it.

use starling_core::{Configuration, Goal, Protocol, RuleId, Simulation, Stop};
use starling_figures::run_charts::{RunCharts, Sample};
use starling_figures::{Drawing, Palette};
use starling_formats::{Problem, Scenario};

use crate::history::{next_sample, push_thinned};
use crate::questions::Phases;
use crate::{Moment, Target, Timeline, input};

/// A trace is held in memory, and printed at some 40 bytes a step.
pub const TRACE_LIMIT: u128 = 10_000_000;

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
    /// The caption and length of each guided phase.
    pub phases: Vec<(String, u128)>,
    keep: Keep,
    traced: u128,
    consensus_since: Option<u128>,
}

/// The interactions that make up a parallel time.
pub fn interactions_in(time: f64, agents: u64) -> u128 {
    let whole = (time.trunc() as u128).saturating_mul(agents.into());
    whole.saturating_add((time.fract() * agents as f64).round() as u128)
}

impl Trial {
    /// A run that has not begun.
    pub fn new(protocol: &Protocol, start: &Configuration, seed: u64, keep: Keep) -> Self {
        let (trace, samples, phases) = Default::default();
        let (end, consensus_since) = (start.clone(), start.consensus(protocol).map(|_| 0));
        let mut trial = Self {
            seed,
            interactions: 0,
            stop: Stop::Limit,
            end,
            trace,
            samples,
            phases,
            keep,
            traced: 0,
            consensus_since,
        };
        trial.sample();
        trial
    }

    fn sample(&mut self) {
        if self.keep.samples {
            push_thinned(
                &mut self.samples,
                Moment::plain(self.interactions, &self.end, self.consensus_since),
            );
        }
    }

    fn record(&mut self, rule: RuleId, times: u64) {
        if self.keep.trace {
            self.trace.push((rule, times));
            self.traced += u128::from(times);
        }
    }

    fn check_trace(&self) -> Result<(), Problem> {
        let too_long =
            || Problem::new("the trace passes its limit of 10,000,000 steps: stop the run earlier");
        if self.traced > TRACE_LIMIT { Err(too_long()) } else { Ok(()) }
    }

    /// Goes on at random. The goal counts from here; `progress` hears of the interactions so far.
    pub fn chance(
        &mut self,
        protocol: &Protocol,
        goal: Goal,
        progress: &dyn Fn(u128),
    ) -> Result<(), Problem> {
        let (origin, inherited) = (self.interactions, self.consensus_since);
        let mut run = Simulation::new(protocol, self.end.clone(), self.seed ^ origin as u64);
        loop {
            let sample = (next_sample(self.interactions) - origin).max(run.next_boundary());
            let leg = if self.keep.samples && goal.within(sample) != goal {
                goal.within(sample).on_boundary()
            } else {
                goal
            };
            let (traced, mut record) = (self.keep.trace, |rule, times| self.record(rule, times));
            let stop = run.advance(leg, &mut 2_000_000, traced.then_some(&mut record));
            self.check_trace()?;
            (self.interactions, self.end) = (origin + run.interactions(), run.configuration().clone());
            self.consensus_since =
                run.consensus_since().map(|since| inherited.filter(|_| since == 0).unwrap_or(origin + since));
            if stop.is_some() {
                self.sample();
            }
            match stop {
                Some(stop) if leg == goal || stop != Stop::Limit => {
                    self.stop = stop;
                    return Ok(());
                }
                _ => progress(self.interactions),
            }
        }
    }

    /// Follows a guided run, up to `limit` interactions in all.
    pub fn follow(&mut self, protocol: &Protocol, phases: &Phases, limit: u128) -> Result<(), Problem> {
        self.stop = Stop::Limit;
        for (caption, steps) in phases {
            for (index, &(rule, times)) in steps.iter().enumerate() {
                let end = self.interactions + u128::from(times);
                while self.interactions < end {
                    if self.interactions >= limit {
                        return Ok(());
                    }
                    let times =
                        (end.min(limit).min(next_sample(self.interactions)) - self.interactions) as u64;
                    let before = self.end.consensus(protocol);
                    self.end.fire(protocol, rule, times)?;
                    match self
                        .phases
                        .last_mut()
                        .filter(|_| index > 0 || end - self.interactions < steps[0].1.into())
                    {
                        Some(phase) => phase.1 += u128::from(times),
                        None => self.phases.push((caption.clone(), times.into())),
                    }
                    self.interactions += u128::from(times);
                    if self.end.consensus(protocol) != before {
                        self.consensus_since = self.end.consensus(protocol).map(|_| self.interactions);
                    }
                    self.record(rule, times);
                    self.check_trace()?;
                    self.sample();
                }
            }
        }
        self.stop = Stop::Stable;
        Ok(())
    }

    /// A saved run, up to its position. `protocol` is that of its spec.
    pub fn replay(
        protocol: &Protocol,
        scenario: &Scenario,
        keep: Keep,
        progress: &dyn Fn(u128),
    ) -> Result<Self, Problem> {
        let input = input::by_position(protocol, &scenario.input, 0)?;
        let mut trial = Self::new(protocol, &protocol.initial(&input)?, scenario.seed, keep);
        let mut timeline = Timeline::new(protocol, input, scenario.seed, scenario.steps.clone())?;
        timeline.keep_all_fired(keep.trace);
        loop {
            let stop = timeline.seek(Target::Exactly(scenario.at), &mut 2_000_000)?;
            timeline.take_fired().into_iter().for_each(|(rule, times)| trial.record(rule, times));
            trial.check_trace()?;
            if stop.is_some() {
                let (interactions, end, samples) =
                    (timeline.at(), timeline.configuration().clone(), timeline.moments().cloned().collect());
                return Ok(Self { interactions, end, samples, ..trial });
            }
            progress(timeline.at());
        }
    }

    /// Both charts of the run, one above the other. Needs samples.
    pub fn charts(&self, protocol: &Protocol) -> Drawing {
        let time = |at: u128| at as f64 / self.end.agents() as f64;
        let charts = RunCharts {
            protocol,
            samples: self
                .samples
                .iter()
                .map(|m| Sample { time: time(m.at), occupied: &m.occupied })
                .collect(),
            now: time(self.interactions),
            consensus_since: self.samples.last().and_then(|last| last.consensus_since).map(time),
        };
        charts.outputs((720.0, 240.0), &Palette::LIGHT).stack(charts.counts(
            (720.0, 300.0),
            &Palette::LIGHT,
            None,
        ))
    }
}
