//! Which part of a protocol to draw.

use std::collections::BTreeMap;

use starling_core::{Helper, Protocol, Role, Rule, RuleId, StateId};

use super::{Arc, Element, Net, anneal};
use crate::numbers::counted;
use crate::{Label, Point};

const CELL: Point = (62.0, 56.0);
const MARGIN: Point = (44.0, 36.0);
/// Above this many nodes no layout is readable, and a plain grid is as good as any.
const ANNEALED_NODES: usize = 90;

fn states_of(rule: &Rule) -> impl Iterator<Item = StateId> {
    rule.pre.iter().chain(&rule.post).copied()
}

impl Net {
    /// Every state and rule.
    pub fn whole(protocol: &Protocol) -> Self {
        let rules: Vec<RuleId> = (0..protocol.rules().len()).map(RuleId::new).collect();
        Self::of(protocol, protocol.state_ids().collect(), &rules)
    }

    /// The gadget that an element belongs to.
    pub fn gadget_of(protocol: &Protocol, element: Element) -> Option<Self> {
        let (gadget, stage) = match element {
            Element::Rule(rule) => protocol.role(rule).map(|(gadget, role)| match role {
                Role::Forth(i) | Role::Undo(i) | Role::Back(i) => (gadget, i),
                Role::Success => (gadget, gadget.forth.len()),
            })?,
            Element::State(state) => protocol
                .helper(state)
                .map(|(gadget, Helper::Active(i) | Helper::Disabled(i) | Helper::Backward(i))| (gadget, i))?,
        };
        Some(Self::gadget(protocol, gadget, stage))
    }

    /// Whether [`readable`](Self::readable) shows the whole net.
    pub fn is_readable(protocol: &Protocol, most: usize) -> bool {
        protocol.states().len() <= most
            && protocol.rules().iter().filter(|rule| !rule.is_silent()).nth(most).is_none()
    }

    /// The rules that change something: all of them if there are at most `most`, and else a
    /// neighbourhood of `centre`, or of the first input.
    pub fn readable(protocol: &Protocol, centre: Option<Element>, most: usize) -> Self {
        let all = protocol.rules().iter().enumerate().map(|(index, rule)| (RuleId::new(index), rule));
        let changing = || all.clone().filter(|(_, rule)| !rule.is_silent());
        let total = changing().count();
        if Self::is_readable(protocol, most) {
            let rules: Vec<RuleId> = changing().map(|(id, _)| id).collect();
            let mut net = Self::of(protocol, protocol.state_ids().collect(), &rules);
            let silent =
                if total < protocol.rules().len() { ", less the rules that change nothing" } else { "" };
            net.note = format!("The whole net{silent}.");
            return net;
        }
        let first = protocol.inputs().first().map_or(StateId::new(0), |input| input.state);
        let (mut states, mut rules, around) = match centre.unwrap_or(Element::State(first)) {
            Element::State(state) => {
                (vec![state], Vec::new(), format!("state {}", protocol.state(state).name))
            }
            Element::Rule(rule) => {
                (states_of(protocol.rule(rule)).collect(), vec![rule], protocol.spell(rule))
            }
        };
        states.sort_unstable();
        states.dedup();
        let touches = |rule: &Rule| states_of(rule).any(|state| states.binary_search(&state).is_ok());
        let near = changing().filter(|(id, rule)| !rules.contains(id) && rule.arity() <= 8 && touches(rule));
        // Rules whose agents are there from the start come first: they are the ones that can be tried.
        let mut initial: Vec<StateId> =
            protocol.inputs().iter().map(|i| i.state).chain(protocol.leaders().iter().map(|l| l.0)).collect();
        initial.sort_unstable();
        let mut near: Vec<(RuleId, &Rule)> = near.take(2_000).collect();
        near.sort_by_key(|(_, rule)| {
            rule.pre
                .iter()
                .filter(|s| initial.binary_search(s).is_err() && states.binary_search(s).is_err())
                .count()
        });
        let mut agents = 0;
        for (id, rule) in near {
            agents += rule.arity();
            rules.extend((agents <= most * 3 / 4).then_some(id));
        }
        let mut net = Self::of(protocol, states, &rules);
        net.note = format!(
            "Too large to draw whole: {} of {} around {}.",
            rules.len(),
            counted(total as u64, "rule"),
            Label::shorten(&around, 60)
        );
        net
    }

    fn of(protocol: &Protocol, mut states: Vec<StateId>, rules: &[RuleId]) -> Self {
        states.extend(rules.iter().flat_map(|&rule| states_of(protocol.rule(rule))));
        states.sort_unstable();
        states.dedup();
        let mut net = Self::default();
        for &state in &states {
            net.add(Element::State(state), &protocol.state(state).name, (0.0, 0.0));
        }
        for &id in rules {
            let rule = protocol.rule(id);
            // A name that many rules share tells none of them apart.
            let shared = rules.len() <= ANNEALED_NODES
                && rules.iter().filter(|&&r| protocol.rule(r).name == rule.name).count() > 3;
            let node = net.add(Element::Rule(id), if shared { "" } else { &rule.name }, (0.0, 0.0));
            let place = |state: &StateId| states.partition_point(|other| other < state);
            let mut weights = BTreeMap::<(usize, usize), usize>::new();
            let ends =
                rule.pre.iter().map(|s| (place(s), node)).chain(rule.post.iter().map(|s| (node, place(s))));
            ends.for_each(|ends| *weights.entry(ends).or_default() += 1);
            net.arcs.extend(weights.into_iter().map(|((from, to), weight)| Arc { from, to, weight }));
        }
        net.arrange();
        net
    }

    fn arrange(&mut self) {
        let small = self.nodes.len() <= ANNEALED_NODES;
        let cells = self.nodes.len() as f64 * if small { 2.0 } else { 1.0 };
        let columns = (cells.sqrt() * 1.05).ceil().max(2.0) as usize;
        let rows = (cells / columns as f64).ceil() as usize;
        let cells = if small {
            anneal::arrange(self.nodes.len(), &self.arcs, columns, rows)
        } else {
            (0..self.nodes.len()).map(|i| ((i % columns) as i32, (i / columns) as i32)).collect()
        };
        let least =
            cells.iter().fold((i32::MAX, i32::MAX), |least, cell| (least.0.min(cell.0), least.1.min(cell.1)));
        for (node, (column, row)) in self.nodes.iter_mut().zip(cells) {
            node.at = (
                MARGIN.0 + f64::from(column - least.0) * CELL.0,
                MARGIN.1 + f64::from(row - least.1) * CELL.1,
            );
            node.name_at = (node.at.0, node.at.1 - node.radius() - 9.0);
            self.size = (self.size.0.max(node.at.0 + MARGIN.0), self.size.1.max(node.at.1 + MARGIN.1));
        }
        if small {
            self.place_names();
        }
    }
}
