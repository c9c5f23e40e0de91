//! The tests, and the order in which to prepare for them.

use anyhow::{Context, Result};

use crate::shell::{Run, both, command, say, target};
use crate::site::{self, Edition};
use crate::tools::{browser, chromium, trunk, wasm_bindgen};
use crate::wasm::Toolchain;
use crate::{archive, lint, node};

/// This also builds the command, which the browser tests compare with.
fn rust() -> Result<()> {
    say("Rust tests");
    command("cargo", "test --locked --workspace --exclude starling-web --exclude starling-bench --exclude starling-bindgen")
        .run()
}

/// As a release, so that Trunk finds the wasm of `dist/` already compiled.
fn build_with_trunk(trunk: &std::path::Path) -> Result<()> {
    say("Building the site with Trunk");
    let toolchain = Toolchain::find()?;
    // Offline, Trunk takes wasm-bindgen from PATH instead of downloading it; but then Cargo is offline too.
    toolchain.command("cargo", "fetch --locked", &[])?.run()?;
    let helpers = [wasm_bindgen()?.parent().context("wasm-bindgen has no folder")?.to_owned()];
    let words = "build --offline --release --config Trunkfile.toml";
    toolchain.command(trunk, words, &helpers)?.env_remove("NO_COLOR").run()
}

pub fn quick() -> Result<()> {
    lint::rust()?;
    rust()
}

pub fn all() -> Result<()> {
    say("Every lint and test: about 23 minutes on two cores the first time. `test --quick` runs a part");
    // First, since this and the browsers may both need apt, which does one thing at a time.
    Toolchain::find()?;
    // Installing mostly waits for the network, and the end of each build leaves a core free.
    let outside = || {
        let browsers = (chromium()?, browser("FIREFOX", &["firefox-esr", "firefox"])?);
        lint::scripts()?;
        Ok((browsers, trunk()?, site::build(Edition::Release)?))
    };
    let (((chromium, firefox), trunk, site), ()) =
        both(outside, || quick().and_then(|()| lint::documentation()))?;
    archive::pack(&site)?;
    build_with_trunk(&trunk)?;
    say("Browser tests");
    node::tool("playwright", "test --config tests")?
        .env("CHROMIUM", chromium)
        .env("FIREFOX", firefox)
        .env("STARLING", target().join("debug/starling"))
        .env("XTASK", target().join("debug/xtask"))
        .run()
}
