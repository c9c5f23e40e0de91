//! The paper's protocols, and five classics to compare them with.

mod catalogue;
mod classics;
mod flock;
mod flock_binary;
mod flock_leaders;

pub use catalogue::{CATALOGUE, Entry, by_name};
pub use classics::{approximate_majority, broadcast, leader_election, remainder};
pub use flock::flock;
pub use flock_binary::flock_binary;
pub use flock_leaders::{flock_leaders, majority};

use crate::{Builder, Predicate, Protocol, Result, StateId};

/// size(n): the number of binary digits of n.
fn size(n: u128) -> usize {
    (u128::BITS - n.leading_zeros()) as usize
}

/// bits(n): the positions of the ones in n, ascending.
fn bits(n: u128) -> impl Iterator<Item = usize> {
    (0..size(n)).filter(move |i| n >> i & 1 == 1)
}

fn state(builder: &mut Builder, name: impl AsRef<str>, output: bool) -> Result<StateId> {
    let id = builder.state(name.as_ref())?;
    builder.set_output(id, output);
    Ok(id)
}

fn computing(builder: Builder, predicate: &str) -> Result<Protocol> {
    builder.build()?.with_predicate(Predicate::parse(predicate)?)
}
