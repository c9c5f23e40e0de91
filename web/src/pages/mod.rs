mod lab;

use crate::dom::*;
use crate::route::Route;

fn set_title(title: &str) {
    document().set_title(&format!("{title} · Starling"));
}

pub fn page(path: &str, route: Signal<Route>) -> View {
    match path {
        "" | "lab" => lab::lab(route),
        _ => missing(&format!("There is no page “{path}”.")),
    }
}

fn missing(why: &str) -> View {
    set_title("Not found");
    let onward = h("p").children(("Try ", link("a", "the lab", "#/lab"), "."));
    h("main.article").children((text("h1", "Not found"), text("p", why.to_owned()), onward)).into()
}

/// Runs `visit` whenever the address changes to another one of this page.
fn on_visit(route: Signal<Route>, visit: impl Fn(Route) + 'static) {
    let (path, mut first) = (route.with_untracked(|route| route.path.clone()), true);
    create_effect(move || {
        let route = route.get_clone();
        if !std::mem::take(&mut first) && route.path == path {
            untrack(|| visit(route));
        }
    });
}
