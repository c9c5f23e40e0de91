//! Every lint and test.

use anyhow::Result;

use crate::shell::{Run, command, say, target};
use crate::tools::{browser, chromium, component, node_packages, node_tool};
use crate::wasm::{TARGET, Toolchain};

pub fn lint() -> Result<()> {
    component("rustfmt", "fmt")?;
    component("clippy", "clippy")?;
    node_packages()?;
    say("rustfmt");
    command("cargo", "fmt --all --check").run()?;
    say("clippy, for this machine and for wasm");
    command(
        "cargo",
        "clippy --locked --workspace --all-targets --features starling-fuzz/fuzzer -- -D warnings",
    )
    .run()?;
    let words = format!("clippy --locked --package starling-web --target {TARGET} -- -D warnings");
    Toolchain::find()?.command("cargo", &words, &[])?.run()?;
    command("cargo", "doc --locked --no-deps --package starling-core")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    say("ESLint and the type checkers");
    node_tool("eslint", "--max-warnings 0 .").run()?;
    node_tool("tsc", "--project web/scripts").run()?;
    node_tool("tsc", "--project web/tools").run()?;
    node_tool("pyright", "--warnings crates/bench/peers.py").run()
}

pub fn all() -> Result<()> {
    let (chromium, firefox) = (chromium()?, browser("FIREFOX", &["firefox-esr", "firefox"])?);
    lint()?;
    say("Rust tests");
    command("cargo", "test --locked --workspace --exclude starling-web").run()?;
    command("cargo", "build --locked --package starling-cli").run()?;
    crate::site::build(false)?;
    crate::archive::pack()?;
    say("Browser tests");
    node_tool("playwright", "test --config tests")
        .env("CHROMIUM", chromium)
        .env("FIREFOX", firefox)
        .env("STARLING", target().join("debug/starling"))
        .run()
}
