//! Charts and Petri nets as plain shapes, which the page paints and [`Drawing::svg`] writes out.
//! Internal to Starling: this API is not stable.

mod axis;
mod drawing;
pub mod graph;
mod heat_map;
pub mod net;
pub mod numbers;
mod palette;
pub mod phase;
mod plot;
mod recorder;
pub mod run_charts;
pub mod size;
mod svg;

pub use drawing::{Anchor, Drawing, Label, Point, Shape, Stroke};
pub use palette::{Color, Palette};
pub use svg::escape_xml;
