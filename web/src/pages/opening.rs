//! The bare address: a small flock, one sentence, one action.

use starling_figures::numbers::counted;
use starling_formats::{ProtocolSpec, Scenario};

use crate::dom::*;
use crate::playback::{Loaded, Playback};
use crate::views::flock::{Style, flock};
use crate::views::transport;

const THRESHOLD: u64 = 6;
const FIRST_BIRDS: u64 = 3;
/// Brisk enough that the flock turns within a few seconds.
const SPEED: f64 = 27.0;

pub fn opening() -> View {
    document().set_title("Starling: large flocks of small birds");
    let scenario = Scenario {
        input: vec![("x".to_owned(), FIRST_BIRDS)],
        ..Scenario::new(ProtocolSpec::builtin(&format!("flock:{THRESHOLD}")))
    };
    let playback = Playback::new(Loaded::new(scenario).expect("the opening protocol is built in"));
    playback.speed.set(SPEED);
    let add = move || {
        playback.add_bird(0);
        playback.play();
    };
    let birds = move || playback.frame.with(|frame| frame.configuration.agents());
    let turned = move || playback.frame.with(|frame| frame.status.consensus == Some(true));
    let again =
        when(turned, move || button("button", "Start again", move || playback.restart(None, None)).into());
    let onward = h("p.onward").flag("data-turned", turned).children((
        live_text("span", move || {
            if turned() { "No bird ever saw the whole flock. " } else { "" }.to_owned()
        }),
        link("a", "How do they know?", "#/learn/counting"),
    ));
    h("main.opening").children((
        text("h1", format!("These birds meet only in pairs, yet they all turn orange once there are {THRESHOLD} of them.")),
        h("div.stage").children(flock(playback, Style::Plain)),
        h("div.row").children((button("button.primary.large", "Add a bird", add), live_text("span.tally", move || counted(birds(), "bird")).attr("aria-live", "polite"), again)),
        h("div.unseen").children(transport::status(playback)),
        onward,
    )).into()
}
