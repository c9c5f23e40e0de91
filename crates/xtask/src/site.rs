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
    if !debug {
        // Small functions, with like ones side by side, compress best.
        let flags = "--one-caller-inline-max-function-size=20 -Oz --gufa -Oz --reorder-functions-by-name";
        optimise(&staged.join("page_bg.wasm"), flags)?;
        // Optimising this one again makes it no smaller, and its batches slower.
        optimise(&staged.join("worker_bg.wasm"), "--strip-debug")?;
    }
    assemble(&staged, Path::new("dist"))?;
    say("The site is in dist/");
    Ok(())
}

fn fingerprint(contents: &[&[u8]]) -> String {
    let mut hasher = DefaultHasher::new();
    contents.iter().for_each(|content| hasher.write(content));
    format!("{:016x}", hasher.finish())
}

/// Runs wasm-opt, which is slow, unless it ran on the same input last time.
fn optimise(file: &Path, flags: &str) -> Result<()> {
    let name = file.file_name().context("no file name")?;
    let folder = target().join("optimised").join(name);
    let kept =
        folder.join(fingerprint(&[&fs::read(file)?, flags.as_bytes(), &fs::read("package-lock.json")?]));
    if kept.exists() {
        return Ok(fs::copy(kept, file).map(drop)?);
    }
    say(&format!("Optimising {}", name.display()));
    node_tool("wasm-opt", &format!("{flags} {WASM_FEATURES}")).arg(file).arg("-o").arg(file).run()?;
    empty_folder(&folder)?;
    Ok(fs::copy(file, kept).map(drop)?)
}

fn empty_folder(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(fs::create_dir_all(folder)?)
}

/// Puts the program in a folder named after its content, so that no cache can mix two versions.
fn assemble(staged: &Path, dist: &Path) -> Result<()> {
    let files = files(staged)?;
    let contents: Vec<Vec<u8>> = files.iter().map(fs::read).collect::<Result<_, _>>()?;
    let app = format!("app-{}", fingerprint(&contents.iter().map(Vec::as_slice).collect::<Vec<_>>()));
    empty_folder(dist)?;
    fs::create_dir(dist.join(&app))?;
    fs::copy("LICENSE", dist.join("licence.txt"))?;
    // Lessons keep a fixed place, so that a teacher can add one to a finished site.
    fs::create_dir(dist.join("lessons"))?;
    for lesson in self::files(Path::new("web/lessons"))? {
        fs::copy(&lesson, dist.join(lesson.strip_prefix("web")?))?;
    }
    let mut program = Vec::new();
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
            program.push(format!("{app}/{}", name.display()));
        }
    }
    // A service worker can serve only what lies beside or below it.
    let offline = fs::read_to_string("web/scripts/offline.js")?.replace("app-VERSION", &app);
    let offline = offline.replace("FILES = []", &format!("FILES = {}", serde_json::to_string(&program)?));
    Ok(fs::write(dist.join("offline.js"), offline)?)
}
