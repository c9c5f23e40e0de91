//! Bytes to a protocol and back. Internal to Starling: the formats are stable, this API is not.

mod decode;
pub mod json;
mod json_tree;
pub mod link;
mod problem;
mod scenario;
pub mod table;

pub use decode::decode;
pub use problem::{Problem, Problems};
pub use scenario::{Act, Recipe, Scenario, Source, Step};
use starling_core::Protocol;

/// The version written into files, links and stored drafts.
pub const FORMAT_VERSION: u64 = 1;

/// The most bytes of a file, or of a link once inflated.
pub const SIZE_LIMIT: usize = 16 << 20;

/// What a protocol file holds.
#[derive(Clone, Debug)]
pub struct Document {
    pub protocol: Protocol,
    /// The file's own starting counts, by input variable.
    pub start: Vec<(String, u64)>,
    /// What was left out or looks wrong. Show these to the user.
    pub warnings: Vec<Problem>,
}

/// Reads a protocol file.
pub fn read(bytes: &[u8]) -> Result<Document, Problems> {
    let (text, warning) = decode(bytes)?;
    let mut document = json::read(&json_tree::parse(&text)?)?;
    document.warnings.extend(warning);
    Ok(document)
}

pub fn check_size(bytes: usize) -> Result<(), Problem> {
    if bytes > SIZE_LIMIT {
        Err(Problem::new("too large: the limit for a file or link is 16 MiB"))
    } else {
        Ok(())
    }
}

/// Refuses what a later release wrote, since we might misread it.
pub fn check_version(version: &str) -> Result<(), Problem> {
    match starling_core::notation::whole_number("the format version", version)? {
        0 => Err(Problem::new("format version 0 does not exist; the first is 1")),
        version if version > FORMAT_VERSION.into() => Err(Problem::new(format!(
            "this is format version {version}, from a newer Starling; this release reads up to version \
             {FORMAT_VERSION}"
        ))),
        _ => Ok(()),
    }
}
