//! The application without a screen, shared by the page, its worker and the command.
//! Internal to Starling: this API is not stable.

pub mod answers;
mod cursor;
pub mod export;
mod history;
pub mod input;
pub mod jobs;
pub mod lesson;
pub mod sizes;
mod slice;
mod status;
pub mod sweep;
mod timeline;
pub mod trial;

pub use cursor::Target;
pub use history::Moment;
pub use slice::{Slice, Sliced};
pub use status::Status;
pub use timeline::Timeline;
