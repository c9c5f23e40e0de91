//! What a protocol offers to its pictures: a value for each state, its parts, and a measure of progress.

use crate::{Helper, Protocol, StateId};

/// One inequality, as a pair of scales.
#[derive(Clone, Debug)]
pub struct Scales {
    /// Such as `2x − y + 1`. The row holds if this is above 0.
    pub sum: String,
    /// The states that hold a part of it.
    pub weights: Vec<StateId>,
    /// By input state: what one of its agents will bring.
    pub brings: Vec<(StateId, i128)>,
}

/// One level of the Mayr–Meyer construction.
#[derive(Clone, Debug)]
pub struct Level {
    /// The letters s, f, c and q, which say where its loops are.
    pub control: Vec<StateId>,
    /// b₁ to b₄.
    pub counters: [StateId; 4],
}

#[derive(Clone, Debug, Default)]
pub enum Parts {
    #[default]
    Flock,
    Balances {
        rows: Vec<Scales>,
        reservoir: [StateId; 2],
    },
    /// From level 0 up.
    Loops {
        levels: Vec<Level>,
        blank: StateId,
    },
}

/// How to tell how near the flock is to turning.
#[derive(Clone, Debug, Default)]
pub enum Progress {
    #[default]
    Unknown,
    /// The largest value that an agent holds.
    LargestPile,
    /// The sum of the values of these states, as far as they are present.
    Digits(Vec<StateId>),
    /// How many of the leaders that start in this state have left it.
    Cancelled(StateId),
    /// The agents in this state.
    Letters(StateId),
    /// The weight on each pair of scales.
    Rows,
}

#[derive(Clone, Debug, Default)]
pub struct Portrait {
    /// By state. Empty if the agents hold no numbers.
    pub values: Vec<Option<i128>>,
    /// The state of an agent that knows the threshold to be reached.
    pub goal: Option<StateId>,
    pub parts: Parts,
    pub progress: Progress,
    /// The reading of `progress` at which the flock turns.
    pub turns_at: f64,
}

impl Portrait {
    pub fn value(&self, state: StateId) -> Option<i128> {
        self.values.get(state.index()).copied().flatten()
    }

    /// The goal is the lightest state with output 1, if every such state outweighs all others.
    pub(crate) fn of_values(protocol: &Protocol, values: Vec<Option<i128>>) -> Self {
        let with_output = |output: bool| {
            let states = protocol.state_ids().filter(move |&state| protocol.state(state).output == output);
            states.filter_map(|state| Some((values[state.index()]?, state)))
        };
        let goal = with_output(true)
            .min()
            .filter(|&(least, _)| least > 1 && with_output(false).all(|other| other.0 < least));
        let Some((threshold, goal)) = goal else { return Self { values, ..Self::default() } };
        Self {
            values,
            goal: Some(goal),
            progress: Progress::LargestPile,
            turns_at: threshold as f64,
            ..Self::default()
        }
    }

    /// From values that were given, or else from weights that no rule increases.
    fn found(protocol: &Protocol) -> Self {
        let given = &protocol.definition.values;
        if !given.is_empty() {
            let value = |state| given.get(&state).copied().map(i128::from);
            return Self::of_values(protocol, protocol.state_ids().map(value).collect());
        }
        let all_on = protocol.with_rules_off([]);
        let Some(weights) = all_on.weights(false) else { return Self::default() };
        let values: Vec<Option<i128>> =
            protocol.state_ids().map(|state| weights.of(state).map(i128::from)).collect();
        // Weights of 0 and 1 alone say no more than the states do.
        if values.iter().flatten().any(|&value| value > 1) {
            Self::of_values(protocol, values)
        } else {
            Self::default()
        }
    }
}

#[doc(hidden)]
impl Protocol {
    pub fn portrait(&self) -> &Portrait {
        self.definition.portrait.get_or_init(|| match (self.lowered_from(), &self.definition.construction) {
            (Some(source), _) => {
                let value = |state| source.portrait().value(self.stands_for(state));
                let has_values = !source.portrait().values.is_empty();
                Portrait {
                    values: self.state_ids().filter(|_| has_values).map(value).collect(),
                    ..source.portrait().clone()
                }
            }
            (None, Some(construction)) => construction.portrait(self),
            (None, None) => Portrait::found(self),
        })
    }

    /// The values that were given with [`Builder::set_value`](crate::Builder::set_value).
    pub fn given_values(&self) -> impl Iterator<Item = (StateId, i64)> {
        self.definition.values.iter().map(|(&state, &value)| (state, value))
    }

    /// The state whose value and output an agent in a gadget's helper state has. Any other state stands for itself.
    pub fn stands_for(&self, state: StateId) -> StateId {
        let (Some((gadget, helper)), Some(source)) = (self.helper(state), self.lowered_from()) else {
            return state;
        };
        let rule = source.rule(gadget.source);
        match helper {
            Helper::Disabled(i) | Helper::Active(i) => rule.pre[i - 1],
            Helper::Backward(i) => rule.post[i - 1],
        }
    }

    /// The same agents with every open gadget undone or finished. A state may come several times.
    pub fn with_gadgets_closed(&self, occupied: impl Iterator<Item = (StateId, u64)>) -> Vec<(StateId, u64)> {
        let mut closed = Vec::new();
        for (state, count) in occupied {
            let (Some((gadget, helper)), Some(source)) = (self.helper(state), self.lowered_from()) else {
                closed.push((state, count));
                continue;
            };
            // The agent that moves stands for all that its gadget has collected.
            let rule = source.rule(gadget.source);
            let held = match helper {
                Helper::Disabled(_) => &[][..],
                Helper::Active(i) => &rule.pre[..i],
                Helper::Backward(i) => &rule.post[..i],
            };
            closed.extend(held.iter().map(|&state| (state, count)));
        }
        closed
    }
}
