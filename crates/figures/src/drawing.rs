use crate::Color;

/// In CSS pixels, with y downwards.
pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub color: Color,
    pub width: f64,
    pub dashed: bool,
}

impl Stroke {
    pub fn solid(color: Color, width: f64) -> Self {
        Self { color, width, dashed: false }
    }
}

/// Which part of a label sits on its point. Labels are always centred vertically.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub text: String,
    pub at: Point,
    pub size: f64,
    pub color: Color,
    pub anchor: Anchor,
    pub bold: bool,
    /// An outline that keeps the text readable over lines.
    pub halo: Option<Color>,
}

impl Label {
    pub fn new(text: impl Into<String>, at: Point, size: f64, color: Color) -> Self {
        Self { text: text.into(), at, size, color, anchor: Anchor::Middle, bold: false, halo: None }
    }

    /// A fair guess that needs no font, so that a figure is laid out alike everywhere.
    pub fn width(text: &str, size: f64) -> f64 {
        let em = |c: char| match c {
            '\u{300}'..='\u{36f}' => 0.0,
            ' ' | ',' | '.' | 'i' | 'l' | 'j' | 't' | 'f' | 'r' | '(' | ')' | ':' => 0.33,
            '\u{2070}'..='\u{209f}' | '¹' | '²' | '³' => 0.42,
            _ => 0.61,
        };
        text.chars().map(em).sum::<f64>() * size
    }

    /// The text, cut to `most` characters.
    pub fn shorten(text: &str, most: usize) -> String {
        if text.chars().nth(most).is_none() {
            text.to_owned()
        } else {
            text.chars().take(most - 1).chain(['…']).collect()
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Line { points: Vec<Point>, stroke: Stroke },
    Polygon { points: Vec<Point>, fill: Color, stroke: Option<Stroke> },
    Circle { centre: Point, radius: f64, fill: Color, stroke: Option<Stroke> },
    Text(Label),
}

impl Shape {
    pub fn rectangle(
        (left, top): Point,
        (right, bottom): Point,
        fill: Color,
        stroke: Option<Stroke>,
    ) -> Self {
        Self::Polygon {
            points: vec![(left, top), (right, top), (right, bottom), (left, bottom)],
            fill,
            stroke,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    pub size: Point,
    pub paper: Color,
    pub shapes: Vec<Shape>,
}

impl Drawing {
    pub fn new(size: Point, paper: Color) -> Self {
        Self { size, paper, shapes: Vec::new() }
    }

    /// A straight arrow whose tip is at `to`.
    pub(crate) fn arrow(&mut self, from: Point, to: Point, stroke: Stroke) {
        let length = libm::hypot(to.0 - from.0, to.1 - from.1).max(1e-9);
        let (dx, dy) = ((to.0 - from.0) / length, (to.1 - from.1) / length);
        let (head, half) = (6.0 + stroke.width * 1.3, 2.4 + stroke.width * 0.7);
        let base = (to.0 - dx * head, to.1 - dy * head);
        let points =
            vec![to, (base.0 - dy * half, base.1 + dx * half), (base.0 + dy * half, base.1 - dx * half)];
        self.shapes.push(Shape::Line { points: vec![from, base], stroke });
        self.shapes.push(Shape::Polygon { points, fill: stroke.color, stroke: None });
    }

    /// Adds another drawing with its top left corner at `corner`.
    pub fn place(&mut self, other: Drawing, corner: Point) {
        let shift = |point: &mut Point| *point = (point.0 + corner.0, point.1 + corner.1);
        self.size = (self.size.0.max(corner.0 + other.size.0), self.size.1.max(corner.1 + other.size.1));
        self.shapes.extend(other.shapes.into_iter().map(|mut shape| {
            match &mut shape {
                Shape::Line { points, .. } | Shape::Polygon { points, .. } => {
                    points.iter_mut().for_each(shift)
                }
                Shape::Circle { centre: at, .. } | Shape::Text(Label { at, .. }) => shift(at),
            }
            shape
        }));
    }

    /// Puts another drawing below this one.
    pub fn stack(mut self, below: Drawing) -> Self {
        self.place(below, (0.0, self.size.1));
        self
    }
}
