//! Small helpers over Sycamore. Text always goes in as text nodes, never as markup.
//!
//! Most of them box their closures at once. Each is then compiled once instead of at every use, which
//! keeps the page within its size.

mod controls;
mod elements;
mod lifetime;
mod reactive;

pub use controls::*;
pub use elements::*;
pub use lifetime::*;
pub use reactive::{create_effect, create_selector, each, following, keyed, when};
pub use sycamore::prelude::*;
pub use sycamore::web::{CustomElement as El, GlobalProps};
pub use wasm_bindgen::JsCast;
