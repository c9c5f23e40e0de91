//! The controls of a run, and its status.

use starling_figures::numbers::{count, counted, short};
use starling_lab::Target;

use crate::dom::*;
use crate::live::{FULL_SPEED, Live};

/// Up to this length the timeline has a notch for every interaction.
const NOTCHES: u128 = 1_000_000_000;

pub fn play_button(live: Live) -> El {
    let label = move || if live.playing.get() { "Pause" } else { "Play" }.to_owned();
    let button = live_text("button.primary.play", label).attr("type", "button");
    button.flag("data-playing", move || live.playing.get()).click(move || live.toggle_play())
}

pub fn reset_button(live: Live) -> El {
    button("button", "Reset", move || live.restart(None, None))
}

pub fn back_button(live: Live) -> El {
    button("button", "Back", move || live.back())
        .flag("aria-disabled", move || live.frame.with(|frame| frame.at == 0))
}

pub fn step_button(live: Live) -> El {
    button("button", "Step", move || live.step())
}

pub fn next_button(live: Live) -> El {
    let idle = move || live.frame.with(|frame| frame.status.silent && frame.at >= frame.end);
    button("button", "Next change", move || live.next_change()).flag("aria-disabled", idle)
}

pub fn timeline(live: Live) -> El {
    let notch = move || live.frame.with(|frame| frame.end.div_ceil(NOTCHES).max(1));
    let position = move || live.frame.with(|frame| live.destination().unwrap_or(frame.at));
    let clock = move || {
        let frame = live.frame.get_clone();
        match live.destination() {
            Some(goal) => format!("Replaying: {} of {}", count(frame.at), count(goal)),
            None => format!("{} · time {}", counted(frame.at, "interaction"), short(frame.parallel_time)),
        }
    };
    let most = move || live.frame.with(|frame| frame.end).div_ceil(notch()).to_string();
    let scrub = move |value: String| {
        let at = number(&value) as u128 * notch();
        live.go(Target::Near(at.min(live.frame.with(|frame| frame.end))));
    };
    let slider = slider("Timeline", move || position().div_ceil(notch()).to_string(), most)
        .live("aria-valuetext", clock);
    h("div.gauge.timeline").children((live_text("span", clock), slider.entry("input", scrub)))
}

pub fn speed(live: Live) -> El {
    let caption = move || match (live.wanted_rate(), live.measured_rate()) {
        // A batch is never split, so a large flock can go faster than asked.
        (Some(rate), measured) if !live.playing.get() || rate.max(measured) < 120.0 || measured == 0.0 => {
            format!("{} a second", short(rate.round()))
        }
        (None, measured) if !live.playing.get() || measured == 0.0 => "full speed".to_owned(),
        (_, measured) => format!("{} a second", short(measured.round())),
    };
    let slider = slider("Speed", move || live.speed.get().to_string(), || FULL_SPEED.to_string())
        .live("aria-valuetext", caption)
        .entry("input", move |value| live.speed.set(number(&value)));
    h("div.gauge.speed").children((live_text("span", move || format!("Speed: {}", caption())), slider))
}

pub fn status(live: Live) -> El {
    let status = create_selector(move || live.frame.with(|frame| frame.status));
    let words = move || {
        let guided = if live.frame.with(|frame| frame.guided) { " · guided" } else { "" };
        format!("{}{}{guided}", status.get(), if status.get().silent { " · silent" } else { "" })
    };
    // A consensus can come and go many times a second, so during play only a stable one is announced.
    let manner = move || if live.playing.get() && !status.get().stable { "off" } else { "polite" }.to_owned();
    live_text("div.status", words)
        .attr("role", "status")
        .attr("aria-label", "Consensus")
        .live("aria-live", manner)
        .live("data-output", move || {
            status.get().consensus.map_or("none", |output| if output { "1" } else { "0" }).to_owned()
        })
        .flag("data-stable", move || status.get().stable)
}

pub fn add_buttons(live: Live) -> View {
    following(live.model, move |model| {
        let inputs = model.protocol.inputs();
        if inputs.len() > 3 {
            let options =
                inputs.iter().take(200).enumerate().map(|(i, input)| (i.to_string(), input.variable.clone()));
            let chosen = create_signal(0);
            let kind = choice(
                "Kind",
                options.collect(),
                move || chosen.get().to_string(),
                move |i| chosen.set(i.parse().unwrap_or(0)),
            );
            return h("div.row.inline")
                .children((kind, button("button", "Add a bird", move || live.add_bird(chosen.get()))))
                .into();
        }
        list(inputs.iter().enumerate().map(|(position, input)| {
            let label = if inputs.len() == 1 {
                "Add a bird".to_owned()
            } else {
                format!("Add a bird: {}", input.variable)
            };
            button("button", label, move || live.add_bird(position))
        }))
    })
}
