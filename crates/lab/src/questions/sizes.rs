use serde::{Deserialize, Serialize};
use starling_figures::size::Family;
use starling_formats::Problems;

use crate::asking::{Context, NoProgress, Question};
use crate::sizes;

/// What does each construction need for these thresholds?
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sizes {
    pub thresholds: Vec<u64>,
}

impl Question for Sizes {
    type Progress = NoProgress;
    type Answer = Vec<Family>;

    fn answer(self, _: Context<'_, NoProgress>) -> Result<Vec<Family>, Problems> {
        Ok(sizes::families(&self.thresholds))
    }
}
