//! The compiler's solver, against a bit set of types for each node.

use moot_compiler::oracle::Problem;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

const VARIABLES: usize = 20_000;
/// Each family of structs is a chain of heirs of this length.
const HEIRS: usize = 5;

/// Counts the bytes in use, and their peak.
struct Meter;
static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: it only counts, and leaves the work to the system's allocator.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static METER: Meter = Meter;

/// The result, its seconds, and the megabytes that it took at its peak.
fn metered<T>(work: impl FnOnce() -> T) -> (T, f64, f64) {
    let (before, start) = (IN_USE.load(Relaxed), Instant::now());
    PEAK.store(before, Relaxed);
    let result = work();
    (result, start.elapsed().as_secs_f64(), (PEAK.load(Relaxed) - before) as f64 / 1e6)
}

/// Families of structs, a box of each struct, and variables from which one or two fields are taken.
fn problem(structs: usize) -> Problem {
    let mut source = String::from("parametertype Item;\nstruct Box { Item value; };\n");
    for at in 0..structs {
        let base = if at % HEIRS == 0 { String::new() } else { format!(" : S{}", at - 1) };
        source += &format!("struct S{at}{base} {{ int f{at}; }};\ntypedef Box<S{at}> B{at};\n");
    }
    let mut rng = fastrand::Rng::with_seed(1);
    let path = |_| {
        let at = rng.usize(..structs);
        match rng.u8(..3) {
            0 => vec!["any".into(), format!("f{at}")],
            1 => vec![format!("S{}", at - at % HEIRS), format!("f{at}")],
            _ => vec!["Box".into(), "value".into(), format!("f{at}")],
        }
    };
    Problem::new(&source, &(0..VARIABLES).map(path).collect::<Vec<_>>())
}

pub fn run(rounds: usize) {
    println!("{VARIABLES} open variables");
    println!(
        "{:>8} {:>14} {:>12} {:>6} {:>14} {:>12} {:>6}",
        "structs", "antichains ms", "explicit ms", "ratio", "antichains MB", "explicit MB", "ratio"
    );
    for structs in [50, 500, 5_000] {
        let mut rows = Vec::new();
        for _ in 0..rounds {
            let (mut first, mut second) = (problem(structs / 2), problem(structs / 2));
            let mut symbolic = first.pose();
            let ((), time, memory) = metered(|| first.flow(&mut symbolic));
            let (explicit, naive_time, naive_memory) = metered(|| second.flow_explicitly());
            assert!(first.agree(&symbolic, &explicit), "the two ways disagree");
            rows.push([time, naive_time, memory, naive_memory]);
        }
        rows.sort_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
        let [time, naive_time, memory, naive_memory] = rows[rounds / 2];
        print!("{structs:>8} {:>14.1} {:>12.1} {:>6.1}", time * 1e3, naive_time * 1e3, naive_time / time);
        println!(" {memory:>14.2} {naive_memory:>12.2} {:>6.1}", naive_memory / memory);
    }
}
