use anyhow::Result;
use serde_json::{Map, Value, json};
use starling_core::notation::grouped;
use starling_core::{Protocol, Stop};
use starling_figures::numbers::{counted, short};
use starling_lab::Status;
use starling_lab::trial::Trial;

use crate::output;

/// How a trial is printed.
pub struct Report<'a> {
    pub protocol: &'a Protocol,
    pub json: bool,
    pub trace: bool,
    pub default_limit: Option<u128>,
}

impl Report<'_> {
    pub fn print(&self, trial: &Trial) -> Result<()> {
        let protocol = self.protocol;
        let time = trial.interactions as f64 / trial.end.agents() as f64;
        let stopped = match trial.stop {
            Stop::Stable => "stable",
            Stop::Silent => "silent",
            Stop::Limit => "limit",
        };
        if self.json {
            let counts =
                protocol.states().iter().zip(trial.end.counts()).map(|(s, n)| (s.name.clone(), json!(n)));
            let mut object = json!({
                "seed": trial.seed.to_string(),
                "interactions": trial.interactions.to_string(),
                "parallel_time": time,
                "stopped": stopped,
                "output": trial.end.consensus(protocol).map(u8::from),
                "counts": Value::Object(counts.collect::<Map<_, _>>()),
            });
            if let Some(limit) = self.default_limit {
                object["default_limit"] = json!(limit.to_string());
            }
            if !trial.phases.is_empty() {
                let phase = |(caption, length): &(String, u128)| json!({"caption": caption, "interactions": length.to_string()});
                object["phases"] = trial.phases.iter().map(phase).collect();
            }
            return Ok(match self.trace {
                true => output::line_with_steps(&object, "trace", protocol, &trial.trace),
                false => output::line(object),
            }?);
        }
        output::each_step(&trial.trace)
            .try_for_each(|rule| output::line(format_args!("  {}", protocol.spell(rule))))?;
        for (caption, length) in &trial.phases {
            output::line(format_args!("guided: {caption} ({})", counted(*length, "step")))?;
        }
        let mut status = Status::of(protocol, &trial.end);
        status.stable |= trial.stop == Stop::Stable;
        let length =
            format!("{} (parallel time {})", counted(trial.interactions, "interaction"), short(time));
        output::line(format_args!("seed {}: {status} after {length}; stopped: {stopped}", trial.seed))?;
        let counts = trial
            .end
            .occupied()
            .map(|(state, n)| format!("{} in state {}", grouped(n), protocol.state(state).name));
        Ok(output::line(format_args!("  {}", counts.collect::<Vec<_>>().join("; ")))?)
    }
}

/// How all the trials ended.
#[derive(Default)]
pub struct Tally {
    /// With consensus 0, with consensus 1, and with none.
    ends: [u64; 3],
    interactions: f64,
}

impl Tally {
    pub fn add(&mut self, protocol: &Protocol, trial: &Trial) {
        self.ends[trial.end.consensus(protocol).map_or(2, usize::from)] += 1;
        self.interactions += trial.interactions as f64;
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ([zeros, ones, none], trials) = (self.ends, self.ends.iter().sum::<u64>());
        let mean = short(self.interactions / trials as f64);
        write!(
            out,
            "{trials} trials; at 0: {zeros}, at 1: {ones}, undecided: {none}; {mean} interactions on average"
        )
    }
}
