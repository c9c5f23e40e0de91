//! A piece of a run that a worker does for the page.

use serde::{Deserialize, Serialize};
use starling_core::{Protocol, RuleId, Simulation, Snapshot, Stop};
use starling_formats::Problem;

use crate::cursor::{Bounds, Stretch, Watcher};
use crate::history::push_thinned;
use crate::{Moment, Target};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Slice {
    pub(crate) snapshot: Snapshot,
    pub(crate) bounds: Bounds,
    pub(crate) target: Target,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sliced {
    pub(crate) samples: Vec<Moment>,
    pub(crate) end: Moment,
    pub(crate) stop: Option<Stop>,
}

impl Watcher for Vec<Moment> {
    fn listens(&self) -> bool {
        false
    }

    fn fired(&mut self, _: RuleId, _: u64) {}

    fn sample(&mut self, moment: Moment) {
        push_thinned(self, moment);
    }
}

impl Slice {
    /// Runs until the target, or until `more_time` says no. The clock decides only where to pause.
    pub fn run(&self, protocol: &Protocol, mut more_time: impl FnMut() -> bool) -> Result<Sliced, Problem> {
        let mut stretch =
            Stretch { simulation: Simulation::resume(protocol, &self.snapshot)?, bounds: self.bounds };
        let mut samples = Vec::new();
        loop {
            let stop = stretch.advance(self.target, &mut 50_000, &mut samples);
            if stop.is_some() || !more_time() {
                return Ok(Sliced { samples, end: stretch.moment(), stop });
            }
        }
    }
}
