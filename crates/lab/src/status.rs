use std::fmt;

use starling_core::{Configuration, Protocol};

/// What can be said of a configuration: "consensus" is seen, "stable" is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub consensus: Option<bool>,
    pub stable: bool,
    pub silent: bool,
}

impl Status {
    pub fn of(protocol: &Protocol, at: &Configuration) -> Self {
        let stable = at.proved_stable(protocol).is_some();
        Self { consensus: at.consensus(protocol), stable, silent: at.is_silent(protocol) }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.consensus.map(u8::from) {
            None => out.write_str("No consensus"),
            Some(output) if self.stable => write!(out, "Stable consensus {output}"),
            Some(output) => write!(out, "Consensus {output}"),
        }
    }
}
