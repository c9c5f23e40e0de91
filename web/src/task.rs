//! A long job, with its progress and a way to cancel it.

use starling_core::analysis::Budget;
use starling_lab::jobs::{Job, Reply};

use crate::dom::*;
use crate::playback::Playback;
use crate::worker::Worker;

/// What a phone survives.
pub const PHONE_BUDGET: Budget = Budget::new(400_000, 192);

#[derive(Clone, Copy)]
pub struct Task {
    worker: Signal<Worker>,
    /// `Some` while the job runs.
    progress: Signal<Option<String>>,
    /// Why the last job gave no result.
    setback: Signal<String>,
}

impl Task {
    pub fn new() -> Self {
        Self {
            worker: create_signal(Worker::new()),
            progress: create_signal(None),
            setback: create_signal(String::new()),
        }
    }

    pub fn is_running(self) -> bool {
        self.progress.with(Option::is_some)
    }

    /// Runs a job on the protocol of `playback`, with the rules off that are off now.
    pub fn run(self, playback: Playback, job: Job, hear: impl Fn(Reply) + 'static) {
        self.progress.set(Some("Working…".to_owned()));
        self.setback.set(String::new());
        playback.ask(&self.worker.get_clone_untracked(), job, move |reply| match reply {
            Reply::Progress(words) => self.progress.set(Some(words)),
            Reply::Failed(problems) => self.fail(problems.to_string()),
            reply => {
                if reply.is_last() {
                    self.progress.set(None);
                }
                hear(reply);
            }
        });
    }

    pub fn fail(self, why: String) {
        self.worker.with_untracked(Worker::cancel);
        self.progress.set(None);
        self.setback.set(why);
    }

    pub fn cancel(self) {
        self.fail(String::new());
    }

    pub fn view(self) -> El {
        let running = move || {
            let words = live_text("span.hint", move || self.progress.get_clone().unwrap_or_default());
            let cancel = button("button", "Cancel", move || self.fail("Cancelled.".to_owned()));
            (h("progress").attr("aria-label", "Working"), words, cancel).into()
        };
        let setback = live_text("span.setback", move || self.setback.get_clone()).attr("aria-live", "polite");
        h("div.task")
            .flag("data-idle", move || !self.is_running() && self.setback.with(String::is_empty))
            .children((when(move || self.is_running(), running), setback))
    }
}
