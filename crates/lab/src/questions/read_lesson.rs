use serde::{Deserialize, Serialize};
use starling_core::analysis::Budget;
use starling_formats::Problems;

use crate::asking::{Context, Question, Searching};
use crate::lesson::{self, Block};

/// The blocks of a lesson, with its numbers worked out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReadLesson {
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
    pub budget: Budget,
}

impl Question for ReadLesson {
    type Progress = Searching;
    type Answer = Vec<Block>;

    fn answer(self, context: Context<'_, Searching>) -> Result<Vec<Block>, Problems> {
        Ok(context.search(self.budget, |checker| lesson::parse(&self.bytes, checker))?)
    }
}
