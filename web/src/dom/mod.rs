//! Small helpers over Sycamore. Text always goes in as text nodes, never as markup.

mod controls;
mod elements;
mod lifetime;
mod reactive;

pub use controls::*;
pub use elements::*;
pub use lifetime::*;
pub use reactive::*;
pub use sycamore::prelude::*;
pub use sycamore::web::{CustomElement as El, GlobalProps};
pub use wasm_bindgen::JsCast;
