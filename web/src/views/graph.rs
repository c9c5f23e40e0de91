//! The graph of configurations, where it is small enough to draw.

use std::rc::Rc;

use starling_core::analysis::{Budget, Checker, Graph};
use starling_figures::flock::Dress;
use starling_figures::graph::GraphPicture;
use starling_figures::numbers::counted;

use super::sheet::sheet;
use crate::dom::*;
use crate::playback::{Frame, Playback};
use crate::theme::Theme;

const MOST_DRAWN: usize = 60;

fn locate(graph: &Graph, frame: &Frame) -> Option<usize> {
    (0..graph.node_count()).find(|&node| graph.occupied(node).eq(frame.configuration.occupied()))
}

/// The graph from the start of the run; or from here, if that is too large or a bird or rule has changed.
fn build(frame: &Frame) -> Option<Graph> {
    let checker = Checker::new(Budget::new(MOST_DRAWN, 16));
    let from_start = frame
        .protocol
        .initial(&frame.input)
        .ok()
        .and_then(|start| checker.graph(&frame.protocol, &start).ok());
    from_start
        .filter(|graph| locate(graph, frame).is_some())
        .or_else(|| checker.graph(&frame.protocol, &frame.configuration).ok())
}

fn picture(playback: Playback, graph: Rc<Graph>) -> View {
    let picture = playback.frame.with(|frame| GraphPicture::new(&frame.protocol, &graph));
    let stable =
        |output: bool| (0..graph.node_count()).filter(|&node| graph.stable(node) == Some(output)).count();
    let note = format!(
        "{}. Stable with output 0 (blue): {}. Stable with output 1 (orange): {}. The green frame is where the run is, and a double one marks a bottom component.",
        counted(graph.node_count() as u64, "configuration"),
        stable(false),
        stable(true)
    );
    let protocol = playback.frame.with(|frame| frame.protocol.clone());
    let theme = Theme::current();
    let dress = create_memo(move || Dress::new(&protocol, theme.palette()));
    sheet(playback, "Configuration graph", picture.size, View::new(), note, move |_| {
        playback.chart_tick.track();
        let current = playback.frame.with_untracked(|frame| locate(&graph, frame));
        (dress.with(|dress| picture.draw(current, dress)), current.map(|node| picture.position(node)))
    })
}

pub fn graph(playback: Playback) -> View {
    following(playback.model, move |_| {
        let shown = create_signal(None::<Rc<Graph>>);
        let mut made_for = None;
        create_effect(move || {
            playback.chart_tick.track();
            let frame = playback.frame.get_clone_untracked();
            let subject =
                Some((frame.protocol.rules_off().collect::<Vec<_>>(), frame.input.clone(), frame.at == 0));
            let same = std::mem::replace(&mut made_for, subject.clone()).is_some_and(|old| {
                subject.is_some_and(|new| (old.0, old.1) == (new.0, new.1) && (old.2 || !new.2))
            });
            let old = shown.get_clone_untracked();
            if !(same && old.as_ref().is_some_and(|graph| locate(graph, &frame).is_some())) {
                let new = build(&frame).map(Rc::new);
                if old.is_some() || new.is_some() {
                    shown.set(new);
                }
            }
        });
        following(shown, move |graph| {
            match graph {
            Some(graph) => picture(playback, graph),
            None => text("p.empty", format!("More than {MOST_DRAWN} configurations can be reached from here: too many to draw. Try fewer birds.")).into(),
        }
        })
    })
}
