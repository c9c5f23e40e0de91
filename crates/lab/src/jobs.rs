//! What the page asks of a worker. Cancelling is done by ending the worker.

use serde::{Deserialize, Serialize};
use starling_core::{Protocol, RuleId};
use starling_formats::{Problem, Problems, Recipe};

use crate::{Slice, Sliced};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    /// The protocol, unless it is that of the last request.
    pub recipe: Option<Recipe>,
    pub rules_off: Vec<RuleId>,
    pub job: Job,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    Slice(Slice),
}

/// Any number of `Progress`, then one other reply.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Progress(String),
    Failed(Problems),
    Sliced(Sliced),
}

/// What a worker provides.
pub trait Host {
    fn milliseconds(&self) -> f64;
    fn send(&self, reply: Reply);
}

/// Short enough that the page has something new for every frame.
const SLICE_MILLISECONDS: f64 = 14.0;

/// Keeps the last protocol, since building one can take longer than a slice.
#[derive(Default)]
pub struct Runner {
    protocol: Option<Protocol>,
}

impl Runner {
    pub fn serve(&mut self, request: Request, host: &dyn Host) {
        host.send(self.perform(request, host).unwrap_or_else(Reply::Failed));
    }

    fn perform(&mut self, request: Request, host: &dyn Host) -> Result<Reply, Problems> {
        if let Some(recipe) = request.recipe {
            self.protocol = None;
            self.protocol = Some(recipe.build()?.protocol);
        }
        self.protocol = self.protocol.as_ref().map(|protocol| protocol.with_rules_off(request.rules_off));
        let protocol = || self.protocol.as_ref().ok_or_else(|| Problem::new("the worker has no protocol"));
        let began = host.milliseconds();
        Ok(match request.job {
            Job::Slice(slice) => {
                Reply::Sliced(slice.run(protocol()?, || host.milliseconds() < began + SLICE_MILLISECONDS)?)
            }
        })
    }
}
