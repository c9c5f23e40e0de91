//! Small helpers over Sycamore. Text always goes in as text nodes, never as markup.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions};
use gloo_timers::callback::Timeout;
pub use sycamore::prelude::*;
pub use sycamore::web::{CustomElement as El, GlobalProps};
pub use wasm_bindgen::JsCast;
use web_sys::{Event, EventTarget};

pub type Text = Cow<'static, str>;

/// An element from a tag and classes, such as `div.row.wide`. One type for all tags keeps the wasm small.
pub fn h(selector: &'static str) -> El {
    match selector.split_once('.') {
        Some((tag, classes)) => sycamore::web::custom_element(tag).attr("class", classes.replace('.', " ")),
        None => sycamore::web::custom_element(selector),
    }
}

pub fn text(selector: &'static str, text: impl Into<Text>) -> El {
    h(selector).children(text.into())
}

/// A text that follows the signals it reads, and touches the page only when it changes.
pub fn live_text(selector: &'static str, text: impl Fn() -> String + 'static) -> El {
    let text = create_selector(Box::new(text) as Box<dyn Fn() -> String>);
    h(selector).children(move || text.get_clone())
}

pub fn link(selector: &'static str, label: impl Into<Text>, href: impl Into<String>) -> El {
    text(selector, label).attr("href", href.into())
}

pub fn button(selector: &'static str, label: impl Into<Text>, action: impl Fn() + 'static) -> El {
    text(selector, label).attr("type", "button").click(action)
}

pub fn list<T: Into<View>>(items: impl IntoIterator<Item = T>) -> View {
    items.into_iter().map(Into::into).collect::<Vec<View>>().into()
}

/// A view that is built afresh whenever `key` changes, and for no other signal.
pub fn keyed<K: Clone + PartialEq + 'static>(
    key: impl Fn() -> K + 'static,
    build: impl Fn(K) -> View + 'static,
) -> View {
    let key = create_selector(key);
    dynamic(Box::new(move || {
        let key = key.get_clone();
        untrack(|| build(key))
    }))
}

/// The same for a signal that is only set when it is meant to rebuild.
pub fn following<T: Clone + 'static>(signal: Signal<T>, build: impl Fn(T) -> View + 'static) -> View {
    dynamic(Box::new(move || {
        let value = signal.get_clone();
        untrack(|| build(value))
    }))
}

/// A list that keeps the views of the items that stay.
pub fn each<T: Copy + Eq + std::hash::Hash + 'static>(
    items: ReadSignal<Vec<T>>,
    build: impl Fn(T) -> View + 'static,
) -> View {
    let build = move |item: T| untrack(|| build(item));
    Keyed(sycamore::web::KeyedProps::builder().list(items).key(|item: &T| *item).view(build).build())
}

fn dynamic(build: Box<dyn Fn() -> View>) -> View {
    View::from_dynamic(build)
}

pub fn when(condition: impl Fn() -> bool + 'static, build: impl Fn() -> View + 'static) -> View {
    keyed(condition, move |shown| if shown { build() } else { View::new() })
}

/// Boxing the closures compiles each of these once instead of at every use.
pub trait Extras: Sized {
    fn boxed_event(self, name: &'static str, handler: Box<dyn Fn(Event)>) -> Self;
    fn boxed_attribute(self, name: &'static str, value: Box<dyn Fn() -> Option<String>>) -> Self;

    fn event<E: JsCast>(self, name: &'static str, handler: impl Fn(E) + 'static) -> Self {
        self.boxed_event(name, Box::new(move |event| handler(event.unchecked_into())))
    }

    fn click(self, action: impl Fn() + 'static) -> Self {
        self.boxed_event("click", Box::new(move |_| action()))
    }

    /// Gives the handler the value of the field.
    fn entry(self, name: &'static str, handler: impl Fn(String) + 'static) -> Self {
        self.boxed_event(
            name,
            Box::new(move |event| handler(event.target().map(|t| value_of(&t)).unwrap_or_default())),
        )
    }

    fn live(self, name: &'static str, value: impl Fn() -> String + 'static) -> Self {
        self.boxed_attribute(name, Box::new(move || Some(value())))
    }

    /// An attribute that is present while the condition holds.
    fn flag(self, name: &'static str, condition: impl Fn() -> bool + 'static) -> Self {
        self.boxed_attribute(name, Box::new(move || condition().then(|| "true".to_owned())))
    }
}

impl Extras for El {
    fn boxed_event(self, name: &'static str, handler: Box<dyn Fn(Event)>) -> Self {
        let (element, node) = node(self);
        listen(&node, name, handler);
        element
    }

    fn boxed_attribute(self, name: &'static str, value: Box<dyn Fn() -> Option<String>>) -> Self {
        let ((element, node), mut last) = (node(self), None);
        create_effect(move || {
            let value = value();
            // What a field shows is a property, and the user may have changed it since.
            let _ = match (name, &value) {
                ("value", Some(text)) if value_of(&node) != *text => set_property(&node, name, &text.into()),
                ("checked", _) => set_property(&node, name, &value.is_some().into()),
                _ if name == "value" || last == value => Ok(()),
                (_, Some(text)) => node.set_attribute(name, text),
                (_, None) => node.remove_attribute(name),
            };
            last = value;
        });
        element
    }
}

fn set_property(
    node: &EventTarget,
    name: &str,
    value: &wasm_bindgen::JsValue,
) -> Result<(), wasm_bindgen::JsValue> {
    js_sys::Reflect::set(node, &name.into(), value).map(drop)
}

pub fn value_of(field: &EventTarget) -> String {
    js_sys::Reflect::get(field, &"value".into()).ok().and_then(|value| value.as_string()).unwrap_or_default()
}

/// The element and its DOM node.
pub fn node(mut element: El) -> (El, web_sys::HtmlElement) {
    use sycamore::web::{AsHtmlNode, ViewHtmlNode};
    let node = element.as_html_node().as_web_sys().clone().unchecked_into();
    (element, node)
}

/// Holds a listener, observer or worker until the current view goes away.
pub fn keep<T: 'static>(resource: T) {
    on_cleanup(move || drop(resource));
}

pub fn listen(target: &EventTarget, name: &'static str, handler: Box<dyn Fn(Event)>) {
    let options = EventListenerOptions::enable_prevent_default();
    // A handler may run inside an effect that moved the focus; it must not become its dependency.
    let handler: Rc<dyn Fn(Event)> = handler.into();
    let scope = use_global_scope();
    keep(EventListener::new_with_options(target, name, options, move |event| {
        let handler = handler.clone();
        scope.run_in(|| untrack(|| handler(event.clone())));
    }));
}

/// Hands on the result of a future, unless the current view has gone by then.
pub fn then<T>(future: impl Future<Output = T> + 'static, finish: impl FnOnce(T) + 'static) {
    let (alive, scope) = (create_signal(()), use_global_scope());
    wasm_bindgen_futures::spawn_local(async move {
        let result = future.await;
        if alive.is_alive() {
            scope.run_in(|| finish(result));
        }
    });
}

/// Runs the last thing that it was given, after a pause, unless the current view has gone by then.
#[derive(Clone)]
pub struct Later(Rc<Cell<Option<Timeout>>>);

impl Later {
    pub fn new() -> Self {
        let later = Self(Rc::default());
        let pending = later.clone();
        on_cleanup(move || pending.cancel());
        later
    }

    pub fn run(&self, milliseconds: u32, action: impl FnOnce() + 'static) {
        let scope = use_global_scope();
        self.0.set(Some(Timeout::new(milliseconds, move || scope.run_in(action))));
    }

    pub fn cancel(&self) {
        self.0.set(None);
    }
}

/// A labelled text field that reports when its text is committed.
pub fn field(
    label: impl Into<Text>,
    value: impl Fn() -> String + 'static,
    commit: impl Fn(String) + 'static,
) -> El {
    let input = h("input").attr("type", "text").attr("autocomplete", "off").attr("spellcheck", "false");
    let value = create_selector(value);
    h("label.field").children((
        text("span", label),
        input.live("value", move || value.get_clone()).entry("change", commit),
    ))
}

pub fn switch(label: impl Into<View>, on: impl Fn() -> bool + 'static, toggle: impl Fn() + 'static) -> El {
    let on = Rc::new(on);
    let (input, node) = node(h("input").attr("type", "checkbox").attr("role", "switch"));
    let state = on.clone();
    // A refused change must not leave the switch flipped.
    let change = move |_: Event| {
        let state = state.clone();
        toggle();
        if node.is_connected() {
            node.unchecked_ref::<web_sys::HtmlInputElement>().set_checked(state());
        }
    };
    h("label.switch").children((input.flag("checked", move || on()).event("change", change), label.into()))
}

/// A labelled drop-down list of values and their captions.
pub fn choice(
    label: impl Into<Text>,
    options: Vec<(String, String)>,
    value: impl Fn() -> String + 'static,
    choose: impl Fn(String) + 'static,
) -> El {
    let options =
        list(options.into_iter().map(|(value, caption)| text("option", caption).attr("value", value)));
    let label = label.into();
    let select = h("select").attr("aria-label", label.to_string()).children(options);
    h("label.field").children((text("span", label), select.live("value", value).entry("change", choose)))
}

pub fn slider(
    label: &'static str,
    value: impl Fn() -> String + 'static,
    most: impl Fn() -> String + 'static,
) -> El {
    let (slider, input) = node(h("input").attr("type", "range").attr("aria-label", label).attr("min", "0"));
    let input: web_sys::HtmlInputElement = input.unchecked_into();
    // In this order, or the old maximum would clamp the new value.
    create_effect(move || {
        input.set_max(&most());
        input.set_value(&value());
    });
    slider
}
