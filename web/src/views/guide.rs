//! The guided scheduler's button.

use starling_core::analysis::Budget;
use starling_lab::Timeline;
use starling_lab::answers::acts;
use starling_lab::jobs::{Job, Reply};

use crate::dom::*;
use crate::playback::Playback;
use crate::task::Task;

#[derive(Clone, Copy)]
pub struct Guide {
    playback: Playback,
    budget: ReadSignal<Budget>,
    pub task: Task,
}

impl Guide {
    pub fn new(playback: Playback, budget: ReadSignal<Budget>) -> Self {
        let task = Task::new();
        // A plan fits only the configuration that it was made for.
        let place = create_selector(move || {
            (playback.revision.get(), playback.playing.get(), playback.frame.with(|frame| frame.at))
        });
        create_effect(move || {
            place.track();
            task.cancel();
        });
        Self { playback, budget, task }
    }

    pub fn start(self) {
        let Self { playback, budget, task } = self;
        playback.pause();
        task.run(playback, Job::Guide(playback.read(Timeline::occupied), budget.get()), move |reply| match reply {
            Reply::Guided(phases) if phases.is_empty() => {
                task.fail("This consensus is stable already.".to_owned())
            }
            Reply::Guided(phases) => {
                playback.follow(phases.iter().flat_map(|(caption, steps)| acts(steps, caption)).collect(), true)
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
