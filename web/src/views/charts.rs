//! The run over time.

use starling_figures::numbers::short;

use crate::canvas::chart;
use crate::dom::*;
use crate::playback::Playback;

pub fn outputs(playback: Playback) -> El {
    let twin = move || {
        playback.chart_tick.track();
        playback.read(|timeline| {
            let (protocol, at) = (timeline.protocol(), timeline.configuration());
            let ones: u64 =
                at.occupied().filter(|entry| protocol.state(entry.0).output).map(|entry| entry.1).sum();
            let since = timeline
                .charts()
                .consensus_since
                .map(|time| format!(" The run has a consensus from time {}.", short(time)));
            format!(
                "Share with each output over time. Now {ones} of {} agents say 1.{}",
                at.agents(),
                since.unwrap_or_default()
            )
        })
    };
    chart(Some(playback.playing), twin, move |size, palette| {
        playback.chart_tick.track();
        playback.read(|timeline| timeline.charts().outputs(size, palette))
    })
}

pub fn counts(playback: Playback) -> El {
    let twin =
        || "Count of each state over time. The table of agents has the counts at any point.".to_owned();
    chart(Some(playback.playing), twin, move |size, palette| {
        playback.chart_tick.track();
        let lit = playback.lit_state();
        playback.read(|timeline| timeline.charts().counts(size, palette, lit))
    })
}
