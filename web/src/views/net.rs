//! The Petri net or a gadget, with a real button over each place and transition.

use std::rc::Rc;

use starling_core::Protocol;
use starling_figures::Label;
use starling_figures::net::{Element, Marking, Net, Node};
use starling_figures::numbers::counted;

use super::sheet::sheet;
use crate::dom::*;
use crate::playback::Playback;

/// The most rules that the panel can show legibly.
const READABLE_RULES: usize = 16;

fn hotspot(playback: Playback, protocol: &Protocol, net: &Net, spot: &Node) -> El {
    let element = spot.element;
    let control = match element {
        Element::State(state) => {
            let name = protocol.state(state).name.clone();
            let tokens =
                create_selector(move || playback.frame.with(|frame| frame.configuration.count(state)));
            button("button.hotspot.place", "", move || playback.toggle_selection(element))
                .live("aria-label", move || format!("Place {name}: {}", counted(tokens.get(), "token")))
        }
        Element::Rule(rule) => {
            let enabled = move || playback.frame.with(|frame| frame.enables(rule));
            button("button.hotspot", "", move || {
                if enabled() {
                    playback.fire(rule);
                }
            })
            .attr("aria-label", format!("Transition {}", protocol.spell(rule)))
            .attr("title", format!("{} {}", protocol.rule(rule).name, protocol.spell(rule)))
            .flag("aria-disabled", move || !enabled())
        }
    };
    let (control, placed) = node(playback.linked(control, element));
    for (side, share) in [("left", spot.at.0 / net.size.0), ("top", spot.at.1 / net.size.1)] {
        let _ = placed.style().set_property(side, &format!("{}%", 100.0 * share));
    }
    control
}

fn picture(playback: Playback, protocol: &Protocol, net: Rc<Net>) -> View {
    let spots = list(net.nodes.iter().map(|spot| hotspot(playback, protocol, &net, spot)));
    sheet(playback, "Petri net", net.size, spots, net.note.clone(), move |palette| {
        playback.chart_tick.track();
        let frame = playback.frame.get_clone_untracked();
        let marking = Marking {
            tokens: Some(&frame.configuration),
            fired: frame.fired.last().copied(),
            lit: playback.lit(),
        };
        let fired = net.nodes.iter().find(|spot| Some(spot.element) == marking.fired.map(Element::Rule));
        (
            net.draw(&frame.protocol, marking, palette),
            fired.filter(|_| frame.phase.is_some()).map(|spot| spot.at),
        )
    })
}

/// What the panel shows: the gadget of an element, or the net around one.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Gadget(Element),
    Around(Option<Element>),
}

/// `shown` is kept up to date with the layout, for exports.
pub fn net(playback: Playback, shown: Signal<Rc<Net>>) -> View {
    following(playback.model, move |model| {
        let protocol = model.protocol.clone();
        let successes: Vec<Element> =
            protocol.gadgets().iter().map(|gadget| Element::Rule(gadget.success)).collect();
        let subject =
            create_signal(successes.first().map_or(Subject::Around(None), |&first| Subject::Gadget(first)));
        let whole = Net::is_readable(&protocol, READABLE_RULES);
        let gadget_number = {
            let protocol = protocol.clone();
            move |element: Element| {
                let gadget = match element {
                    Element::Rule(rule) => protocol.role(rule)?.0,
                    Element::State(state) => protocol.helper(state)?.0,
                };
                protocol.gadgets().binary_search_by_key(&gadget.source, |other| other.source).ok()
            }
        };
        let number_of = gadget_number.clone();
        create_effect(move || match (playback.selected.get(), subject.get_untracked()) {
            (Some(element), _) if number_of(element).is_some() => subject.set(Subject::Gadget(element)),
            (Some(element), Subject::Around(_)) if !whole => subject.set(Subject::Around(Some(element))),
            _ => {}
        });
        let chooser = protocol.lowered_from().map(|source| {
            let caption = |(index, gadget): (usize, &starling_core::Gadget)| {
                (
                    index.to_string(),
                    format!("Gadget {}: {}", index + 1, Label::shorten(&source.spell(gadget.source), 48)),
                )
            };
            let options = [(String::new(), "The net".to_owned())]
                .into_iter()
                .chain(protocol.gadgets().iter().enumerate().map(caption));
            let value = move || match subject.get() {
                Subject::Gadget(element) => gadget_number(element).unwrap_or(0).to_string(),
                Subject::Around(_) => String::new(),
            };
            let choose = move |value: String| {
                let chosen = value.parse::<usize>().ok().and_then(|index| successes.get(index));
                subject.set(
                    chosen.map_or(Subject::Around(playback.selected.get().filter(|_| !whole)), |&e| {
                        Subject::Gadget(e)
                    }),
                );
            };
            View::from(h("div.row.inline").children(choice("Show", options.collect(), value, choose)))
        });
        let layout = move || {
            Rc::new(match subject.get() {
                Subject::Gadget(element) => Net::gadget_of(&model.protocol, element).unwrap_or_default(),
                Subject::Around(centre) => Net::readable(&model.protocol, centre, READABLE_RULES),
            })
        };
        let drawn = keyed(layout, move |net| {
            shown.set(net.clone());
            picture(playback, &protocol, net)
        });
        (chooser.unwrap_or_default(), drawn).into()
    })
}
