use serde::{Deserialize, Serialize};
use starling_core::analysis::Budget;
use starling_core::{Configuration, StateId};
use starling_formats::Problems;

use crate::asking::{Context, Question, Searching};

/// Is this configuration known to be a stable consensus?
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stability {
    pub occupied: Vec<(StateId, u64)>,
    pub budget: Budget,
}

impl Question for Stability {
    type Progress = Searching;
    type Answer = bool;

    fn answer(self, context: Context<'_, Searching>) -> Result<bool, Problems> {
        let protocol = context.protocol()?;
        let at = Configuration::new(protocol, self.occupied)?;
        let output = context.search(self.budget, |checker| checker.stable_output(protocol, &at));
        Ok(matches!(output, Ok(Some(_))))
    }
}
