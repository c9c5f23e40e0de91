//! The run over time.

use starling_figures::gauge;
use starling_figures::numbers::short;

use crate::dom::*;
use crate::playback::Playback;
use crate::surface::chart;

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
        let lit = playback.lit_states().first().copied();
        playback.read(|timeline| timeline.charts().counts(size, palette, lit))
    })
}

fn nearness(playback: Playback, title: &'static str) -> El {
    let twin = move || {
        playback.chart_tick.track();
        playback.read(|timeline| {
            let now: Vec<String> =
                gauge::readings(timeline.protocol(), &timeline.occupied()).into_iter().map(short).collect();
            format!(
                "{title}, over time. Now {}; the answer turns at {}.",
                now.join(", "),
                short(timeline.protocol().portrait().turns_at)
            )
        })
    };
    chart(Some(playback.playing), twin, move |size, palette| {
        playback.chart_tick.track();
        playback.read(|timeline| timeline.charts().gauge(size, palette))
    })
}

/// The outputs, beside how near the turn is if the protocol has a measure of that, and else beside `otherwise`.
pub fn consensus(playback: Playback, otherwise: impl Fn() -> View + 'static) -> View {
    following(playback.model, move |model| {
        let second =
            gauge::title(&model.protocol).map_or_else(&otherwise, |title| nearness(playback, title).into());
        (outputs(playback), second).into()
    })
}
