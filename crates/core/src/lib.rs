//! Population protocols, after *Large Flocks of Small Birds* (Blondin, Esparza, Jaax, STACS 2018).
#![warn(missing_docs)]

pub mod analysis;
mod builder;
mod configuration;
pub mod constructions;
mod error;
pub mod limits;
mod lowering;
mod meetings;
pub mod notation;
mod predicate;
mod protocol;
mod simulation;
mod stability;
mod weights;

pub use builder::Builder;
pub use configuration::Configuration;
pub use error::{Error, Result};
pub use lowering::{Gadget, Helper, Role};
pub use predicate::Predicate;
pub use protocol::{Input, Protocol, Rule, RuleId, State, StateId};
pub use simulation::{ENGINE_VERSION, Goal, PORTABLE_AGENTS, Simulation, Snapshot, Stop};
