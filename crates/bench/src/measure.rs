use std::time::Instant;

use anyhow::Result;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median wall time of some runs, in seconds.
pub fn seconds(runs: u64, mut work: impl FnMut(u64) -> Result<()>) -> Result<f64> {
    let timed = |run: u64| {
        let began = Instant::now();
        work(run).map(|()| began.elapsed().as_secs_f64())
    };
    Ok(median((0..runs).map(timed).collect::<Result<_>>()?))
}

/// The most memory that this process has held, in megabytes. Linux only.
pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
