use anyhow::Result;
use serde_json::json;
use starling_core::constructions::CATALOGUE;

use crate::{Outcome, output};

pub fn list(json: bool) -> Result<Outcome> {
    for entry in CATALOGUE {
        let form = [&[entry.name], entry.parameters].concat().join(":");
        if json {
            output::line(
                json!({"name": entry.name, "form": form, "example": entry.example, "summary": entry.summary}),
            )?;
        } else {
            output::line(format_args!("{form:<32}{}", entry.summary))?;
        }
    }
    Ok(Outcome::Done)
}
