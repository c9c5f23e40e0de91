//! What birds look like. Output 1 raises its wing, leaders wear a crown, and a gadget's helpers are hollow.

use std::collections::HashMap;

use starling_core::{Protocol, StateId};
use starling_figures::{Color, Label, Palette, Shape, Stroke};
use web_sys::Path2d;

use super::birds::{Bird, Flock, LABELLED};
use crate::canvas::{Canvas, Room};

// Outlines in a box of 112 units around the origin, facing right.
const BOX: f64 = 112.0;
const BODY: &str = "M-48-8-24 1C-18-6-8-10 2-12 4-26 14-33 24-32 33-31 39-25 40-17 41-10 39-4 36 2 32 20 16 30-2 30-18 30-28 22-33 13L-50 4Z";
const BEAK: &str = "M38-23 53-17 39-12Z";
const LEGS: &str = "M-4 29-6 41M-11 41H1M9 28 9 41M4 41H16";
const FOLDED_WING: &str = "M-27 7C-12-5 8-6 16 2 14 17-8 23-27 7Z";
const RAISED_WING: &str =
    "M-10 6C-26-10-34-30-30-48-22-44-18-39-15-36-14-43-12-48-9-52 2-38 15-14 13 5 7 12-4 12-10 6Z";
const CROWN: &str = "M14-31 10-48 19-42 24-53 29-42 38-47 34-30Z";

pub struct Look {
    pub palette: &'static Palette,
    pub room: Room,
    pub lit: Option<StateId>,
    pub picked: Vec<usize>,
    pub plain: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Plumage {
    color: Color,
    output: bool,
    helper: bool,
    leader: bool,
    faces_left: bool,
}

/// Each plumage is drawn once and then stamped, which is what lets 2,000 birds keep up.
#[derive(Default)]
pub struct Sprites {
    stamps: HashMap<Plumage, Canvas>,
    colors: Vec<Color>,
    made_for: Option<(f64, Color)>,
}

fn stamp(plumage: Plumage, palette: &Palette, pixels: f64) -> Canvas {
    let canvas = Canvas::detached();
    canvas.begin((BOX, BOX), pixels / BOX);
    let context = &canvas.context;
    let _ =
        context.transform(if plumage.faces_left { -1.0 } else { 1.0 }, 0.0, 0.0, 1.0, BOX / 2.0, BOX / 2.0);
    context.set_line_cap("round");
    let part = |outline: &str, fill: Option<Color>, stroke: Option<Stroke>| {
        let Ok(path) = Path2d::new_with_path_string(outline) else { return };
        if let Some(fill) = fill {
            context.set_fill_style_str(&fill.css());
            context.fill_with_path_2d(&path);
        }
        if let Some(stroke) = stroke {
            canvas.pen(stroke);
            context.stroke_with_path(&path);
        }
    };
    let (color, paper) = (plumage.color, palette.paper);
    let wing = if plumage.output { RAISED_WING } else { FOLDED_WING };
    part(LEGS, None, Some(Stroke::solid(palette.muted, 2.5)));
    part(BEAK, Some(palette.muted), None);
    if plumage.leader {
        part(CROWN, Some(Color([0xf2, 0xc2, 0x30, 0xff])), Some(Stroke::solid(palette.ink, 1.5)));
    }
    if plumage.helper {
        part(BODY, Some(paper), Some(Stroke::solid(color, 4.0)));
        part(wing, Some(color.faded(0.35)), Some(Stroke::solid(color, 2.5)));
    } else {
        part(BODY, Some(color), None);
        part(wing, Some(color), None);
        part(wing, Some(paper.faded(0.3)), Some(Stroke::solid(color, 2.0)));
    }
    canvas.shape(&Shape::Circle {
        centre: (27.0, -20.0),
        radius: 3.6,
        fill: if plumage.helper { color } else { paper },
        stroke: None,
    });
    canvas
}

impl Sprites {
    pub fn paint(&mut self, canvas: &Canvas, flock: &Flock, protocol: &Protocol, look: &Look) {
        let (palette, scale) = (look.palette, look.room.scale());
        let pixels = (flock.size * 1.12 * scale).round().max(2.0);
        if self.made_for.replace((pixels, palette.paper)) != Some((pixels, palette.paper)) {
            (self.stamps, self.colors) = (HashMap::new(), palette.states(protocol));
        }
        canvas.begin(look.room.size, scale);
        let (side, labelled) = (pixels / scale, flock.birds.len() <= LABELLED && !look.plain);
        let ring = |bird: &Bird, fill: Color, stroke: Option<Stroke>| {
            canvas.shape(&Shape::Circle { centre: bird.at, radius: flock.size * 0.6, fill, stroke });
        };
        for bird in look.picked.iter().filter_map(|&index| flock.birds.get(index)) {
            ring(bird, palette.accent.faded(0.18), Some(Stroke::solid(palette.accent, 2.5)));
        }
        let resting_first = [false, true]
            .into_iter()
            .flat_map(|meeting| flock.birds.iter().filter(move |b| b.is_meeting() == meeting));
        let mut dimmed = false;
        for bird in resting_first {
            let state = protocol.state(bird.shown);
            if bird.is_meeting() {
                ring(bird, palette.paper.faded(0.75), None);
            } else if labelled && look.lit == Some(bird.shown) {
                ring(bird, palette.accent.faded(0.14), None);
            }
            if dimmed != (!labelled && look.lit.is_some_and(|lit| lit != bird.shown)) {
                dimmed = !dimmed;
                canvas.context.set_global_alpha(if dimmed { 0.2 } else { 1.0 });
            }
            let plumage = Plumage {
                color: if look.plain {
                    palette.output(state.output)
                } else {
                    self.colors[bird.shown.index()]
                },
                output: state.output,
                helper: protocol.helper(bird.shown).is_some(),
                leader: bird.leader,
                faces_left: bird.faces_left,
            };
            let sprite = self.stamps.entry(plumage).or_insert_with(|| stamp(plumage, palette, pixels));
            // Whole device pixels make the copy sharp and fast.
            let corner = |centre: f64| ((centre - side / 2.0) * scale).round() / scale;
            let _ = canvas.context.draw_image_with_html_canvas_element_and_dw_and_dh(
                &sprite.element,
                corner(bird.at.0),
                corner(bird.at.1),
                side,
                side,
            );
            if labelled {
                let size = (flock.size * 0.3).clamp(10.0, 20.0).round();
                let name = Label::shorten(&state.name, ((flock.size * 2.6 / size) as usize).max(4));
                let label = Label::new(
                    name,
                    (bird.at.0, bird.at.1 + flock.size * 0.44 + size * 0.6),
                    size,
                    palette.ink,
                );
                canvas.shape(&Shape::Text(Label { bold: true, ..label }));
            }
        }
        canvas.context.set_global_alpha(1.0);
    }
}
