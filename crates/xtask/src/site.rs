//! The static site.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::shell::{Run, command, say, target};
use crate::tools::{cargo_tool, node_packages, node_tool};
use crate::wasm::Toolchain;

const TRUNK_VERSION: &str = "0.21.14";
const WASM_FEATURES: &str = "--enable-bulk-memory --enable-nontrapping-float-to-int --enable-sign-ext \
                             --enable-reference-types --enable-multivalue --enable-mutable-globals";

/// The command must be the very version of the library.
fn wasm_bindgen_version() -> Result<String> {
    let lock = fs::read_to_string("Cargo.lock")?;
    let entry = lock.split("name = \"wasm-bindgen\"").nth(1).and_then(|entry| entry.split('"').nth(1));
    Ok(entry.context("Cargo.lock has no wasm-bindgen")?.to_owned())
}

/// Every file below a folder, in order.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { found.extend(files(&path)?) } else { found.push(path) }
    }
    found.sort();
    Ok(found)
}

pub fn build(debug: bool) -> Result<()> {
    node_packages()?;
    let toolchain = Toolchain::find()?;
    let helpers = [
        cargo_tool("trunk", "trunk", TRUNK_VERSION, "--locked --no-default-features")?,
        cargo_tool("wasm-bindgen", "wasm-bindgen-cli", &wasm_bindgen_version()?, "")?,
    ];
    say("Building the site");
    // Offline, Trunk takes its helpers from PATH instead of downloading them; but then so must Cargo.
    toolchain.command("cargo", "fetch --locked", &[])?.run()?;
    let staged = target().join("site");
    let words =
        format!("build --offline --config Trunkfile.toml {} --dist", if debug { "" } else { "--release" });
    toolchain
        .command(helpers[0].join("trunk"), &words, &helpers)?
        .arg(&staged)
        .env_remove("NO_COLOR")
        .run()?;
    command("node", "web/tools/subset-font.mjs").arg(&staged).run()?;
    for (file, level) in [("page_bg.wasm", "-Oz"), ("worker_bg.wasm", "-O2")].into_iter().filter(|_| !debug) {
        say(&format!("Optimising {file}"));
        let file = staged.join(file);
        node_tool("wasm-opt", &format!("{level} {WASM_FEATURES}")).arg(&file).arg("-o").arg(&file).run()?;
    }
    assemble(&staged, Path::new("dist"))?;
    say("The site is in dist/");
    Ok(())
}

/// Puts the program in a folder named after its content, so that no cache can mix two versions.
fn assemble(staged: &Path, dist: &Path) -> Result<()> {
    let (files, mut hasher) = (files(staged)?, DefaultHasher::new());
    for file in &files {
        hasher.write(&fs::read(file)?);
    }
    let app = format!("app-{:016x}", hasher.finish());
    if dist.exists() {
        fs::remove_dir_all(dist)?;
    }
    fs::create_dir_all(dist.join(&app))?;
    // Lessons keep a fixed place, so that a teacher can add one to a finished site.
    fs::create_dir(dist.join("lessons"))?;
    for lesson in self::files(Path::new("web/lessons"))? {
        fs::copy(&lesson, dist.join(lesson.strip_prefix("web")?))?;
    }
    for file in &files {
        let name = file.strip_prefix(staged)?;
        if name == Path::new("index.html") {
            // Trunk leaves its own instructions and their gaps behind when it injects no scripts.
            let page = fs::read_to_string(file)?.replace("app-VERSION", &app);
            let kept = page
                .split_inclusive('\n')
                .filter(|line| !line.trim().is_empty() && !line.contains("data-trunk"));
            fs::write(dist.join(name), kept.collect::<String>())?;
        } else {
            fs::copy(file, dist.join(&app).join(name))?;
        }
    }
    Ok(())
}
