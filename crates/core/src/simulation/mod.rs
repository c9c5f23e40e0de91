//! The random scheduler, on counts.

mod census;
mod goal;
mod random;
mod skipping;

use serde::{Deserialize, Serialize};

use crate::stability::{Stability, too_light};
use crate::{Configuration, Protocol, Result, RuleId, StateId};
use census::Census;
use goal::Until;
pub use goal::{Goal, Stop};
use random::Random;
use skipping::Skipper;

/// Up to this many agents, a seed gives the same run in every release.
pub const PORTABLE_AGENTS: u64 = 10_000;

/// Above [`PORTABLE_AGENTS`], a seed gives the same run in all releases that share this number.
pub const ENGINE_VERSION: u32 = 1;

/// Everything about a run that the counts do not determine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Clock {
    random: Random,
    now: u128,
    /// The next interaction that may change something. It is drawn ahead, so that limits cannot affect it.
    next_event: u128,
    consensus_since: u128,
}

/// A paused [`Simulation`], small enough to keep or to send to a worker of the same release.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    clock: Clock,
    occupied: Vec<(StateId, u64)>,
}

/// One random run. The protocol, the start and the seed fix it; how it is advanced or watched does not.
///
/// An interaction picks one of the protocol's arities, then that many distinct agents, then one of the
/// rules for their states, each uniformly. Interactions that change nothing are counted but cost nothing.
///
/// ```
/// use starling_core::{Goal, Simulation, Stop, constructions};
///
/// let protocol = constructions::flock(5)?;
/// let mut run = Simulation::new(&protocol, protocol.initial(&[5])?, 7);
/// assert_eq!(run.run(Goal::STABLE), Stop::Stable);
/// assert_eq!(run.configuration().consensus(&protocol), Some(true));
/// # Ok::<(), starling_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Simulation {
    protocol: Protocol,
    census: Census,
    clock: Clock,
    skipper: Skipper,
    stability: Stability,
    /// Supports known to fail the closure test, by hash. A collision could only delay a stop.
    open_supports: Vec<u64>,
    tested_support: Option<u64>,
}

impl Simulation {
    /// A run from `start`, which must be a configuration of `protocol`.
    pub fn new(protocol: &Protocol, start: Configuration, seed: u64) -> Self {
        let clock = Clock { random: Random::new(seed), now: 0, next_event: 0, consensus_since: 0 };
        let mut run = Self::assemble(protocol, start, clock);
        run.clock.next_event = run.clock.random.failures(run.skipper.chance()).saturating_add(1);
        run
    }

    fn assemble(protocol: &Protocol, at: Configuration, clock: Clock) -> Self {
        let census = Census::new(protocol, at);
        Self {
            protocol: protocol.clone(),
            skipper: Skipper::new(protocol.meetings(), &census),
            census,
            clock,
            stability: Stability::default(),
            open_supports: Vec::new(),
            tested_support: None,
        }
    }

    /// Saves the run, to go on from here later.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { clock: self.clock.clone(), occupied: self.census.configuration.occupied().collect() }
    }

    /// Goes on from a snapshot of a run of the same protocol.
    pub fn resume(protocol: &Protocol, snapshot: &Snapshot) -> Result<Self> {
        let at = Configuration::new(protocol, snapshot.occupied.iter().copied())?;
        Ok(Self::assemble(protocol, at, snapshot.clock.clone()))
    }

    /// The counts now.
    pub fn configuration(&self) -> &Configuration {
        &self.census.configuration
    }

    /// The interactions so far, those that changed nothing included.
    pub fn interactions(&self) -> u128 {
        self.clock.now
    }

    /// The first later interaction at which the run can pause without cutting a batch.
    pub fn next_boundary(&self) -> u128 {
        self.clock.now + 1
    }

    /// The interaction since which all agents have agreed on their present output.
    pub fn consensus_since(&self) -> Option<u128> {
        self.census.consensus().map(|_| self.clock.consensus_since)
    }

    /// Runs to the goal, however long that takes.
    pub fn run(&mut self, goal: Goal) -> Stop {
        loop {
            if let Some(stop) = self.advance(goal, &mut u64::MAX.clone(), &mut |_, _| {}) {
                return stop;
            }
        }
    }

    /// Runs towards the goal until `work` is used up, and returns `None` if that comes first.
    ///
    /// A unit of work takes some ten nanoseconds. `fired` is told of every change: a rule, and how
    /// often in a row it fired.
    pub fn advance(
        &mut self,
        goal: Goal,
        work: &mut u64,
        fired: &mut dyn FnMut(RuleId, u64),
    ) -> Option<Stop> {
        let protocol = self.protocol.clone();
        let meetings = protocol.meetings();
        let cost = self.skipper.cost(meetings, &self.census);
        loop {
            if let Some(stop) = self.reached(goal.until) {
                return Some(stop);
            }
            if self.clock.next_event > goal.limit {
                self.clock.now = self.clock.now.max(goal.limit);
                return Some(Stop::Limit);
            }
            if *work == 0 {
                return None;
            }
            *work = work.saturating_sub(cost);
            let (clock, before) = (&mut self.clock, self.census.consensus());
            let rule = self.skipper.fire(meetings, &mut self.census, &mut clock.random);
            clock.now = clock.next_event;
            clock.next_event = clock.random.failures(self.skipper.chance()).saturating_add(clock.now + 1);
            if self.census.consensus() != before {
                clock.consensus_since = clock.now;
            }
            if !meetings.effect(rule).is_empty() {
                fired(rule, 1);
                if goal.until == Until::Change {
                    return Some(Stop::Limit);
                }
            }
        }
    }

    #[inline]
    fn reached(&mut self, until: Until) -> Option<Stop> {
        if until == Until::Limit {
            return None;
        }
        let consensus = self.census.consensus().filter(|_| until == Until::Stable);
        if self.skipper.is_silent(self.protocol.meetings(), &self.census) {
            return Some(if consensus.is_some() { Stop::Stable } else { Stop::Silent });
        }
        let (output, support) = (consensus?, self.census.support_hash);
        (self.tested_support.replace(support) != Some(support) && self.is_stable(output))
            .then_some(Stop::Stable)
    }

    fn is_stable(&mut self, output: bool) -> bool {
        const SLOTS: u64 = 256;
        self.open_supports.resize(SLOTS as usize, 0);
        let (at, support) = (&self.census.configuration, self.census.support_hash);
        let slot = &mut self.open_supports[(support % SLOTS) as usize];
        let closed = *slot != support && self.stability.closed(&self.protocol, at, output);
        if !closed {
            *slot = support;
        }
        let stable = closed || too_light(&self.protocol, at, output);
        self.tested_support.take_if(|_| stable);
        stable
    }
}
