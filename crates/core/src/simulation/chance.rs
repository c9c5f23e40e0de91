//! The chance of a rule. An interaction picks an arity, then that many distinct agents, then one of the rules for
//! their states, each uniformly. The engines and the expected time all take that law from here.
//!
//! Seeds in links depend on the order of the arithmetic in this file.

use super::hypergeometric::binomial;
use super::random::Random;
use crate::meetings::{MeetingId, Meetings};
use crate::{RuleId, StateId};

/// The ways to draw two agents, in order.
pub(super) fn ordered_pairs(agents: u64) -> f64 {
    (agents as f64 * (agents - 1) as f64).max(1.0)
}

/// In how many orders the agents of a 2-way meeting can be drawn.
pub(super) fn orders(a: StateId, b: StateId) -> f64 {
    if a == b { 1.0 } else { 2.0 }
}

impl Meetings {
    /// The chance that an interaction draws one given ordered pair of agents.
    pub(super) fn chance_of_pair(&self, agents: u64) -> f64 {
        1.0 / (ordered_pairs(agents) * self.arities.max(1) as f64)
    }

    /// The chance of each of a meeting's rules, once its agents are drawn.
    pub(super) fn share_of_rule(&self, meeting: MeetingId) -> f64 {
        1.0 / self.alternatives(meeting).len() as f64
    }

    /// One factor an agent, whose product is the chance that the agents drawn make this meeting.
    /// Every partial product is a probability, so none overflows.
    pub(super) fn factors_of_draw(
        &self,
        meeting: MeetingId,
        counts: &[u64],
        agents: u64,
    ) -> impl Iterator<Item = f64> {
        let draws = self
            .needs(meeting)
            .iter()
            .flat_map(|&(state, need)| (0..u64::from(need)).map(move |i| (state, i)));
        draws.zip(0u64..).map(move |((state, same), drawn)| {
            let share = counts[state.index()].saturating_sub(same) as f64 / (agents - drawn) as f64;
            share * (drawn + 1) as f64 / (same + 1) as f64
        })
    }

    /// Factors whose product is the chance that an interaction fires one given rule of this meeting.
    pub(crate) fn factors_of_rule(
        &self,
        meeting: MeetingId,
        counts: &[u64],
        agents: u64,
    ) -> impl Iterator<Item = f64> {
        let picked = self.share_of_rule(meeting) / self.arities as f64;
        std::iter::once(picked).chain(self.factors_of_draw(meeting, counts, agents))
    }

    #[inline]
    pub(super) fn pick_rule(&self, meeting: MeetingId, random: &mut Random) -> RuleId {
        random.pick(self.alternatives(meeting))
    }

    /// Shares out `times` such meetings among their rules. A rule may come more than once.
    #[inline]
    pub(super) fn share_out(&self, meeting: MeetingId, times: u64) -> Shares<'_> {
        Shares { rules: self.alternatives(meeting), times }
    }
}

/// Meetings that have no rule yet, and the rules that may still get them.
pub(super) struct Shares<'a> {
    rules: &'a [RuleId],
    times: u64,
}

impl Shares<'_> {
    /// A rule, and how often it fires.
    #[inline]
    pub fn next(&mut self, random: &mut Random) -> Option<(RuleId, u64)> {
        let (rules, times) = (self.rules, self.times);
        let (rule, share) = match rules {
            _ if times == 0 => return None,
            [only] => (*only, times),
            [first, others @ ..] if times > 8 * rules.len() as u64 => {
                self.rules = others;
                (*first, binomial(random, times, rules.len() as u64))
            }
            _ => (random.pick(rules), 1),
        };
        self.times -= share;
        Some((rule, share))
    }
}
