//! Which engine makes the next interactions. The choice depends on the counts alone, never on a clock.
//!
//! Costs are rough nanoseconds. Changing any of them changes large runs, and so [`ENGINE_VERSION`](super::ENGINE_VERSION).

use serde::{Deserialize, Serialize};

use super::PORTABLE_AGENTS;
use super::census::Census;
use super::skipping::Skipper;
use super::thinning::Thinner;
use crate::meetings::Meetings;
use crate::{Protocol, StateId};

/// One hypergeometric draw.
const DRAW: f64 = 65.0;
/// One agent that is matched by itself.
const AGENT: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Engine {
    Skipping,
    Thinning,
    Single,
    Batch,
}

impl Engine {
    /// Whether it advances by blocks, inside which the run has no configurations.
    pub fn makes_blocks(self) -> bool {
        matches!(self, Self::Single | Self::Batch)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct EngineChoice {
    pub engine: Engine,
    /// The interactions in a block of single steps or a batch.
    pub length: u64,
    /// The work of one event or block, in tens of nanoseconds.
    pub cost: u64,
    /// Events or blocks until the choice is made again.
    pub moves: u64,
    /// This many interactions can change something before the run could be silent. No block goes beyond
    /// that, so silence always comes under null skipping, at a known interaction.
    pub safe: u64,
}

/// Pairs of agents that could each change something, no agent in two. An interaction spoils two at most.
fn separate_pairs(meetings: &Meetings, census: &Census, occupied: &[StateId]) -> u64 {
    let (mut free, mut pairs) = (census.counts().to_vec(), 0);
    meetings.for_each_enabled(census.counts(), occupied, |meeting| {
        let needs = meetings.needs(meeting);
        let more = needs.iter().map(|&(state, need)| free[state.index()] >> (need - 1)).min().unwrap_or(0);
        needs.iter().for_each(|&(state, need)| free[state.index()] -= more * u64::from(need));
        pairs += more;
    });
    pairs
}

/// The cost of drawing and matching the agents of a batch. `shares` descend and add up to 1.
fn matching_cost(shares: &[f64], length: f64) -> f64 {
    let present: f64 = shares.iter().map(|share| (2.0 * length * share).min(1.0)).sum();
    let (mut cost, mut rest) = (100.0 + 8.0 * shares.len() as f64 + DRAW * (present - 1.0), 1.0);
    for (share, position) in shares.iter().zip(1..) {
        let (agents, later) = (2.0 * length * rest * rest, (present - f64::from(position)).max(0.0));
        if agents <= 8.0 * (later + 2.0) {
            return cost + AGENT * agents;
        }
        cost += DRAW * later;
        rest -= share;
    }
    cost
}

pub(super) fn choose(protocol: &Protocol, census: &Census, skipper: &Skipper) -> EngineChoice {
    let meetings = protocol.meetings();
    let event = skipper.cost(meetings, census);
    // Choosing takes time in proportion to the protocol, and must stay a small part of the whole.
    let patience = 20_000 + 100 * meetings.len() as u64 + 20 * census.counts().len() as u64;
    let mut best = EngineChoice {
        engine: Engine::Skipping,
        length: 1,
        cost: event,
        moves: patience / event + 1,
        safe: 0,
    };
    if census.agents <= PORTABLE_AGENTS || !meetings.pairwise {
        return best;
    }
    let (n, occupied): (f64, Vec<StateId>) = (census.agents as f64, census.occupied().collect());
    let mut shares: Vec<f64> =
        occupied.iter().map(|state| census.counts()[state.index()] as f64 / n).collect();
    shares.sort_by(|a, b| b.total_cmp(a));

    // A batch of length l has about 2l²/n collisions. It is cheapest where they cost as much as the rest.
    let depth: f64 = shares.iter().zip(0..).map(|(share, position)| share * f64::from(position)).sum();
    let (collision, mut length) = (60.0 + 4.0 * depth, n.sqrt());
    for _ in 0..2 {
        length = (n * matching_cost(&shares, length) / (2.0 * collision)).sqrt().min(n / 8.0);
    }
    let safe = separate_pairs(meetings, census, &occupied).saturating_sub(1) / 2;
    let mut least = skipper.chance() * 10.0 * event as f64;
    let thinner = Some(Thinner::new(protocol, census)).filter(Thinner::is_usable);
    if let Some(cost) = thinner.map(|thinner| thinner.cost(census, meetings)).filter(|&cost| cost < least) {
        (least, best) = (cost, EngineChoice { engine: Engine::Thinning, cost: 1, moves: patience, ..best });
    }
    for (engine, wanted) in [(Engine::Single, 4_096.0), (Engine::Batch, length)] {
        let length = wanted.min((safe / 2) as f64).floor();
        let block = match engine {
            Engine::Batch => matching_cost(&shares, length) + collision * 2.0 * length * length / n,
            _ => {
                3.0 * census.counts().len() as f64
                    + length * (25.0 + 7.0 * f64::from(census.counts().len().ilog2()))
            }
        };
        // Few separate pairs mean that the choice has to be made again soon.
        let choosing = patience as f64 / 10.0 * skipper.chance() / safe.max(1) as f64;
        if length >= 1.0 && block / length + choosing < least {
            least = block / length + choosing;
            let cost = block as u64 / 10 + 1;
            best = EngineChoice { engine, length: length as u64, cost, moves: patience / cost + 1, safe };
        }
    }
    best
}
