//! The page.

mod canvas;
mod clock;
mod dom;
mod download;
mod keys;
mod live;
mod pages;
mod route;
mod shell;
mod storage;
mod task;
mod theme;
mod views;
mod wire;
mod worker;

fn main() {
    if let Some(splash) = sycamore::web::document().get_element_by_id("splash") {
        splash.remove();
    }
    sycamore::render(shell::shell);
}
