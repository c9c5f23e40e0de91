//! Inputs as people give them, by name, and as the core takes them, by position.

use std::collections::HashMap;

use starling_core::Protocol;
use starling_formats::Problem;

/// Puts named values in the order of the protocol's variables.
pub fn by_position<T: Clone>(
    protocol: &Protocol,
    named: &[(String, T)],
    absent: T,
) -> Result<Vec<T>, Problem> {
    let variables = || protocol.inputs().iter().map(|input| input.variable.as_str());
    let positions: HashMap<&str, usize> = variables().zip(0..).collect();
    let mut values = vec![None; positions.len()];
    for (name, value) in named {
        let Some(&position) = positions.get(name.as_str()).or(positions.get(name.trim())) else {
            let known = if positions.is_empty() { vec!["none"] } else { variables().take(12).collect() };
            return Err(Problem::new(format!(
                "no input variable is named “{name}”; the protocol has {}",
                known.join(", ")
            )));
        };
        if values[position].replace(value.clone()).is_some() {
            return Err(Problem::new(format!("input {name} is given twice")));
        }
    }
    Ok(values.into_iter().map(|value| value.unwrap_or_else(|| absent.clone())).collect())
}

pub fn by_name(protocol: &Protocol, input: &[u64]) -> Vec<(String, u64)> {
    protocol.inputs().iter().map(|i| i.variable.clone()).zip(input.iter().copied()).collect()
}

/// `x = 3, y = 2`.
pub fn spell(protocol: &Protocol, input: &[u64]) -> String {
    let parts = by_name(protocol, input).into_iter().filter(|(_, count)| *count > 0 || input.len() <= 3);
    let parts: Vec<String> = parts.map(|(variable, count)| format!("{variable} = {count}")).collect();
    if parts.is_empty() { "the leaders alone".to_owned() } else { parts.join(", ") }
}

/// The least x that a predicate on one variable accepts, supposing that it is a threshold.
pub fn threshold(protocol: &Protocol) -> Option<u64> {
    let accepts = |x: u64| protocol.inputs().len() == 1 && protocol.expected(&[x]) == Some(true);
    let mut high = (0..=50).map(|i| (1u64 << i).min(starling_core::limits::AGENTS)).find(|&x| accepts(x))?;
    let mut low = high / 2;
    while high - low > 1 {
        let middle = low.midpoint(high);
        (low, high) = if accepts(middle) { (low, middle) } else { (middle, high) };
    }
    Some(high)
}

/// An input on which something worth seeing happens.
pub fn suggest(protocol: &Protocol) -> Vec<u64> {
    let room = starling_core::limits::AGENTS - protocol.leader_count();
    match protocol.inputs().len() {
        1 => vec![threshold(protocol).filter(|&x| x > 2).unwrap_or(10).min(room)],
        variables => (0..variables).map(|i| [6, 4, 2].get(i).copied().unwrap_or(0)).collect(),
    }
}
