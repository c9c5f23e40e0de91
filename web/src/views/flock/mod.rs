//! The flock: birds that meet and change state.

mod birds;
mod painter;
mod picking;
mod sprites;

use std::cell::RefCell;
use std::rc::Rc;

use birds::Flock;
use painter::{Look, Painter};
use starling_figures::net::Element;
use starling_figures::numbers::{counted, short};
use web_sys::MouseEvent;

use super::rules::spelled;
use crate::canvas::surface;
use crate::clock::{self, Ticker};
use crate::dom::*;
use crate::playback::Playback;
use crate::theme::Theme;

/// How long birds take to meet and part when they are in no hurry.
const MEETING_MILLISECONDS: f64 = 900.0;

fn twin(playback: Playback) -> String {
    playback.chart_tick.track();
    let frame = playback.frame.get_clone_untracked();
    let states = frame
        .configuration
        .occupied()
        .take(12)
        .map(|(state, n)| format!("{n} in {}", frame.protocol.state(state).name));
    format!(
        "A flock of {}: {}",
        counted(frame.configuration.agents(), "bird"),
        states.collect::<Vec<_>>().join(", ")
    )
}

/// What just happened, spelled out.
fn caption(playback: Playback, idle: &'static str) -> View {
    let mut last = None;
    let event = create_selector(move || {
        let frame = playback.frame.get_clone();
        last = match (frame.advanced, frame.fired.last()) {
            (_, Some(&rule)) => Some(Some(rule)),
            (Some(1), None)
                if !playback.playing.get_untracked() || untrack(|| playback.wanted_rate()) < Some(3.0) =>
            {
                Some(None)
            }
            (Some(_), None) if frame.at > 0 => last,
            _ => None,
        };
        (last, frame.phase.clone())
    });
    keyed(
        move || event.get_clone(),
        move |(event, phase)| {
            let protocol = playback.frame.with(|frame| frame.protocol.clone());
            let phase = phase.map(|phase| View::from(text("strong.phase", phase))).unwrap_or_default();
            match event {
                Some(Some(rule)) => (
                    phase,
                    text("span.rule-name", protocol.rule(rule).name.clone()),
                    h("span").children(spelled(&protocol, rule)),
                )
                    .into(),
                Some(None) => text("span.hint", "They met, and nothing changed.").into(),
                None => {
                    let hint = move || {
                        if playback.frame.with(|frame| frame.status.silent) {
                            "No meeting can change anything."
                        } else if playback.playing.get() {
                            ""
                        } else {
                            idle
                        }
                        .to_owned()
                    };
                    (phase, live_text("span.hint", hint)).into()
                }
            }
        },
    )
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Birds show their output only, and are just for watching.
    Plain,
    /// Birds wear their states and can be picked. The text stands under them until something happens.
    Labelled(&'static str),
}

pub fn flock(playback: Playback, style: Style) -> View {
    following(playback.model, move |_| {
        let (theme, (host, canvas, room)) =
            (Theme::current(), surface(Some(playback.playing), move || twin(playback)));
        let flock = Rc::new(RefCell::new(Flock::new(&playback.frame.get_clone())));
        let picked = create_signal(Vec::<usize>::new());

        let (painted, painter) = (flock.clone(), RefCell::new(Painter::default()));
        let ticker = Ticker::new(move |time| {
            let (room, mut flock) = (room.get(), painted.borrow_mut());
            if room.is_empty() {
                return false;
            }
            let moving = flock.fly(room.size, time, theme.calm.get());
            let look = Look {
                palette: theme.palette(),
                room,
                lit: playback.lit_state(),
                picked: picked.get_clone(),
                plain: style == Style::Plain,
            };
            playback.frame.with(|frame| painter.borrow_mut().paint(&canvas, &flock, &frame.protocol, &look));
            moving
        });

        let synced = flock.clone();
        create_effect(move || {
            let frame = playback.frame.get_clone();
            untrack(|| {
                let rate =
                    if playback.playing.get() { playback.wanted_rate().unwrap_or(f64::MAX) } else { 0.0 };
                let duration = if theme.calm.get() || rate > 400.0 {
                    0.0
                } else {
                    (1500.0 / rate).clamp(420.0, MEETING_MILLISECONDS)
                };
                let chosen = picked.get_clone();
                if synced.borrow_mut().follow(&frame, &chosen, clock::now(), duration, rate < 8.0)
                    && !chosen.is_empty()
                {
                    picked.set(Vec::new());
                }
            });
        });
        create_effect(move || {
            let _ = (playback.frame.track(), room.get(), theme.palette(), playback.lit(), picked.track());
            ticker.wake();
        });

        let Style::Labelled(idle) = style else { return h("div.flock").children(host).into() };
        let bird_at = {
            let flock = flock.clone();
            move |event: &MouseEvent| {
                let zoom = room.get().zoom.max(0.1);
                let hit = flock
                    .borrow()
                    .at((f64::from(event.offset_x()) / zoom, f64::from(event.offset_y()) / zoom))?;
                Some((hit, flock.borrow().birds[hit].state))
            }
        };
        let (hovered, picking) = (bird_at.clone(), picking::Picking::new(playback, picked, flock.clone()));
        let picker = picking.clone();
        let host = host
            .flag("data-pointing", move || playback.pointed.get().is_some())
            .event("mousemove", move |event: MouseEvent| {
                playback.point(hovered(&event).map(|hit| Element::State(hit.1)))
            })
            .event("mouseleave", move |_: MouseEvent| playback.point(None))
            .event("click", move |event: MouseEvent| picker.pick(bird_at(&event).map(|hit| hit.0)));
        let scale = live_text("span.scale", move || {
            let agents = playback.frame.with(|frame| frame.configuration.agents());
            if agents > birds::MOST {
                format!("One bird stands for {} agents", short(agents as f64 / birds::MOST as f64))
            } else {
                String::new()
            }
        });
        let words = keyed(
            move || picked.get_clone(),
            move |birds| if birds.is_empty() { caption(playback, idle) } else { picking.prompt() },
        );
        h("div.flock").children((scale, host, h("div.caption").children(words))).into()
    })
}
