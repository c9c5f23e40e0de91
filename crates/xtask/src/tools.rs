//! Finding or installing what the build needs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::shell::{Run, command, on_path, say};

/// Per user, so that a fresh clone does not build the tools again.
pub fn cache() -> Result<PathBuf> {
    let base = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    Ok(base
        .or_else(|| Some(std::env::home_dir()?.join(".cache")))
        .context("no home folder")?
        .join("starling"))
}

/// Installs Debian packages as root, and otherwise says how.
pub fn apt(what: &str, packages: &str) -> Result<()> {
    if on_path("apt-get").is_none() {
        bail!("{what} is missing. Install it, put it on PATH, and run this again.");
    }
    let install = format!("install -y --no-install-recommends {packages}");
    if command("id", "-u").read()? != "0" {
        bail!(
            "{what} is missing, and installing it needs root. Run this, then try again:\n  sudo apt-get update && sudo apt-get {install}"
        );
    }
    say(&format!("Installing {what} ({packages})"));
    command("apt-get", "update").run()?;
    command("apt-get", &install).env("DEBIAN_FRONTEND", "noninteractive").run()
}

/// The folder that holds a tool's programs.
pub fn cargo_tool(name: &str, package: &str, version: &str, flags: &str) -> Result<PathBuf> {
    let home = cache()?.join(format!("{name}-{version}"));
    if !home.join("bin").join(format!("{name}{}", std::env::consts::EXE_SUFFIX)).exists() {
        say(&format!("Building {package} {version}, once; this takes some minutes"));
        command("cargo", &format!("install --debug {flags} {package}@{version} --root")).arg(&home).run()?;
    }
    Ok(home.join("bin"))
}

pub fn component(name: &str, subcommand: &str) -> Result<()> {
    if command("cargo", &format!("{subcommand} --version")).read().is_ok() {
        return Ok(());
    }
    say(&format!("Installing {name}"));
    command("rustup", &format!("component add {name}"))
        .run()
        .with_context(|| format!("install {name} for your Rust"))
}

/// Node.js and the packages of `package-lock.json`.
pub fn node_packages() -> Result<()> {
    if on_path("npm").is_none() {
        apt("Node.js 20 or later, with npm", "nodejs npm")?;
    }
    let version = command("node", "--version").read()?;
    let major = version.trim_start_matches('v').split('.').next().and_then(|major| major.parse::<u32>().ok());
    ensure!(major >= Some(20), "Node.js is {version}. Install version 20 or later, and run this again.");
    let (lock, stamp) = (fs::read("package-lock.json")?, Path::new("node_modules/.installed-from"));
    if fs::read(stamp).ok().as_ref() != Some(&lock) {
        say("Installing the npm packages");
        command(on_path("npm").context("npm is missing")?, "ci --no-audit --no-fund").run()?;
        fs::write(stamp, lock)?;
    }
    Ok(())
}

/// A program from the npm packages.
pub fn node_tool(name: &str, words: &str) -> Command {
    let file = format!("node_modules/.bin/{name}{}", if cfg!(windows) { ".cmd" } else { "" });
    command(crate::shell::root().join(file), words)
}

/// A browser named by the environment variable `setting`, or found on PATH, or installed.
pub fn browser(setting: &str, programs: &[&str]) -> Result<PathBuf> {
    let find =
        || std::env::var_os(setting).map(PathBuf::from).or_else(|| programs.iter().find_map(|p| on_path(p)));
    if find().is_none() {
        apt(&format!("{} (or its path in {setting})", programs[0]), programs[0])?;
    }
    find().with_context(|| format!("{} is not on PATH; set {setting} to its path", programs[0]))
}

pub fn chromium() -> Result<PathBuf> {
    browser("CHROMIUM", &["chromium", "chromium-browser", "google-chrome"])
}
