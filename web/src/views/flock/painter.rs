//! Stamps sprites on the canvas. A crowd is repainted only where it has changed, which lets 2,000 birds keep up.

use std::collections::HashMap;

use starling_core::{Protocol, StateId};
use starling_figures::{Color, Label, Palette, Shape};

use super::birds::{Flock, LABELLED};
use super::sprites::{Halo, Plumage, SIDE, sprite};
use crate::canvas::{Canvas, Room};

/// A square holds parts of about this many birds.
const NEIGHBOURS: usize = 8;

pub struct Look {
    pub palette: &'static Palette,
    pub room: Room,
    pub lit: Option<StateId>,
    pub picked: Vec<usize>,
    pub plain: bool,
}

/// In whole device pixels, which make a copy sharp and fast.
type Corner = (i32, i32);

/// One bird as it is on the canvas.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    corner: Corner,
    plumage: Plumage,
    dimmed: bool,
}

#[derive(Default)]
pub struct Painter {
    sprites: HashMap<Plumage, Canvas>,
    colors: Vec<Color>,
    /// The side of a sprite in device pixels.
    side: i32,
    made_for: Option<(i32, Color, Room)>,
    painted: Vec<Stamp>,
}

impl Painter {
    fn stamps(&self, flock: &Flock, protocol: &Protocol, look: &Look, labelled: bool) -> Vec<Stamp> {
        let corner = |centre: f64| (centre * look.room.scale() - f64::from(self.side) / 2.0).round() as i32;
        let stamps = flock.birds.iter().enumerate().map(|(index, bird)| {
            let output = protocol.state(bird.shown).output;
            let halo = match () {
                () if look.picked.contains(&index) => Some(Halo::Picked),
                () if bird.is_meeting() => Some(Halo::Meeting),
                () => (labelled && look.lit == Some(bird.shown)).then_some(Halo::Lit),
            };
            let plumage = Plumage {
                color: if look.plain { look.palette.output(output) } else { self.colors[bird.shown.index()] },
                output,
                helper: protocol.helper(bird.shown).is_some(),
                leader: bird.leader,
                faces_left: bird.faces_left,
                halo,
            };
            let dimmed = !labelled && look.lit.is_some_and(|lit| lit != bird.shown);
            Stamp { corner: (corner(bird.at.0), corner(bird.at.1)), plumage, dimmed }
        });
        stamps.collect()
    }

    /// The squares to paint again; `None` if painting everything is cheaper.
    fn damage(&self, stamps: &[Stamp]) -> Option<Vec<Corner>> {
        let mut squares = Vec::new();
        for (old, new) in self.painted.iter().zip(stamps).filter(|(old, new)| old != new) {
            squares.push(old.corner);
            squares.extend((new.corner != old.corner).then_some(new.corner));
        }
        (self.painted.len() == stamps.len() && squares.len() * NEIGHBOURS < stamps.len()).then_some(squares)
    }

    /// Draws the part of a bird that lies in a square.
    fn stamp(&mut self, canvas: &Canvas, stamp: &Stamp, square: Corner, look: &Look) {
        let (side, (x, y)) = (self.side, stamp.corner);
        let (left, top) = (x.max(square.0), y.max(square.1));
        let (width, height) = (side - (x - square.0).abs(), side - (y - square.1).abs());
        let [from_x, from_y, left, top, width, height] =
            [left - x, top - y, left, top, width, height].map(f64::from);
        let made = || sprite(stamp.plumage, look.palette, side.into(), look.room.scale());
        let (sprite, context) =
            (&self.sprites.entry(stamp.plumage).or_insert_with(made).element, &canvas.context);
        if stamp.dimmed {
            context.set_global_alpha(0.2);
        }
        let _ = context.draw_image_with_html_canvas_element_and_sw_and_sh_and_dx_and_dy_and_dw_and_dh(
            sprite, from_x, from_y, width, height, left, top, width, height,
        );
        if stamp.dimmed {
            context.set_global_alpha(1.0);
        }
    }

    pub fn paint(&mut self, canvas: &Canvas, flock: &Flock, protocol: &Protocol, look: &Look) {
        let scale = look.room.scale();
        self.side = (flock.size * SIDE * scale).round().max(2.0) as i32;
        let wanted = Some((self.side, look.palette.paper, look.room));
        if std::mem::replace(&mut self.made_for, wanted) != wanted {
            (self.sprites, self.colors, self.painted) =
                (HashMap::new(), look.palette.states(protocol), Vec::new());
        }
        let labelled = flock.birds.len() <= LABELLED && !look.plain;
        let stamps = self.stamps(flock, protocol, look, labelled);
        // Birds with a halo come on top.
        let with =
            |halo: bool| stamps.iter().enumerate().filter(move |(_, s)| s.plumage.halo.is_some() == halo);
        let order: Vec<(usize, &Stamp)> = with(false).chain(with(true)).collect();
        if let Some(squares) = self.damage(&stamps).filter(|_| !labelled) {
            for square @ (x, y) in squares {
                canvas.context.clear_rect(x.into(), y.into(), self.side.into(), self.side.into());
                for (_, stamp) in &order {
                    if (stamp.corner.0 - x).abs() < self.side && (stamp.corner.1 - y).abs() < self.side {
                        self.stamp(canvas, stamp, square, look);
                    }
                }
            }
        } else {
            canvas.begin(((look.room.size.0 * scale).round(), (look.room.size.1 * scale).round()), 1.0);
            for &(index, stamp) in &order {
                self.stamp(canvas, stamp, stamp.corner, look);
                if labelled {
                    canvas.shape(&label(flock, index, protocol, look));
                }
            }
        }
        self.painted = stamps;
    }
}

/// The name of a bird's state, under it.
fn label(flock: &Flock, index: usize, protocol: &Protocol, look: &Look) -> Shape {
    let (bird, scale) = (&flock.birds[index], look.room.scale());
    let size = (flock.size * 0.3).clamp(10.0, 20.0).round();
    let name = Label::shorten(&protocol.state(bird.shown).name, ((flock.size * 2.6 / size) as usize).max(4));
    let at = (bird.at.0 * scale, (bird.at.1 + flock.size * 0.44 + size * 0.6) * scale);
    Shape::Text(Label { bold: true, ..Label::new(name, at, size * scale, look.palette.ink) })
}
