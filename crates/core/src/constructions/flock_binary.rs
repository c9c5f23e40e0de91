use super::{bits, computing, size, state};
use crate::notation::{subscript, superscript};
use crate::{Builder, Protocol, Result, StateId, limits};

/// x ≥ n with size(n) + 3 states: agents hold powers of two (the paper's leaderless construction).
///
/// For n ≤ 1 a lone agent must already say 1, so a single state does it.
pub fn flock_binary(n: u64) -> Result<Protocol> {
    limits::agents(n.into())?;
    let mut builder = Builder::new(format!("Binary flock of {n}"));
    let predicate = format!("x >= {n}");
    if n <= 1 {
        let only = state(&mut builder, n.to_string(), true)?;
        builder.rule("spread", &[only, only], &[only, only])?;
        builder.input("x", only)?;
        return computing(builder, &predicate);
    }
    let top = size(n.into());
    let zero = state(&mut builder, "0", false)?;
    let power: Vec<StateId> = (0..=top)
        .map(|i| state(&mut builder, format!("2{}", superscript(i)), false))
        .collect::<Result<_>>()?;
    let full = state(&mut builder, n.to_string(), true)?;

    for i in 0..top {
        let (halves, whole) = ([power[i], power[i]], [power[i + 1], zero]);
        builder.rule(format!("merge{}", subscript(i)), &halves, &whole)?;
        builder.rule(format!("split{}", subscript(i + 1)), &whole, &halves)?;
    }
    let mut digits: Vec<StateId> = bits(n.into()).map(|i| power[i]).collect();
    if digits.len() == 1 {
        // A rule needs two agents, and merging has left a 0 behind.
        digits.push(zero);
    }
    let mut result = vec![zero; digits.len()];
    result[0] = full;
    builder.rule("collect", &digits, &result)?;
    for q in (0..=full.index()).map(StateId::new) {
        builder.rule("spread", &[full, q], &[full, full])?;
    }
    builder.input("x", power[0])?;
    computing(builder, &predicate)
}
