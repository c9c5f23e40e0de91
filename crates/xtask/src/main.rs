//! `cargo xtask`: builds, serves, tests and measures Starling, installing what that needs.

mod archive;
mod bench;
mod fuzz;
mod serve;
mod shell;
mod site;
mod test;
mod tools;
mod wasm;

use anyhow::{Context, Result, bail};

const USAGE: &str = "\
usage: cargo xtask COMMAND

  serve [--port N] [--debug]   build the site and serve it on this machine only
  dist [--debug]               write the site to dist/ and starling-site.zip
  test                         run every lint and test, browser tests included
  bench [PART...]              measure the simulator, scaling, checker and page
  fuzz TARGET SECONDS          fuzz text, json, pnml, link, predicate or lesson
  lint                         run the lints alone

--debug builds fast and runs slowly.";

fn main() -> std::process::ExitCode {
    task().inspect_err(|error| eprintln!("error: {error:#}")).map_or(1, |()| 0).into()
}

fn task() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let debug = arguments.iter().any(|argument| argument == "--debug");
    let words: Vec<&str> = arguments.iter().map(String::as_str).filter(|&word| word != "--debug").collect();
    match words[..] {
        ["dist"] => site::build(debug).and_then(|()| archive::pack()),
        ["serve"] => site::build(debug).and_then(|()| serve::serve(None)),
        ["serve", "--port", port] => {
            let port = port.parse().context("--port takes a number up to 65535")?;
            site::build(debug).and_then(|()| serve::serve(Some(port)))
        }
        ["test"] => test::all(),
        ["bench", ref parts @ ..] => bench::bench(parts),
        ["fuzz", name, seconds] => fuzz::fuzz(name, seconds),
        ["lint"] => test::lint(),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!(USAGE),
    }
}
