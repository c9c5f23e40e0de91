use serde::{Deserialize, Serialize};
use starling_formats::{Problems, Scenario, run_file};

use crate::asking::{Context, NoProgress, Question};

/// The run as a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExportRun {
    pub scenario: Scenario,
}

impl Question for ExportRun {
    type Progress = NoProgress;
    type Answer = String;

    fn answer(self, _: Context<'_, NoProgress>) -> Result<String, Problems> {
        Ok(run_file::write(&self.scenario))
    }
}
