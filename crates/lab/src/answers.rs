//! The checker's results as plain data and plain words.

use serde::{Deserialize, Serialize};
use starling_core::analysis::{Checker, Exhausted, Magnitude, Obstacle, Plan, Saturation, Steps, Verdict};
use starling_core::notation::superscript;
use starling_core::{Protocol, StateId};
use starling_figures::numbers::{counted, from_log10, short};
use starling_formats::{Act, Problem};

use crate::input;

/// The verdict on one input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checked {
    pub input: Vec<u64>,
    pub verdict: Verdict,
    pub expected: Option<bool>,
    pub method: String,
    pub configurations: u64,
    pub fault: bool,
    /// The run, and whether it is a shortest one.
    pub counterexample: Option<(Steps, bool)>,
    pub exhausted: Option<String>,
}

impl Checked {
    pub fn of(checker: Checker<'_>, protocol: &Protocol, input: Vec<u64>) -> Result<Self, Problem> {
        let expected = protocol.expected(&input);
        let report = checker.check(protocol, &protocol.initial(&input)?, expected);
        Ok(Self {
            input,
            verdict: report.verdict,
            expected,
            method: report.method.to_string(),
            configurations: report.configurations as u64,
            fault: report.fault,
            counterexample: report.counterexample.map(|found| (found.steps, found.shortest)),
            exhausted: report.exhausted.map(|exhausted| exhausted.to_string()),
        })
    }

    /// Such as `1, as the predicate says`.
    pub fn finding(&self) -> String {
        match (self.verdict, self.expected.map(u8::from)) {
            (Verdict::Unknown, Some(expected)) if self.fault => {
                format!("unknown, but some fair run misses the predicate's {expected}")
            }
            (Verdict::Unknown, _) | (_, None) => self.verdict.to_string(),
            (_, Some(expected)) if self.fault => {
                format!("{}, but the predicate says {expected}", self.verdict)
            }
            _ => format!("{}, as the predicate says", self.verdict),
        }
    }

    /// How the verdict is known, or why it is not.
    pub fn grounds(&self) -> String {
        self.exhausted
            .clone()
            .unwrap_or_else(|| format!("{}, {}", self.method, counted(self.configurations, "configuration")))
    }
}

pub fn length(steps: &Steps) -> u128 {
    steps.iter().map(|step| u128::from(step.1)).sum()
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

pub fn acts(steps: &Steps, caption: &str) -> Vec<Act> {
    steps.iter().map(|&(rule, times)| Act::Fire { rule, times, phase: Some(caption.to_owned()) }).collect()
}

/// A guided run in phases.
pub type Phases = Vec<(String, Steps)>;

/// Why there is no guided run, in words.
pub fn phases(plan: Result<Option<Plan>, Exhausted>) -> Result<Phases, Problem> {
    match plan {
        Ok(Some(plan)) => {
            Ok(plan.phases.into_iter().map(|phase| (phase.caption.to_owned(), phase.steps)).collect())
        }
        Ok(None) => Err(Problem::new("no run from here reaches a stable consensus")),
        Err(exhausted) => Err(Problem::new(format!("no guided run was found: {exhausted}"))),
    }
}

/// A sentence, and runs that bear it out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub words: Vec<String>,
    /// Each with a caption and an input.
    pub runs: Vec<(String, Vec<u64>, Steps)>,
}

impl Finding {
    fn saying(words: impl Into<String>) -> Self {
        Self { words: vec![words.into()], runs: Vec::new() }
    }

    /// Whether a state can be covered and, without leaders, the saturation of the witness.
    pub fn cover(
        checker: Checker<'_>,
        protocol: &Protocol,
        input: Vec<u64>,
        state: StateId,
    ) -> Result<Self, Problem> {
        let (name, from) = (&protocol.state(state).name, input::spell(protocol, &input));
        let witness = match checker.cover(protocol, &protocol.initial(&input)?, state) {
            Ok(Some(witness)) => witness,
            Ok(None) => return Ok(Self::saying(format!("State {name} cannot be covered from {from}."))),
            Err(exhausted) => return Ok(Self::saying(format!("Unknown: {exhausted}."))),
        };
        let mut finding = Self::saying(format!(
            "State {name} can be covered from {from}, in {}.",
            counted(length(&witness), "step")
        ));
        let saturation =
            Saturation::of(protocol, &input, &witness).ok().filter(|found| !found.rules.is_empty());
        finding.runs.push(("witness".to_owned(), input, witness));
        if let Some(saturation) = saturation {
            let (c, m) = (saturation.base, saturation.rules.len());
            let size = format!("{c}{} = {}", superscript(m), from_log10(m as f64 * (c as f64).log10()));
            let run = saturation.run();
            let verdict =
                if run.is_ok() { "" } else { " That is past the limit on agents, so it cannot be played." };
            finding.words.push(format!(
                "Its saturation uses {} and {size} birds for each input, and ends with a bird in every state that the \
                 witness visits.{verdict}",
                counted(m as u64, "rule")
            ));
            finding.runs.extend(run.ok().map(|(input, steps)| ("saturation".to_owned(), input, steps)));
        }
        Ok(finding)
    }

    pub fn awareness(
        checker: Checker<'_>,
        protocol: &Protocol,
        inputs: &[Vec<u64>],
    ) -> Result<Self, Problem> {
        let starts: Vec<_> = inputs.iter().map(|input| protocol.initial(input)).collect::<Result<_, _>>()?;
        let found = match checker.awareness(protocol, &starts) {
            Ok(found) => found,
            Err(exhausted) => return Ok(Self::saying(format!("Unknown: {exhausted}."))),
        };
        let name = |state: &StateId| protocol.state(*state).name.as_str();
        let q1 = format!("Q₁ = {{{}}}", found.q1.iter().map(name).collect::<Vec<_>>().join(", "));
        let at = |position: usize| input::spell(protocol, &inputs[position]);
        let why = match found.obstacle {
            None if found.q1.is_empty() => {
                return Ok(Self::saying("None of these inputs is accepted, so Q₁ can be empty."));
            }
            None => {
                return Ok(Self::saying(format!(
                    "1-aware on these {}, with {q1}.",
                    counted(inputs.len() as u64, "input")
                )));
            }
            Some(Obstacle::IllSpecified(position)) => format!("it is ill-specified at {}", at(position)),
            Some(Obstacle::Rejected(state, position)) => {
                format!(
                    "it would need {q1}, but {} also occurs at {}, which is rejected",
                    name(&state),
                    at(position)
                )
            }
            Some(Obstacle::Initial(state) | Obstacle::Leader(state)) => {
                format!("it would need {q1}, but birds start in {}", name(&state))
            }
            Some(_) => format!("it would need {q1}"),
        };
        Ok(Self::saying(format!("Not 1-aware: {why}.")))
    }
}

/// The real numbers of states and leaders, each beside the paper's bound.
pub fn against_the_bound(protocol: &Protocol) -> Option<String> {
    let bound = protocol.size_bound()?;
    let states = protocol.lowered_states() as u64;
    Some(format!(
        "As a 2-way protocol: {} (the paper's bound is {}) and {} (its bound is {}).",
        counted(states, "state"),
        short(bound.states.floor()),
        counted(protocol.leader_count(), "leader"),
        short(bound.leaders.floor())
    ))
}
