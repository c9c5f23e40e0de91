//! Choosing a protocol, its input and its seed.

use starling_core::constructions::{CATALOGUE, Entry, SizeBound};
use starling_core::notation::{agent_count, grouped};
use starling_core::{Protocol, limits};
use starling_figures::numbers::counted;
use starling_formats::{ProtocolSpec, Scenario, Source};

use starling_lab::input;

use crate::dom::*;
use crate::playback::{Model, Playback};
use crate::views::state_chip;

/// Further variables can be given their counts in the text or the link.
const MOST_FIELDS: usize = 300;

fn name_of(model: &Model) -> &str {
    match &model.spec.source {
        Source::Builtin(name) => name,
        Source::Text(_) => "",
    }
}

/// Loads another protocol, with the same input where that makes sense.
fn change(playback: Playback, spec: ProtocolSpec, keep_input: bool) -> bool {
    let Scenario { input, seed, .. } = playback.scenario();
    let fresh = Scenario { seed, ..Scenario::new(spec) };
    keep_input && playback.load(Ok(Scenario { input, ..fresh.clone() })) || playback.load(Ok(fresh))
}

fn construction(playback: Playback, edit: impl Fn() + 'static) -> View {
    let entry = move || playback.model.with(|model| Entry::of(name_of(model)));
    let parameters = move || {
        playback.model.with(|model| name_of(model).split(':').skip(1).map(str::to_owned).collect::<Vec<_>>())
    };
    let load = move |name: String, keep_input: bool| {
        change(
            playback,
            ProtocolSpec { lower: playback.spec().lower, ..ProtocolSpec::builtin(&name) },
            keep_input,
        )
    };
    let choose = move |family: String| {
        let Some(next) = Entry::of(&family) else {
            // The list must go back to showing what is running.
            playback.model.update(|_| ());
            return edit();
        };
        // The flocks are there to be compared at one threshold.
        let comparable =
            entry().is_some_and(|now| now.parameters == next.parameters) && !next.parameters.is_empty();
        if !(comparable && load(format!("{family}:{}", parameters().join(":")), true)) {
            load(next.example.to_owned(), false);
        }
    };
    let family = move || entry().map_or("", |entry| entry.name);
    let builtins = CATALOGUE.iter().map(|entry| (entry.name.to_owned(), entry.name.to_owned()));
    let options = builtins.chain([(String::new(), "your own text".to_owned())]).collect();
    let fields = keyed(family, move |family| {
        let names = Entry::of(family).map_or(&[][..], |entry| entry.parameters);
        list(names.iter().enumerate().map(|(position, &name)| {
            let commit = move |value: String| {
                let mut values = parameters();
                values[position] = value.trim().to_owned();
                load(format!("{family}:{}", values.join(":")), true);
            };
            let label = match name {
                "N" => "Threshold N",
                "M" => "Modulus M",
                "R" => "Remainder R",
                "LEVEL" => "Level",
                _ => "Inequalities",
            };
            let field = field(label, move || parameters().get(position).cloned().unwrap_or_default(), commit);
            if label == "Inequalities" { field.attr("data-wide", "") } else { field }
        }))
    });
    let select = choice("Construction", options, move || family().to_owned(), choose).attr("data-grow", "");
    h("div.fields")
        .children((
            select.live("title", move || entry().map_or("", |entry| entry.summary).to_owned()),
            fields,
        ))
        .into()
}

/// A round count as `51e6`, so that it fits its field.
fn compact(count: u64) -> String {
    let power = [15, 12, 9, 6].into_iter().find(|&power| count > 0 && count.is_multiple_of(10u64.pow(power)));
    power.map_or_else(|| count.to_string(), |power| format!("{}e{power}", count / 10u64.pow(power)))
}

fn inputs(playback: Playback) -> View {
    let variables = move || {
        playback.model.with(|model| {
            model.protocol.inputs().iter().take(MOST_FIELDS).map(|i| i.variable.clone()).collect::<Vec<_>>()
        })
    };
    let fields = keyed(variables, move |variables| {
        list(variables.into_iter().enumerate().map(|(position, variable)| {
            let label = format!("Input {variable}");
            let name = label.clone();
            let commit = move |text: String| {
                let Some(count) = playback.or_notice(agent_count(&name, &text)) else { return };
                let mut input = playback.frame.with(|frame| frame.input.clone());
                input[position] = count;
                playback.restart(Some(input), None);
            };
            field(
                label,
                move || playback.frame.with(|frame| compact(frame.input.get(position).copied().unwrap_or(0))),
                commit,
            )
        }))
    });
    let reseed = move |text: String| {
        playback
            .or_notice(Scenario::parse_seed(&text))
            .into_iter()
            .for_each(|seed| playback.restart(None, Some(seed)))
    };
    let seed = field("Seed", move || playback.frame.with(|frame| frame.seed.to_string()), reseed);
    let shuffle = button("button", "New seed", move || {
        playback.restart(None, Some((js_sys::Math::random() * 1e6) as u64))
    });
    h("div.fields").children((fields, seed, shuffle)).into()
}

fn lowering(playback: Playback) -> El {
    let effect = move || {
        let protocol = playback.model.with(|model| model.protocol.clone());
        let source = protocol.lowered_from().unwrap_or(&protocol);
        let (before, after) = (source.states().len() as u64, source.lowered_states() as u64);
        match source.arity() {
            2 => "Every rule is 2-way already.".to_owned(),
            _ if after > limits::STATES as u64 => {
                format!("It would need {} states, past the limit.", grouped(after))
            }
            k => format!("{} states {k}-way → {} states 2-way", grouped(before), grouped(after)),
        }
    };
    let bound = move || {
        let words = |bound: SizeBound| {
            format!(
                "The paper’s bound: {}, {}",
                counted(bound.states as u64, "state"),
                counted(bound.leaders as u64, "leader")
            )
        };
        playback.model.with(|model| model.protocol.size_bound().map(words).unwrap_or_default())
    };
    let toggle = move || {
        change(playback, ProtocolSpec { lower: !playback.spec().lower, ..playback.spec() }, true);
    };
    h("div").children((
        switch("Lower to 2-way", move || playback.model.with(|model| model.spec.lower), toggle),
        live_text("p.hint", effect),
        live_text("p.hint", bound),
    ))
}

fn facts(protocol: &Protocol) -> View {
    let predicate = input::claim(protocol);
    let leaders = protocol.leaders().iter().take(2).map(|&(state, n)| {
        h("span.nowrap").children((format!("{} × ", grouped(n)), state_chip(protocol, state)))
    });
    let states = protocol.state_ids().take(9).map(|state| state_chip(protocol, state));
    let more = |shown: usize, all: usize| if all > shown { "…" } else { "" };
    h("dl.facts")
        .children((
            (text("dt", "Predicate"), text("dd.predicate", predicate)),
            (
                text("dt", counted(protocol.states().len() as u64, "state")),
                h("dd").children((list(states), more(9, protocol.states().len()))),
            ),
            (
                text("dt", counted(protocol.leader_count(), "leader")),
                h("dd").children((list(leaders), more(2, protocol.leaders().len()))),
            ),
        ))
        .into()
}

pub fn picker(playback: Playback, exact_answers: El, edit: impl Fn() + 'static) -> View {
    (
        construction(playback, edit),
        inputs(playback),
        following(playback.model, |model| facts(&model.protocol)),
        exact_answers,
        lowering(playback),
    )
        .into()
}
