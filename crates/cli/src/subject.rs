//! The protocol and inputs that a command works on.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use starling_core::constructions::Entry;
use starling_core::notation::agent_count;
use starling_formats::{Document, Recipe, SIZE_LIMIT, Scenario};
use starling_lab::input;

use crate::output;

#[derive(clap::Args)]
pub struct Subject {
    /// A built-in such as flock:13, a file, or - for standard input
    pub protocol: String,
    /// Turn k-way rules into 2-way rules first
    #[arg(long)]
    pub lower: bool,
    /// Agents for one variable, as x=20 or x=1e9; check, time and sweep also take x=1..20
    #[arg(long, value_name = "NAME=COUNT", allow_hyphen_values = true)]
    pub input: Vec<String>,
}

impl Subject {
    fn bytes(&self) -> Result<Vec<u8>> {
        let source: Box<dyn Read> = match self.protocol.as_str() {
            "-" => Box::new(std::io::stdin()),
            path => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        source.take(SIZE_LIMIT as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// A built-in's name wins over a file's; `./majority` is the file.
    fn is_file(&self) -> bool {
        let name = &self.protocol;
        let path_like = name == "-" || name.contains(['/', '\\', '.']) || Path::new(name).exists();
        Entry::of(name).is_none() && path_like
    }

    pub fn load(&self) -> Result<Document> {
        if !self.is_file() {
            return Ok(Recipe { lower: self.lower, ..Recipe::builtin(&self.protocol) }.build()?);
        }
        let name = if self.protocol == "-" { "standard input" } else { &self.protocol };
        let bytes = self.bytes().with_context(|| format!("cannot read {name}"))?;
        let mut document = starling_formats::read(&bytes).map_err(|problems| {
            anyhow!(problems.0.iter().map(|p| format!("{name}: {p}")).collect::<Vec<_>>().join("\nerror: "))
        })?;
        document
            .warnings
            .iter()
            .for_each(|warning| output::remark("warning", format_args!("{name}: {warning}")));
        if self.lower {
            document.protocol = document.protocol.lower()?;
        }
        Ok(document)
    }

    /// The ranges given with `--input`, or else the file's own counts.
    pub fn ranges(&self, document: &Document) -> Result<input::Ranges> {
        let split = |text: &String| {
            Scenario::split_input(text).map(|(name, range)| (name.to_owned(), range.to_owned()))
        };
        let mut named: Vec<(String, String)> = self.input.iter().map(split).collect::<Result<_, _>>()?;
        if named.is_empty() {
            named.extend(document.start.iter().map(|(name, count)| (name.clone(), count.to_string())));
        }
        Ok(input::Ranges::parse(&document.protocol, &named)?)
    }

    /// The counts given with `--input`, or else the file's own.
    pub fn counts(&self, document: &Document) -> Result<Vec<u64>> {
        let parse = |text: &String| -> Result<(String, u64)> {
            let (variable, count) = Scenario::split_input(text)?;
            Ok((variable.to_owned(), agent_count(&format!("input {variable}"), count)?))
        };
        let given: Vec<(String, u64)> = self.input.iter().map(parse).collect::<Result<_>>()?;
        Ok(input::by_position(
            &document.protocol,
            if given.is_empty() { &document.start } else { &given },
            0,
        )?)
    }
}
