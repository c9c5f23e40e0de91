//! What the page asks of a worker. Cancelling is done by ending the worker.

use serde::{Deserialize, Serialize};
use starling_core::analysis::{Budget, Checker};
use starling_core::{Configuration, Protocol, RuleId, StateId};
use starling_figures::numbers::counted;
use starling_formats::{Document, Problem, Problems, ProtocolSpec, Scenario, Source};

use crate::answers::{Checked, Finding, Phases, Time, phases};
use crate::export::{self, Format};
use crate::input::{self, Ranges};
use crate::lesson::{self, Attempt, Block};
use crate::sweep::Sampled;
use crate::{Slice, Sliced, sizes};
use starling_figures::size::Family;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    /// The protocol, unless it is that of the last request.
    pub spec: Option<ProtocolSpec>,
    pub rules_off: Vec<RuleId>,
    pub job: Job,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    /// Up to this many pieces: `Slicing`, and at last `Sliced`.
    Slice(Slice, u8),
    /// One `Checked` for each input, then `Done`.
    Check(Ranges, Budget),
    Time(Vec<u64>, Budget),
    /// `Checked`, then `Time`.
    Outlook(Vec<u64>, Budget),
    Stable(Vec<(StateId, u64)>, Budget),
    Guide(Vec<(StateId, u64)>, Budget),
    Cover(Vec<u64>, StateId, Budget),
    Awareness(Ranges, Budget),
    /// `Checked`, then `Sampled`.
    Sample {
        input: Vec<u64>,
        budget: Budget,
        seed: u64,
        trials: u64,
        times: Vec<f64>,
    },
    /// A protocol or run file, in any format.
    Read(#[serde(with = "serde_bytes")] Vec<u8>),
    Export(Format, Vec<u64>),
    ExportRun(Scenario),
    Sizes(Vec<u64>),
    Lesson(#[serde(with = "serde_bytes")] Vec<u8>, Budget),
    Judge(Attempt, Budget),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Progress(String),
    Failed(Problems),
    Done,
    Slicing(Sliced),
    Sliced(Sliced),
    Checked(Checked),
    Time(Time),
    Stable(bool),
    Guided(Phases),
    Found(Finding),
    /// `converted` unless the file was in the text form.
    Read {
        scenario: Scenario,
        warnings: Vec<Problem>,
        converted: bool,
    },
    File(String),
    Sampled(Sampled),
    Sizes(Vec<Family>),
    Lesson(Vec<Block>),
    Judged(bool, String),
}

impl Reply {
    /// Whether this reply ends its job.
    pub fn is_last(&self) -> bool {
        !matches!(self, Self::Progress(_) | Self::Checked(_) | Self::Slicing(_))
    }
}

/// What a worker provides.
pub trait Host {
    fn milliseconds(&self) -> f64;
    fn send(&self, reply: Reply);
}

/// Short enough that the page has something new for every frame.
const PIECE_MILLISECONDS: f64 = 14.0;

/// Keeps the last protocol, since building one can take longer than a slice.
#[derive(Default)]
pub struct Runner {
    protocol: Option<Protocol>,
}

impl Runner {
    pub fn serve(&mut self, request: Request, host: &dyn Host) {
        host.send(self.perform(request, host).unwrap_or_else(Reply::Failed));
    }

    fn perform(&mut self, request: Request, host: &dyn Host) -> Result<Reply, Problems> {
        if let Some(spec) = request.spec {
            self.protocol = None;
            self.protocol = Some(spec.build()?.protocol);
        }
        self.protocol = self.protocol.as_ref().map(|protocol| protocol.with_rules_off(request.rules_off));
        let protocol = || self.protocol.as_ref().ok_or_else(|| Problem::new("the worker has no protocol"));
        let began = host.milliseconds();
        let reported = std::cell::Cell::new(began);
        let progress = |activity: &'static str, configurations: usize| {
            if host.milliseconds() > reported.get() + 80.0 {
                reported.set(host.milliseconds());
                host.send(Reply::Progress(format!(
                    "{} {activity}",
                    counted(configurations as u64, "configuration")
                )));
            }
        };
        let checker = |budget: Budget| Checker::new(budget).with_progress(&progress);
        Ok(match request.job {
            Job::Check(ranges, budget) => {
                for input in ranges.inputs() {
                    host.send(Reply::Checked(Checked::of(checker(budget), protocol()?, input)?));
                }
                Reply::Done
            }
            Job::Time(input, budget) => Reply::Time(Time::of(checker(budget), protocol()?, &input)?),
            Job::Outlook(input, budget) => {
                host.send(Reply::Checked(Checked::of(checker(budget), protocol()?, input.clone())?));
                Reply::Time(Time::of(checker(budget), protocol()?, &input)?)
            }
            Job::Stable(occupied, budget) => {
                let output =
                    checker(budget).stable_output(protocol()?, &Configuration::new(protocol()?, occupied)?);
                Reply::Stable(output.is_ok_and(|output| output.is_some()))
            }
            Job::Guide(occupied, budget) => Reply::Guided(phases(
                checker(budget).guide(protocol()?, &Configuration::new(protocol()?, occupied)?),
            )?),
            Job::Cover(input, state, budget) => {
                Reply::Found(Finding::cover(checker(budget), protocol()?, input, state)?)
            }
            Job::Awareness(ranges, budget) => Reply::Found(Finding::awareness(
                checker(budget),
                protocol()?,
                &ranges.inputs().collect::<Vec<_>>(),
            )?),
            Job::Sample { input, budget, seed, trials, times } => {
                let (protocol, start) = (protocol()?, protocol()?.initial(&input)?);
                host.send(Reply::Checked(Checked::of(Checker::new(budget), protocol, input)?));
                let runs = (0..trials).map(|i| Sampled::run(protocol, &start, seed.wrapping_add(i), &times));
                Reply::Sampled(runs.fold(Sampled::default(), Sampled::join))
            }
            Job::Read(bytes) => {
                let Document { protocol, start, warnings, text, run } = starling_formats::read(&bytes)?;
                let counts = input::by_position(&protocol, &start, 0)?;
                let converted = text.is_none();
                let source = || {
                    Source::Text(
                        text.unwrap_or_else(|| starling_formats::text::write(&protocol, Some(&counts))),
                    )
                };
                let scenario = run.unwrap_or_else(|| Scenario {
                    input: start,
                    ..Scenario::new(ProtocolSpec { source: source(), lower: false })
                });
                Reply::Read { scenario, warnings, converted }
            }
            Job::Export(format, input) => Reply::File(export::protocol(protocol()?, Some(&input), format)?),
            Job::ExportRun(scenario) => Reply::File(starling_formats::run_file::write(&scenario)),
            Job::Sizes(thresholds) => Reply::Sizes(sizes::families(&thresholds)),
            Job::Lesson(bytes, budget) => Reply::Lesson(lesson::parse(&bytes, checker(budget))?),
            Job::Judge(attempt, budget) => {
                let (solved, why) = lesson::judge(&attempt, protocol()?, checker(budget))?;
                Reply::Judged(solved, why)
            }
            Job::Slice(slice, pieces) => run_slice(&slice, pieces, protocol()?, host)?,
        })
    }
}

/// Several pieces in a row, so that the run does not wait for a page that is busy drawing.
fn run_slice(slice: &Slice, pieces: u8, protocol: &Protocol, host: &dyn Host) -> Result<Reply, Problem> {
    let mut due = host.milliseconds() + PIECE_MILLISECONDS;
    let mut next = slice.pieces(protocol, || {
        let now = host.milliseconds();
        (now >= due).then(|| due = now + PIECE_MILLISECONDS).is_some()
    })?;
    for _ in 1..pieces {
        match next() {
            last @ Sliced { stop: Some(_), .. } => return Ok(Reply::Sliced(last)),
            piece => host.send(Reply::Slicing(piece)),
        }
    }
    Ok(Reply::Sliced(next()))
}
