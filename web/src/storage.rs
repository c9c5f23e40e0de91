//! The browser's storage, which may be full or blocked.

use crate::dom::window;

fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok().flatten()
}

pub fn get(key: &str) -> Option<String> {
    storage()?.get_item(&format!("starling.{key}")).ok().flatten()
}

/// Whether the value was stored.
#[must_use]
pub fn set(key: &str, value: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(&format!("starling.{key}"), value).is_ok())
}
