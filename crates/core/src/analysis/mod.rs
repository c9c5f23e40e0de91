//! Exact answers: what every fair run does, how long a random run takes, and how to get there.
//!
//! ```
//! use starling_core::analysis::{Checker, Verdict};
//! use starling_core::constructions::flock_binary;
//!
//! let protocol = flock_binary(30)?;
//! let start = protocol.initial(&[30])?;
//! let checker = Checker::default();
//! assert_eq!(checker.check(&protocol, &start, Some(true)).verdict, Verdict::Output(true));
//! let time = checker.expected_time(&protocol, &start)?.ok_or("infinite")?;
//! assert!(time.log10() > 18.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attractor;
mod awareness;
pub mod bounds;
mod check;
mod components;
mod cover;
mod elimination;
mod explorer;
mod graph;
mod guide;
mod magnitude;
mod plan;
mod saturation;
mod store;
mod time;
mod vas;

pub use awareness::{Awareness, Obstacle};
pub use check::{Counterexample, Method, Report, Verdict};
pub(crate) use cover::least_covering;
pub use graph::Graph;
pub use magnitude::Magnitude;
pub(crate) use plan::Planner;
pub use plan::{Phase, Plan, Steps};
pub use saturation::Saturation;
pub use vas::Vas;

use crate::notation::grouped;

/// What one search may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Budget {
    /// Configurations held at once. Solving for an expected time may take 1,000 operations for each.
    pub configurations: usize,
    /// Memory in mebibytes, by an estimate that errs high.
    pub mebibytes: usize,
}

impl Budget {
    /// A budget of this many configurations and mebibytes.
    pub const fn new(configurations: usize, mebibytes: usize) -> Self {
        Self { configurations, mebibytes }
    }

    fn bytes(self) -> u64 {
        (self.mebibytes as u64).saturating_mul(1 << 20)
    }
}

impl Default for Budget {
    /// 5 million configurations in 2 GiB.
    fn default() -> Self {
        Self::new(5_000_000, 2_048)
    }
}

/// A budget ran out before there was an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the budget of {resource} ran out after {} configurations", grouped(*.configurations as u64))]
#[non_exhaustive]
pub struct Exhausted {
    /// How far the search got.
    pub configurations: usize,
    /// `configurations`, `memory`, `operations`, or `plan length`, which is fixed at 2 million entries.
    pub resource: &'static str,
}

/// Runs searches under a [`Budget`]. All of them respect rules that are switched off.
#[derive(Clone, Copy)]
pub struct Checker<'a> {
    budget: Budget,
    progress: &'a dyn Fn(&'static str, usize),
}

impl Default for Checker<'_> {
    fn default() -> Self {
        Self::new(Budget::default())
    }
}

impl<'a> Checker<'a> {
    /// A checker with this budget for each search.
    pub fn new(budget: Budget) -> Self {
        Self { budget, progress: &|_, _| {} }
    }

    /// Calls `progress` every few milliseconds with an activity and the configurations it has dealt with.
    pub fn with_progress(self, progress: &'a dyn Fn(&'static str, usize)) -> Self {
        Self { progress, ..self }
    }

    /// A first look that costs milliseconds, before cleverer methods are tried.
    fn with_small_budget(self) -> Self {
        Self {
            budget: Budget { configurations: self.budget.configurations.min(20_000), ..self.budget },
            ..self
        }
    }
}
