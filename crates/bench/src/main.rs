//! Prints the tables of docs/performance.md.

mod checker;
mod measure;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["checker"] => checker::tables(),
        ["alone", contestant] => checker::alone(contestant),
        _ => bail!("run this through `cargo xtask bench`"),
    }
}
