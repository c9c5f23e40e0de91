use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use starling_core::{Goal, Protocol, Stop, limits};
use starling_figures::numbers::counted;
use starling_formats::Scenario;
use starling_lab::questions::{Guidance, Guide};
use starling_lab::trial::{Trial, interactions_in};

use super::{Options, Scheduler, Until};
use crate::{Outcome, output};

/// What every trial does.
pub struct Schedule<'a> {
    options: &'a Options,
    until: Option<Until>,
    limit: u128,
    pub default_limit: Option<u128>,
    guide_after: u128,
}

impl<'a> Schedule<'a> {
    pub fn new(options: &'a Options, agents: u64) -> Result<Self> {
        let number = |flag: &str, text: &Option<String>| {
            text.as_ref().map(|text| Scenario::parse_interactions(flag, text)).transpose()
        };
        let limit = number("--interactions", &options.interactions)?
            .or(options.time.map(|time| interactions_in(time, agents)));
        let (guided, open_ended) =
            (options.scheduler == Scheduler::Guided, options.until.is_none() && limit.is_none());
        ensure!(guided || options.guide_after.is_none(), "--guide-after needs --scheduler guided");
        let default_limit = (open_ended && !guided).then_some((1_000 * u128::from(agents)).max(200_000_000));
        Ok(Self {
            options,
            until: options.until.or(open_ended.then_some(Until::Stable)),
            limit: limit.or(default_limit).unwrap_or(u128::MAX).min(limits::INTERACTIONS),
            default_limit,
            guide_after: number("--guide-after", &options.guide_after)?.unwrap_or(0),
        })
    }

    /// Says whether the guide's budget ran out.
    pub fn run(&self, protocol: &Protocol, trial: &mut Trial, bar: &ProgressBar) -> Result<Outcome> {
        let progress = |at: u128| bar.set_message(counted(at, "interaction"));
        if self.options.scheduler == Scheduler::Guided {
            trial.chance(protocol, Goal::interactions(self.guide_after.min(self.limit)), &progress)?;
            let question =
                Guide { occupied: trial.end.occupied().collect(), budget: self.options.limits.budget() };
            let guidance = output::ask(question, protocol, bar)?;
            let outcome =
                if matches!(guidance, Guidance::Unknown(_)) { Outcome::Exhausted } else { Outcome::Done };
            match guidance.phases() {
                Ok(phases) => trial.follow(protocol, &phases, self.limit)?,
                Err(problem) => {
                    output::remark("note", problem);
                    trial.stop = if trial.end.is_silent(protocol) { Stop::Silent } else { Stop::Limit };
                    return Ok(outcome);
                }
            }
            if self.until == Some(Until::Stable) {
                return Ok(Outcome::Done);
            }
        }
        let rest = self.limit - trial.interactions;
        let goal = match self.until {
            None => Goal::interactions(rest),
            Some(Until::Stable) => Goal::STABLE.within(rest),
            Some(Until::Silent) => Goal::SILENT.within(rest),
        };
        trial.chance(protocol, goal, &progress)?;
        Ok(Outcome::Done)
    }
}
