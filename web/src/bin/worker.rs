//! The worker for runs, searches and files.

#[path = "../answering.rs"]
mod answering;

fn main() {
    answering::serve::<starling_lab::questions::AnyQuestion>();
}
