//! The lab: one protocol, step by step.

mod address;
mod bounds;
mod check;
mod outlook;
mod picker;

use std::rc::Rc;

use crate::dom::*;
use crate::keys::on_keys;
use crate::live::Live;
use crate::route::Route;
use crate::task::PHONE_BUDGET;
use crate::views::guide::Guide;
use crate::views::tabs::{Tab, tabs};
use crate::views::{bars, charts, flock, graph, net, notice, panel, rules, transport};

fn transport_bar(live: Live, guide: Guide) -> El {
    let buttons = h("div.buttons").children((
        transport::back_button(live),
        transport::step_button(live),
        transport::next_button(live),
        transport::play_button(live),
        transport::reset_button(live),
        guide.button(),
    ));
    h("section.transport").attr("aria-label", "Controls").children((
        buttons,
        transport::timeline(live),
        transport::speed(live),
        transport::status(live),
        guide.task.view(),
    ))
}

fn side(live: Live, guide: Guide, budget: Signal<starling_core::analysis::Budget>) -> El {
    let title = move || live.model.with(|model| starling_lab::input::title(&model.protocol).to_owned());
    create_effect(move || super::set_title(&title()));
    let protocol = move || {
        h("div.scroll.stack")
            .children((picker::picker(live, outlook::outlook(live, guide)), rules::rules(live)))
            .into()
    };
    let panels: Vec<Tab> = vec![
        ("Protocol", Box::new(protocol)),
        ("Check", Box::new(move || check::check(live, budget))),
        ("Bounds", Box::new(move || bounds::bounds(live, budget))),
    ];
    let (heads, panels) = tabs("Tools", create_signal(0), panels);
    h("section.panel.side").children((live_text("h1", title), heads, panels))
}

pub fn lab(route: Signal<Route>) -> View {
    let (live, budget) = (address::open(route), create_signal(PHONE_BUDGET));
    live.consult_the_checker();
    let guide = Guide::new(live, *budget);
    on_keys(move |key| guide.press(key) || live.press(key));
    let shown_net = create_signal(Rc::default());
    let structures: Vec<Tab> = vec![
        ("Petri net", Box::new(move || net::net(live, shown_net))),
        ("Configurations", Box::new(move || graph::graph(live))),
    ];
    let (structure_tabs, structure) = tabs("Structure", create_signal(0), structures);
    let charts = h("div.charts").children((charts::outputs(live), charts::counts(live)));
    h("main.lab")
        .children((
            side(live, guide, budget),
            panel(
                "section.panel.at-flock",
                "The flock",
                transport::add_buttons(live),
                flock::flock(live, flock::Style::Labelled("Press Play, or pick birds to make them meet.")),
            ),
            panel("section.panel.at-bars", "Agents per state", (), bars::bars(live)),
            panel("section.panel.at-charts", "Over time", (), charts),
            panel("section.panel.at-net", "Structure", structure_tabs, structure),
            transport_bar(live, guide),
            notice(live.notice),
        ))
        .into()
}
