//! What birds look like. Output 1 raises its wing, leaders wear a crown, and a gadget's helpers are hollow.

use starling_figures::{Color, Palette, Shape, Stroke};
use web_sys::Path2d;

use crate::canvas::Canvas;

/// The side of a sprite, in widths of a bird.
pub const SIDE: f64 = 1.24;

// Outlines in a box around the origin, facing right. A bird is 100 units wide.
const BOX: f64 = 100.0 * SIDE;
const BODY: &str = "M-48-8-24 1C-18-6-8-10 2-12 4-26 14-33 24-32 33-31 39-25 40-17 41-10 39-4 36 2 32 20 16 30-2 30-18 30-28 22-33 13L-50 4Z";
const BEAK: &str = "M38-23 53-17 39-12Z";
const LEGS: &str = "M-4 29-6 41M-11 41H1M9 28 9 41M4 41H16";
const FOLDED_WING: &str = "M-27 7C-12-5 8-6 16 2 14 17-8 23-27 7Z";
const RAISED_WING: &str =
    "M-10 6C-26-10-34-30-30-48-22-44-18-39-15-36-14-43-12-48-9-52 2-38 15-14 13 5 7 12-4 12-10 6Z";
const CROWN: &str = "M14-31 10-48 19-42 24-53 29-42 38-47 34-30Z";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Halo {
    Picked,
    Meeting,
    Lit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Plumage {
    pub color: Color,
    pub output: bool,
    pub helper: bool,
    pub leader: bool,
    pub faces_left: bool,
    pub halo: Option<Halo>,
}

/// One bird on a square canvas. `density` is the pixels to a unit of the page.
pub fn sprite(plumage: Plumage, palette: &Palette, pixels: f64, density: f64) -> Canvas {
    let canvas = Canvas::detached();
    canvas.begin((BOX, BOX), pixels / BOX);
    let context = &canvas.context;
    let _ =
        context.transform(if plumage.faces_left { -1.0 } else { 1.0 }, 0.0, 0.0, 1.0, BOX / 2.0, BOX / 2.0);
    context.set_line_cap("round");
    if let Some(halo) = plumage.halo {
        let width = 2.5 * density * BOX / pixels;
        let (fill, stroke) = match halo {
            Halo::Picked => (palette.accent.faded(0.18), Some(Stroke::solid(palette.accent, width))),
            Halo::Meeting => (palette.paper.faded(0.75), None),
            Halo::Lit => (palette.accent.faded(0.14), None),
        };
        canvas.shape(&Shape::Circle {
            centre: (0.0, 0.0),
            radius: (BOX - width).max(1.0) / 2.0,
            fill,
            stroke,
        });
    }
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
