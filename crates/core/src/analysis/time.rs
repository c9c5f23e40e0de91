use super::elimination::{Equation, solve};
use super::explorer::Visit;
use super::graph::only_output;
use super::store::Node;
use super::{Checker, Exhausted, Magnitude};
use crate::{Configuration, Protocol};

const OPERATIONS_PER_CONFIGURATION: u64 = 1_000;
/// A move, its entry among the sources, and room to grow.
const BYTES_PER_MOVE: u64 = 56;

impl Checker<'_> {
    /// The expected number of interactions until a random run from `start` is a stable consensus.
    ///
    /// `None` means infinite: with some probability that never happens.
    pub fn expected_time(
        self,
        protocol: &Protocol,
        start: &Configuration,
    ) -> Result<Option<Magnitude>, Exhausted> {
        if start.proved_stable(protocol).is_some() {
            return Ok(Some(Magnitude::ZERO));
        }
        let (graph, exhausted) = self.partial_graph(protocol, start);
        if graph.bottoms().any(|(_, kinds)| only_output(kinds).is_none()) {
            return Ok(None);
        }
        exhausted.map_or(Ok(()), Err)?;

        let (meetings, agents, mut visit) = (protocol.meetings(), start.agents(), Visit::new(protocol));
        let mut times = vec![Magnitude::ZERO; graph.node_count()];
        let (mut operations, mut reported, mut solved) = (0u64, 0, 0);
        let component = |node: Node| graph.component[node as usize];
        for members in graph.sinks_first().chunk_by(|&a, &b| component(a) == component(b)) {
            if graph.stable(members[0] as usize).is_some() {
                continue;
            }
            let mut spend = |done: usize, held: usize, removed: usize| {
                operations += done as u64;
                if operations > reported + 2_000_000 {
                    reported = operations;
                    self.report("solved", solved + removed)?;
                }
                let resource =
                    if operations / OPERATIONS_PER_CONFIGURATION > self.budget.configurations as u64 {
                        "operations"
                    } else if graph.bytes() + BYTES_PER_MOVE * held as u64 > self.budget.bytes() {
                        "memory"
                    } else {
                        return Ok(());
                    };
                Err(Exhausted { configurations: graph.node_count(), resource })
            };
            let (mut equations, mut held) = (Vec::new(), 0);
            for &node in members {
                visit.open(meetings, &graph.packed, node);
                let mut equation =
                    Equation { moves: Vec::new(), exit: Magnitude::ZERO, cost: Magnitude::new(1.0) };
                for (&(meeting, _), &next) in visit.moves.iter().zip(graph.edges_from(node)) {
                    let factors = meetings.factors_of_rule(meeting, &visit.counts, agents);
                    let chance =
                        factors.fold(Magnitude::new(1.0), |chance, factor| chance * Magnitude::new(factor));
                    if let Ok(position) = members.binary_search(&next) {
                        equation.moves.push((position as u32, chance));
                    } else {
                        equation.exit = equation.exit + chance;
                        equation.cost = equation.cost + chance * times[next as usize];
                    }
                }
                equation.moves.sort_by_key(|step| step.0);
                let sum = |same: &[(u32, Magnitude)]| {
                    (same[0].0, same.iter().fold(Magnitude::ZERO, |sum, step| sum + step.1))
                };
                equation.moves = equation.moves.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
                held += equation.moves.len() + 2;
                spend(10 * visit.moves.len(), held, 0)?;
                equations.push(equation);
            }
            let found =
                if let [only] = &equations[..] { vec![only.solve(&[])] } else { solve(equations, spend)? };
            members.iter().zip(found).for_each(|(&node, time)| times[node as usize] = time);
            solved += members.len();
        }
        Ok(Some(times[0]))
    }
}
