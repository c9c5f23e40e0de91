use serde::{Deserialize, Serialize};
use starling_core::Protocol;
use starling_core::analysis::{Budget, Checker, Magnitude};
use starling_figures::numbers::from_log10;
use starling_formats::{Problem, Problems};

use crate::asking::{Context, Question, Searching};

/// How long does a random run take on this input?
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ExpectedTime {
    pub input: Vec<u64>,
    pub budget: Budget,
}

impl Question for ExpectedTime {
    type Progress = Searching;
    type Answer = Time;

    fn answer(self, context: Context<'_, Searching>) -> Result<Time, Problems> {
        let protocol = context.protocol()?;
        Ok(context.search(self.budget, |checker| Time::of(checker, protocol, &self.input))?)
    }
}

/// The expected interactions to a stable consensus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Time {
    Finite(Magnitude),
    Infinite,
    Unknown(String),
}

/// A round figure for what a browser simulates.
const INTERACTIONS_A_SECOND: f64 = 1e7;

impl Time {
    pub fn of(checker: Checker<'_>, protocol: &Protocol, input: &[u64]) -> Result<Self, Problem> {
        Ok(match checker.expected_time(protocol, &protocol.initial(input)?) {
            Ok(time) => time.map_or(Self::Infinite, Self::Finite),
            Err(exhausted) => Self::Unknown(exhausted.to_string()),
        })
    }

    /// For programs: a decimal with any exponent, or `infinite`.
    pub fn decimal(&self) -> Option<String> {
        match self {
            Self::Finite(time) => Some(time.to_string()),
            Self::Infinite => Some("infinite".to_owned()),
            Self::Unknown(_) => None,
        }
    }

    /// Whether it is known that nobody will watch a random run to its end.
    pub fn is_hopeless(&self) -> bool {
        matches!(self, Self::Finite(time) if time.to_f64() > 30.0 * INTERACTIONS_A_SECOND)
    }

    /// How long that is on a clock, if it is long enough to matter.
    pub fn on_the_clock(&self) -> Option<String> {
        const YEAR: f64 = 31_557_600.0;
        let Self::Finite(time) = self else { return None };
        let seconds = time.to_f64() / INTERACTIONS_A_SECOND;
        let units =
            [(YEAR, "years"), (86_400.0, "days"), (3_600.0, "hours"), (60.0, "minutes"), (1.0, "seconds")];
        let (length, unit) = units.into_iter().find(|unit| seconds >= 2.0 * unit.0)?;
        let amount = from_log10(time.log10() - (INTERACTIONS_A_SECOND * length).log10());
        let beyond = if seconds > 1.38e10 * YEAR { ", longer than the universe has lasted" } else { "" };
        Some(format!("{amount} {unit} at ten million interactions a second{beyond}"))
    }

    pub fn words(&self) -> String {
        match self {
            Self::Finite(time) if time.to_f64() == 0.0 => {
                "0 interactions: the start is already stable".to_owned()
            }
            Self::Finite(time) => {
                let clock = self.on_the_clock().map(|clock| format!(": {clock}")).unwrap_or_default();
                format!("{} interactions on average{clock}", from_log10(time.log10()))
            }
            Self::Infinite => "infinite: some runs never become stable".to_owned(),
            Self::Unknown(why) => format!("unknown: {why}"),
        }
    }
}
