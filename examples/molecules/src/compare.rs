//! Times the two layouts on one system.

use std::time::Instant;

use crate::moot::{self, Simulation};
use crate::options::{Layout, Model};

const ROUNDS: u64 = 7;

/// A Markdown table. The layouts take turns, so that both meet the same machine, and each counts its best round.
pub fn table(model: &Model) -> Result<String, String> {
    let mut simulations = [model.start(Layout::Vec)?, model.start(Layout::Soa)?];
    // Integrating with old forces spoils the state, so it comes last. It is brief, and so is repeated.
    let parts = [("whole step", moot::step as fn(&mut Simulation), 1), ("integration", moot::integrate, 10)];
    let bar = crate::progress_bar(ROUNDS * parts.len() as u64);
    let mut table = String::from("| ns per atom | `Vec` | `Soa` | `Vec` / `Soa` |\n|---|---|---|---|");
    for (name, part, repeats) in parts {
        let mut best = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            for (simulation, best) in simulations.iter_mut().zip(&mut best) {
                let start = Instant::now();
                (0..repeats).for_each(|_| part(simulation));
                *best = best.min((start.elapsed() / repeats).as_secs_f64());
            }
            bar.inc(1);
        }
        let [vec, soa] = best.map(|seconds| seconds * 1e9 / model.atoms() as f64);
        table += &format!("\n| {name} | {vec:.1} | {soa:.1} | {:.2} |", vec / soa);
    }
    Ok(table)
}
