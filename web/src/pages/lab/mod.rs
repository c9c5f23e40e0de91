//! The lab: one protocol, step by step.

mod address;
mod bounds;
mod check;
mod editor;
mod files;
mod outlook;
mod picker;

use std::rc::Rc;

use starling_core::analysis::Budget;
use starling_figures::net::Net;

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

/// The position of the editor among the tabs.
const EDIT: usize = 1;

fn side(live: Live, guide: Guide, budget: Signal<Budget>, shown_net: Signal<Rc<Net>>) -> El {
    let title = move || live.model.with(|model| starling_lab::input::title(&model.protocol).to_owned());
    create_effect(move || super::set_title(&title()));
    let editor = editor::Editor::new(live);
    let fitting_tab = move || if editor.has_own_text() { EDIT } else { 0 };
    let current = create_signal(fitting_tab());
    let opener = files::Opener::new(live, editor, move || current.set(fitting_tab()));
    let protocol = move || {
        let picker = picker::picker(live, outlook::outlook(live, guide), move || current.set(EDIT));
        h("div.scroll.stack").children((picker, rules::rules(live))).into()
    };
    let panels: Vec<Tab> = vec![
        ("Protocol", Box::new(protocol)),
        ("Edit", Box::new(move || editor.view())),
        ("Check", Box::new(move || check::check(live, budget))),
        ("Bounds", Box::new(move || bounds::bounds(live, budget))),
        ("Files", Box::new(move || files::files(live, opener, shown_net))),
    ];
    let ((heads, panels), (share, link)) = (tabs("Tools", current, panels), files::share(live));
    h("section.panel.side").children((
        h("div.side-head").children((live_text("h1", title), share)),
        link,
        heads,
        panels,
    ))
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
            side(live, guide, budget, shown_net),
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
