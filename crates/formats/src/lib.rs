//! Bytes to a protocol and back. Internal to Starling: the formats are stable, this API is not.

mod decode;
pub mod dot;
pub mod json;
mod json_value;
pub mod link;
pub mod net;
pub mod pnml;
mod problem;
pub mod run_file;
mod scenario;
pub mod table;
pub mod text;
pub mod tikz;

pub use decode::decode;
use json_value::Fields;
pub use problem::{Problem, Problems, suggestion};
pub use scenario::{Act, ProtocolSpec, Scenario, Source, Step};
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
    /// The file itself, if it is in the text form.
    pub text: Option<String>,
    /// The run, if it is a run file.
    pub run: Option<Scenario>,
}

impl Document {
    fn new(protocol: Protocol) -> Self {
        Self { protocol, start: Vec::new(), warnings: Vec::new(), text: None, run: None }
    }
}

/// Reads a protocol or a run, in whichever format its content shows.
pub fn read(bytes: &[u8]) -> Result<Document, Problems> {
    let (content, warning) = decode(bytes)?;
    let content = unfenced(content);
    let lines =
        content.lines().map(str::trim_start).filter(|line| !line.starts_with('#') && !line.starts_with("//"));
    let mut opening = lines.flat_map(str::chars).filter(|c| !c.is_whitespace());
    let mut document = match (opening.next(), opening.next()) {
        // A rule can start with a brace too, but never with a quote inside it.
        (Some('{'), None | Some('"' | '\'' | '“' | '}')) | (Some('['), _) => read_json(&content)?,
        (Some('<'), _) => pnml::read(&content)?,
        _ => Document { text: Some(content.clone()), ..text::read(&content)? },
    };
    document.warnings.extend(warning);
    Ok(document)
}

/// Empties the first and last line of a Markdown code block, which comes along when text is copied from a page.
fn unfenced(content: String) -> String {
    let inside =
        content.trim().strip_prefix("```").and_then(|rest| rest[rest.find('\n')?..].strip_suffix("```"));
    let above = content[..content.len() - content.trim_start().len()].to_owned();
    inside.map(|inside| above + inside).unwrap_or(content)
}

fn read_json(content: &str) -> Result<Document, Problems> {
    let tree = json_value::parse(content)?;
    let Some(run) = tree.field("run") else { return Ok(json::read(&tree)?) };
    let scenario = run_file::read(&tree, run)?;
    let document = scenario.spec.build()?;
    Ok(Document { start: scenario.input.clone(), run: Some(scenario), ..document })
}

fn repeats_warning(repeats: usize) -> Option<Problem> {
    (repeats > 0).then(|| {
        Problem::new(format!("transitions that repeat an earlier one count only once: {repeats} here"))
    })
}

/// The number that a state holds: a whole one, with or without a sign.
fn state_value(text: &str) -> Result<i64, Problem> {
    let (sign, digits) = text.trim().strip_prefix(['-', '−']).map_or((1, text), |digits| (-1, digits));
    Ok(sign * starling_core::notation::agent_count("the value", digits)? as i64)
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
