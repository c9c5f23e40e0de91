use super::{computing, state};
use crate::{Builder, Protocol, Result, StateId, limits};

/// x ≥ n with the n + 1 states 0 to n: agents pool their counts (the paper's first example).
pub fn flock(n: u64) -> Result<Protocol> {
    let states = u128::from(n) + 1;
    limits::within("states", states, limits::STATES)?;
    limits::within("rules", states * (states + 1) / 2, limits::RULES)?;
    let mut builder = Builder::new(format!("Flock of {n}"));
    for value in 0..=n {
        state(&mut builder, value.to_string(), value == n)?;
    }
    let q = |value: u64| StateId::new(value as usize);
    for a in 0..n {
        for b in a..n {
            builder.rule("add", &[q(a), q(b)], &[q(0), q(n.min(a + b))])?;
        }
    }
    for a in 0..=n {
        builder.rule("spread", &[q(a), q(n)], &[q(n), q(n)])?;
    }
    builder.input("x", q(n.min(1)))?;
    computing(builder, &format!("x >= {n}"))
}
