//! The gadget of a lowered rule, as a U: forth runs right along the top, success turns, back returns below.
//! Each dᵢ hangs between the forth that makes it and the back that frees it, so a stage has one crossing.

use starling_core::{Gadget, Protocol, RuleId, StateId};

use super::{Arc, Element, Net};
use crate::Label;

const COLUMN: f64 = 62.0;
const MARGIN: f64 = 40.0;
/// The heights of forth, the places, undo, back, and the released agents.
const ROWS: [f64; 5] = [32.0, 94.0, 156.0, 222.0, 284.0];
/// More stages than this would make a picture too wide for a canvas.
const MOST_STAGES: usize = 24;

impl Net {
    /// The gadget, or for a very wide rule the stages around the one of `near`.
    pub fn gadget(protocol: &Protocol, gadget: &Gadget, near: usize) -> Self {
        let source = protocol.lowered_from().unwrap_or(protocol);
        let rule = source.rule(gadget.source);
        let k = rule.arity();
        let first = near.saturating_sub(MOST_STAGES / 2).min((k - 2).saturating_sub(MOST_STAGES)) + 1;
        let last = (first + MOST_STAGES - 1).min(k - 2);
        let mut net = Self::default();
        let at = |column: f64, row: usize| (MARGIN + column * COLUMN, ROWS[row]);
        let place = |net: &mut Self, state: StateId, column: f64, row: usize| {
            net.add(Element::State(state), &protocol.state(state).name, at(column, row))
        };
        let transition =
            |net: &mut Self, id: RuleId, column: f64, row: usize, pre: [usize; 2], post: [usize; 2]| {
                // The gadget's number is the same on all its rules, so the picture does without.
                let name = protocol.rule(id).name.split('⁽').next().unwrap_or_default();
                let node = net.add(Element::Rule(id), name, at(column, row));
                net.arcs.extend(pre.map(|from| Arc { from, to: node, weight: 1 }));
                net.arcs.extend(post.map(|to| Arc { from: node, to, weight: 1 }));
            };
        let mut a = place(&mut net, if first == 1 { rule.pre[0] } else { gadget.active[first - 2] }, 0.0, 1);
        let mut b =
            place(&mut net, if first == 1 { rule.post[0] } else { gadget.backward[first - 2] }, 0.5, 3);
        let mut left = 0.0;
        for i in first..=last {
            let q = place(&mut net, rule.pre[i], left + 1.0, 1);
            let d = place(&mut net, gadget.disabled[i - 1], left + 2.0, 1);
            let next_a = place(&mut net, gadget.active[i - 1], left + 3.0, 1);
            let next_b = place(&mut net, gadget.backward[i - 1], left + 3.2, 3);
            let r = place(&mut net, rule.post[i], left + 2.0, 4);
            transition(&mut net, gadget.forth[i - 1], left + 1.5, 0, [a, q], [d, next_a]);
            transition(&mut net, gadget.undo[i - 1], left + 1.0, 2, [d, next_a], [a, q]);
            transition(&mut net, gadget.back[i - 1], left + 2.0, 3, [d, next_b], [b, r]);
            (a, b, left) = (next_a, next_b, left + 3.0);
        }
        let spelled = Label::shorten(&source.spell(gadget.source), 90);
        net.note = format!("The gadget for {spelled}.");
        if last == k - 2 {
            let q = place(&mut net, rule.pre[k - 1], left + 1.3, 1);
            let r = place(&mut net, rule.post[k - 1], left + 1.3, 4);
            transition(&mut net, gadget.success, left + 1.3, 2, [a, q], [b, r]);
        }
        if last - first + 1 < k - 2 {
            net.note += &format!(" Only stages {first} to {last} of {} are shown.", k - 2);
        }
        let elements: Vec<Element> = net.nodes.iter().map(|node| node.element).collect();
        for node in &mut net.nodes {
            node.repeated = elements.iter().filter(|&&element| element == node.element).count() > 1;
        }
        if net.nodes.iter().any(|node| node.repeated) {
            net.note += " A double ring marks a state drawn more than once; its copies share their tokens.";
        }
        net.size = (2.0 * MARGIN + (left + 1.7) * COLUMN, ROWS[4] + 26.0);
        net.place_names();
        net
    }
}
