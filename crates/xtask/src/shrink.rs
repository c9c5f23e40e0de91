//! What only a release needs: smaller wasm, and the font.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::node;
use crate::shell::{Run, both, empty_folder, fingerprint, say, target};

const WASM_FEATURES: &str = "--enable-bulk-memory --enable-nontrapping-float-to-int --enable-sign-ext \
                             --enable-reference-types --enable-multivalue --enable-mutable-globals";

/// Functions with like names have like code, which compresses better side by side.
const TIDY: &str = "--reorder-functions-by-name --strip-debug";

/// Runs wasm-opt, which is slow, unless it ran on the same input last time.
fn optimise(file: &Path, flags: &str) -> Result<()> {
    let name = file.file_name().context("no file name")?;
    let folder = target().join("optimised").join(name);
    let kept = folder.join(fingerprint(&[fs::read(file)?, flags.into(), fs::read("package-lock.json")?]));
    if kept.exists() {
        return Ok(fs::copy(kept, file).map(drop)?);
    }
    say(&format!("Optimising {}", name.display()));
    node::tool("wasm-opt", &format!("{flags} {WASM_FEATURES}"))?.arg(file).arg("-o").arg(file).run()?;
    empty_folder(&folder)?;
    Ok(fs::copy(file, kept).map(drop)?)
}

pub fn shrink(staged: &Path) -> Result<()> {
    let page = || optimise(&staged.join("page_bg.wasm"), &format!("-O1 {TIDY}"));
    let rest = || {
        // Optimising a worker again makes it no smaller, and its batches slower.
        ["worker_bg.wasm", "prover_bg.wasm"]
            .iter()
            .try_for_each(|file| optimise(&staged.join(file), TIDY))?;
        node::script("web/tools/subset-font.mjs")?.arg(staged).run()
    };
    both(page, rest).map(drop)
}
