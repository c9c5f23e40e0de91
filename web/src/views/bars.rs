//! Agents per state: a table that is also the flock's text twin.

use starling_core::{Protocol, StateId};
use starling_figures::net::Element;
use starling_figures::numbers::counted;

use super::state_chip;
use crate::dom::*;
use crate::playback::Playback;
use crate::theme::Theme;

/// With more states than this, only those with agents are listed.
const ALL_LISTED: usize = 22;
const MOST_ROWS: usize = 300;

fn row(playback: Playback, protocol: &Protocol, state: StateId, colors: ReadSignal<Vec<String>>) -> View {
    let element = Element::State(state);
    let count = create_selector(move || playback.frame.with(|frame| frame.configuration.count(state)));
    let share = move || count.get() as f64 / playback.frame.with(|frame| frame.configuration.agents()) as f64;
    let (bar, bar_node) = node(h("div.bar"));
    create_effect(move || {
        drop(bar_node.style().set_property("background", &colors.with(|c| c[state.index()].clone())))
    });
    let ((bar, bar_node), width) = (node(bar), create_selector(move || (share() * 400.0).ceil() / 4.0));
    create_effect(move || {
        drop(bar_node.style().set_property("transform", &format!("scaleX({}%)", width.get())))
    });
    let name = button("button.plain", "", move || playback.toggle_selection(element))
        .live("aria-pressed", move || (playback.selected.get() == Some(element)).to_string())
        .children(state_chip(protocol, state));
    let says =
        if protocol.state(state).output { text("td.says.one", "says 1") } else { text("td.says", "says 0") };
    let cells = (
        h("td").children(name),
        live_text("td.count", move || count.get().to_string()),
        h("td.track").children(bar),
        says,
    );
    let row = h("tr")
        .flag("data-lit", move || playback.lit() == Some(element))
        .flag("data-empty", move || count.get() == 0);
    playback.linked(row, element).children(cells).into()
}

pub fn bars(playback: Playback) -> View {
    let theme = Theme::current();
    following(playback.model, move |model| {
        let (all, palette_model) = (model.protocol.states().len(), model.clone());
        let colors = create_memo(move || {
            theme.palette().states(&palette_model.protocol).iter().map(|c| c.css()).collect()
        });
        // Rows that come and go with every step could not be read, so a state stays once it has been seen.
        let mut seen: Vec<StateId> = model.protocol.state_ids().filter(|_| all <= ALL_LISTED).collect();
        let listed = create_selector(move || {
            let frame = playback.frame.get_clone();
            if all > ALL_LISTED {
                seen.retain(|_| frame.at > 0);
                seen.extend(frame.configuration.occupied().map(|entry| entry.0));
                seen.sort_unstable();
                seen.dedup();
                if seen.len() > MOST_ROWS {
                    seen = frame.configuration.occupied().map(|entry| entry.0).take(MOST_ROWS).collect();
                }
            }
            seen.clone()
        });
        let rows = each(
            move || listed.with(|states| states.iter().map(|state| state.index()).collect()),
            move |state| row(playback, &model.protocol, StateId::new(state), colors),
        );
        let table =
            h("table.bars").attr("aria-label", "Agents per state").children(h("tbody").children(rows));
        let rest = live_text("p.hint", move || match (listed.with(Vec::len), all) {
            (shown, all) if shown == all => String::new(),
            (MOST_ROWS, _) => format!("Only the first {MOST_ROWS} states with agents are listed."),
            (shown, all) => format!("Not listed: {} without agents.", counted((all - shown) as u64, "state")),
        });
        h("div.scroll").children((super::ledger::ledger(playback), table, rest)).into()
    })
}
