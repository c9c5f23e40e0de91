//! The guided scheduler's button.

use starling_core::analysis::Budget;
use starling_lab::Timeline;
use starling_lab::answers::acts;
use starling_lab::jobs::{Job, Reply};

use crate::dom::*;
use crate::live::Live;
use crate::task::Task;

#[derive(Clone, Copy)]
pub struct Guide {
    live: Live,
    budget: ReadSignal<Budget>,
    pub task: Task,
}

impl Guide {
    pub fn new(live: Live, budget: ReadSignal<Budget>) -> Self {
        let task = Task::new();
        // A plan fits only the configuration that it was made for.
        let place = create_selector(move || {
            (live.revision.get(), live.playing.get(), live.frame.with(|frame| frame.at))
        });
        create_effect(move || {
            place.track();
            task.cancel();
        });
        Self { live, budget, task }
    }

    pub fn start(self) {
        let Self { live, budget, task } = self;
        live.pause();
        task.run(live, Job::Guide(live.read(Timeline::occupied), budget.get()), move |reply| match reply {
            Reply::Guided(phases) if phases.is_empty() => {
                task.fail("This consensus is stable already.".to_owned())
            }
            Reply::Guided(phases) => {
                live.follow(phases.iter().flat_map(|(caption, steps)| acts(steps, caption)).collect(), true)
            }
            _ => {}
        });
    }

    /// Says whether the key is the guide's.
    pub fn press(self, key: &str) -> bool {
        matches!(key, "g" | "G").then(|| self.start()).is_some()
    }

    pub fn button(self) -> El {
        button("button", "Guide", move || self.start())
            .attr("title", "Play a legal run to a stable consensus")
    }
}
