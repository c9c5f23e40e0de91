//! The run over time.

use starling_figures::numbers::short;

use crate::canvas::chart;
use crate::dom::*;
use crate::live::Live;

pub fn outputs(live: Live) -> El {
    let twin = move || {
        live.course.track();
        live.read(|timeline| {
            let (protocol, at) = (timeline.protocol(), timeline.configuration());
            let ones: u64 =
                at.occupied().filter(|entry| protocol.state(entry.0).output).map(|entry| entry.1).sum();
            let since = timeline
                .course()
                .consensus_since
                .map(|time| format!(" The run has a consensus from time {}.", short(time)));
            format!(
                "Share with each output over time. Now {ones} of {} agents say 1.{}",
                at.agents(),
                since.unwrap_or_default()
            )
        })
    };
    chart(Some(live.playing), twin, move |size, palette| {
        live.course.track();
        live.read(|timeline| timeline.course().outputs(size, palette))
    })
}

pub fn counts(live: Live) -> El {
    let twin =
        || "Count of each state over time. The table of agents has the counts at any point.".to_owned();
    chart(Some(live.playing), twin, move |size, palette| {
        live.course.track();
        let lit = live.lit_state();
        live.read(|timeline| timeline.course().counts(size, palette, lit))
    })
}
