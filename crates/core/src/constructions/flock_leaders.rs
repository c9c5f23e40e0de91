use super::{computing, state};
use crate::{Builder, Protocol, Result, StateId};

/// The four states and rules that both protocols share, with x as an input. Also returns y.
fn duel(title: String) -> Result<(Builder, StateId)> {
    let mut builder = Builder::new(title);
    let x = state(&mut builder, "x", true)?;
    let y = state(&mut builder, "y", false)?;
    let x_bar = state(&mut builder, "x\u{304}", true)?;
    let y_bar = state(&mut builder, "\u{233}", false)?;
    builder.rule("cancel", &[x, y], &[x_bar, y_bar])?;
    builder.rule("convert", &[x, y_bar], &[x, x_bar])?;
    builder.rule("convert", &[y, x_bar], &[y, y_bar])?;
    builder.rule("tie", &[x_bar, y_bar], &[x_bar, x_bar])?;
    builder.input("x", x)?;
    Ok((builder, y))
}

/// x ≥ n with 4 states and n leaders, each of which cancels one bird.
pub fn flock_leaders(n: u64) -> Result<Protocol> {
    let (mut builder, y) = duel(format!("Flock of {n}, with leaders"))?;
    builder.leaders(y, n)?;
    computing(builder, &format!("x >= {n}"))
}

/// x ≥ y with 4 states.
pub fn majority() -> Result<Protocol> {
    let (mut builder, y) = duel("Majority".to_owned())?;
    builder.input("y", y)?;
    computing(builder, "x >= y")
}
