//! The lab: one protocol, step by step.

mod address;
mod picker;

use std::rc::Rc;

use crate::dom::*;
use crate::keys::on_keys;
use crate::live::Live;
use crate::route::Route;
use crate::views::{bars, charts, flock, net, notice, panel, rules, transport};

fn add_buttons(live: Live) -> View {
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

fn transport_bar(live: Live) -> El {
    let buttons = h("div.buttons").children((
        transport::back_button(live),
        transport::step_button(live),
        transport::next_button(live),
        transport::play_button(live),
        transport::reset_button(live),
    ));
    h("section.transport").attr("aria-label", "Controls").children((
        buttons,
        transport::timeline(live),
        transport::speed(live),
        transport::status(live),
    ))
}

pub fn lab(route: Signal<Route>) -> View {
    let live = address::open(route);
    on_keys(move |key| live.press(key));
    let shown_net = create_signal(Rc::default());
    let title = move || {
        live.model.with(|model| {
            Some(model.protocol.title()).filter(|t| !t.is_empty()).unwrap_or("Your protocol").to_owned()
        })
    };
    create_effect(move || super::set_title(&title()));
    let side = h("section.panel.side").children((
        live_text("h1", title),
        h("div.scroll.stack").children((picker::picker(live), rules::rules(live))),
    ));
    let charts = h("div.charts").children((charts::outputs(live), charts::counts(live)));
    h("main.lab")
        .children((
            side,
            panel(
                "section.panel.at-flock",
                "The flock",
                add_buttons(live),
                flock::flock(live, "Press Play, or pick birds to make them meet."),
            ),
            panel("section.panel.at-bars", "Agents per state", (), bars::bars(live)),
            panel("section.panel.at-charts", "Over time", (), charts),
            panel("section.panel.at-net", "Petri net", (), net::net(live, shown_net)),
            transport_bar(live),
            notice(live.notice),
        ))
        .into()
}
