//! How few states can a bird have?

use starling_core::analysis::bounds;
use starling_core::notation::agent_count;
use starling_figures::numbers::{count, short};
use starling_figures::size::{Family, Size, SizeChart};
use starling_formats::ProtocolSpec;
use starling_formats::link::Query;
use starling_lab::questions::Sizes;
use starling_lab::sizes;

use crate::canvas::chart;
use crate::dom::*;
use crate::download::picture_buttons;
use crate::route::{self, Route};
use crate::views::notice;
use crate::worker::Worker;

const LATER_RESULTS: &[(&str, &str, &str)] = &[
    (
        "Every quantifier-free Presburger predicate has a leaderless protocol of polynomial size.",
        "Blondin, Esparza, Genest, Helfrich, Jaax, STACS 2020",
        "https://arxiv.org/abs/1910.04600",
    ),
    (
        "Such protocols can also be fast, on large enough inputs.",
        "Czerner, Guttenberg, Helfrich, Esparza, SAND 2022",
        "https://arxiv.org/abs/2202.11601",
    ),
    (
        "Leaderless protocols need Ω(log log n) states.",
        "Czerner, Esparza, Leroux, 2023",
        "https://arxiv.org/abs/2102.11619",
    ),
    (
        "For some thresholds O(log log n) states suffice without leaders, by a protocol that is not 1-aware.",
        "Czerner, DISC 2024",
        "",
    ),
];

fn measure(worker: &Worker, thresholds: Vec<u64>, families: Signal<Vec<Family>>, problem: Signal<String>) {
    worker.ask(None, Sizes { thresholds }, move |answer| match answer {
        Ok(found) => families.set(found),
        Err(problems) => problem.set(problems.to_string()),
    });
}

/// The chart with its switches.
pub fn figure(marked: ReadSignal<Option<u64>>) -> View {
    let (families, problem) = (create_signal(Vec::new()), create_signal(String::new()));
    let (upper, lower) = (create_signal(true), create_signal(true));
    measure(&Worker::new(), sizes::worst_thresholds(), families, problem);
    let draw = move |size, palette: &_| {
        let (upper_bounds, lower_bounds, marked) =
            (upper.get(), lower.get(), marked.get().map(|n| n.max(1) as f64));
        families
            .with(|families| SizeChart { families, upper_bounds, lower_bounds, marked }.draw(size, palette))
    };
    let twin = || {
        "States and leaders of each construction against the threshold. The size page has them as a table."
            .to_owned()
    };
    let controls = h("div.controls").children((
        switch("The paper’s upper bounds (dashed)", move || upper.get(), move || upper.set(!upper.get())),
        switch("Lower bounds A, B, C", move || lower.get(), move || lower.set(!lower.get())),
        h("div.row.last")
            .children(picture_buttons("size chart", move |palette| draw((1_200.0, 520.0), palette))),
    ));
    (
        h("div.size-chart")
            .flag("aria-busy", move || families.with(Vec::is_empty))
            .children(chart(None, twin, draw)),
        controls,
        notice(problem),
    )
        .into()
}

fn row(family: &Family, n: u64) -> El {
    // The Mayr–Meyer flock has only its own thresholds; the first one that reaches n is the fair comparison.
    let found =
        family.sizes.iter().enumerate().find(|(_, size)| !family.sparse || size.threshold >= n as f64);
    let Some((level, &Size { threshold, at_least, states, lowered, leaders, bound_on_states, .. })) = found
    else {
        return h("tr").children((
            text("th", family.name.clone()).attr("scope", "row"),
            text("td", "beyond this chart").attr("colspan", "4"),
        ));
    };
    let (name, note) = match family.sparse {
        true => (
            format!("{}:{level}", family.name),
            format!(", for threshold {}{}", short(threshold), if at_least { " or more" } else { "" }),
        ),
        false => (sizes::name_for(&family.name, n), String::new()),
    };
    let mut query = Query::default();
    query.push_spec(&ProtocolSpec::builtin(&name));
    let opens =
        family.name != "flock" || states * (states + 1.0) / 2.0 <= starling_core::limits::RULES as f64;
    let name = if opens { link("a", name, route::href("lab", &query)) } else { text("span", name) };
    let cells = [states, lowered, bound_on_states, leaders].map(|number| text("td", count(number as u64)));
    h("tr").children((h("th").attr("scope", "row").children((name, text("span.hint", note))), list(cells)))
}

fn comparison(threshold: Signal<Option<u64>>) -> View {
    let (worker, families, problem) =
        (Worker::new(), create_signal(Vec::new()), create_signal(String::new()));
    create_effect(move || {
        let n = threshold.get();
        families.set(Vec::new());
        measure(&worker, n.into_iter().collect(), families, problem);
    });
    let commit = move |typed: String| match agent_count("Threshold", &typed) {
        Ok(n) => {
            problem.set(String::new());
            threshold.set(Some(n));
            route::replace(&format!("#/size?threshold={n}"));
        }
        Err(error) => problem.set(error.to_string()),
    };
    let n = move || threshold.get().unwrap_or(0);
    let head = ["Construction", "States", "As 2-way", "Paper’s bound", "Leaders"]
        .map(|name| text("th", name).attr("scope", "col"));
    let body = following(families, move |families| list(families.iter().map(|family| row(family, n()))));
    let table = h("table.numbers").attr("aria-label", "What each construction needs");
    let table =
        table.children((h("thead").children(h("tr").children(list(head))), h("tbody").children(body)));
    let floor = move || {
        let n = n() as f64;
        format!(
            "At this threshold, bound A is {}, B is {} and C is {}.",
            short(bounds::aware_leaderless(n)),
            short(bounds::leaderless_infinitely_often(n)),
            short(bounds::aware(n))
        )
    };
    let field = field("Threshold", move || n().to_string(), commit);
    (
        h("div.row.inline").children(field),
        h("div.wide-table").attr("tabindex", "0").children(table),
        live_text("p.hint", floor),
        notice(problem),
    )
        .into()
}

fn assumptions() -> El {
    let item = |name: &'static str, words: &'static str| h("li").children((text("strong", name), words));
    h("ul").children((
        item("A, log₃ n. ", "For protocols that are leaderless and 1-aware. flock-leaders and flock-loglog may lie below it: they have leaders."),
        item("B, the fourth root of log n. ", "For leaderless protocols, and only for infinitely many n. Single thresholds may be cheaper."),
        item("C, the ninth root of (log log n) / 151. ", "For 1-aware protocols, with or without leaders. It grows without limit, but is still below 1 on this whole chart. flock-leaders is not 1-aware."),
    ))
}

pub fn size(route: Signal<Route>) -> View {
    super::set_title("Size");
    let linked = |route: &Route| {
        route.parsed().ok().and_then(|query| agent_count("", query.get("threshold")?).ok()).or(Some(1_000))
    };
    let threshold = create_signal(route.with(linked));
    super::on_visit(route, move |route| threshold.set(linked(&route)));
    let later = LATER_RESULTS.iter().map(|&(result, source, address)| {
        h("li").children((
            result,
            " ",
            if address.is_empty() { text("span", source) } else { link("a", source, address) },
            ".",
        ))
    });
    let chart_note = "Lines follow the thresholds 2ⁱ − 1, which are the dearest of their length. Diamonds are the Mayr–Meyer levels; a hollow \
                      one has a threshold known only to lie further right. They grow most slowly of all, but start so high that they win only far beyond this chart.";
    h("main.article.broad")
        .children((
            text("h1", "How few states can a bird have?"),
            h("figure.figure").children((figure(*threshold), text("p.hint", chart_note))),
            h("div.columns").children((
                h("section.stack").children((text("h2", "Compare at one threshold"), comparison(threshold))),
                h("section.stack").children((
                    text("h2", "What the lower bounds assume"),
                    h("p").children((
                        "All three are about 2-way protocols, so they are drawn only there. A protocol is ",
                        link("a", "1-aware", "#/learn/how-small"),
                        " if its birds end up knowing that the answer is 1.",
                    )),
                    assumptions(),
                )),
            )),
            text("h2", "Since the paper"),
            h("ul").children(list(later)),
        ))
        .into()
}
