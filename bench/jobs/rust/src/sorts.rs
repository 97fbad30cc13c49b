use crate::contest::*;
use rayon::prelude::*;

#[repr(C)]
struct Pair {
    key: u32,
    value: u32,
}

#[repr(C)]
struct Entry {
    key: u32,
    serial: u32,
    weight: f64,
}

#[repr(C)]
#[derive(Default)]
struct Body {
    place: [f64; 3],
    mass: f64,
    velocity: [f64; 3],
    serial: u64,
}

#[repr(C)]
struct Edge {
    from: u32,
    to: u32,
    length: f32,
}

fn random_integer() -> u32 {
    contest_random()
}

fn random_real() -> f64 {
    f64::from(contest_random()) / 4096.0 - 500_000.0
}

fn random_entry() -> Entry {
    Entry { key: contest_random(), serial: 1, weight: 2.0 }
}

fn whole_real() -> f64 {
    f64::from(contest_random() % 1000)
}

/// Times `work` on generated elements, and gives a checksum of their keys in order.
fn timed<T, K: Into<f64>>(
    size: usize,
    make: impl Fn() -> T,
    work: impl Fn(&mut [T]),
    key: impl Fn(&T) -> K,
) -> f64 {
    let mut elements = generated(size, make);
    contest_start();
    work(std::hint::black_box(&mut elements));
    contest_stop();
    checksum(
        elements
            .iter()
            .fold(0, |hash: u64, it| hash.wrapping_mul(3).wrapping_add(key(it).into() as i64 as u64)),
    )
}

#[no_mangle]
extern "C" fn rust_floats() -> f64 {
    timed(ELEMENTS, || random_real() as f32, |all| all.sort_unstable_by(f32::total_cmp), |it| *it)
}

#[no_mangle]
extern "C" fn rust_doubles() -> f64 {
    timed(ELEMENTS, random_real, |all| all.sort_unstable_by(f64::total_cmp), |it| *it)
}

#[no_mangle]
extern "C" fn rust_integers() -> f64 {
    timed(ELEMENTS, random_integer, <[u32]>::sort_unstable, |it| *it)
}

#[no_mangle]
extern "C" fn rust_hundreds() -> f64 {
    let sort_each = |all: &mut [i32]| all.chunks_mut(contest_size(100)).for_each(<[i32]>::sort_unstable);
    timed(ELEMENTS, || contest_random() as i32, sort_each, |it| *it)
}

#[no_mangle]
extern "C" fn rust_records_8() -> f64 {
    let make = || Pair { key: contest_random(), value: 1 };
    timed(ELEMENTS, make, |all| all.sort_unstable_by_key(|it| it.key), |it| it.key)
}

#[no_mangle]
extern "C" fn rust_records_16() -> f64 {
    timed(ELEMENTS, random_entry, |all| all.sort_unstable_by_key(|it| it.key), |it| it.key)
}

#[no_mangle]
extern "C" fn rust_records_64() -> f64 {
    let make = || Body { mass: random_real(), ..Body::default() };
    timed(ELEMENTS, make, |all| all.sort_unstable_by(|a, b| a.mass.total_cmp(&b.mass)), |it| it.mass)
}

#[no_mangle]
extern "C" fn rust_by_call() -> f64 {
    timed(ELEMENTS, random_entry, |all| all.sort_unstable_by_key(|it| it.key * it.serial), |it| it.key)
}

#[no_mangle]
extern "C" fn rust_edges() -> f64 {
    let make = || Edge { from: contest_random() % NODES, to: contest_random() % NODES, length: 1.0 };
    timed(ELEMENTS, make, |all| all.sort_unstable_by_key(|it| (it.from, it.to)), |it| it.to)
}

#[no_mangle]
extern "C" fn rust_median() -> f64 {
    let mut samples = generated(ELEMENTS, random_real);
    contest_start();
    let median = *std::hint::black_box(&mut samples).select_nth_unstable_by(ELEMENTS / 2, f64::total_cmp).1;
    contest_stop();
    median
}

/// The threads are started before the clock is.
fn timed_on_threads<T, K: Into<f64>>(
    make: impl Fn() -> T,
    work: impl Fn(&mut [T]),
    key: impl Fn(&T) -> K,
) -> f64 {
    rayon::broadcast(|_| ());
    timed(PARALLEL_ELEMENTS, make, work, key)
}

#[no_mangle]
extern "C" fn rayon_integers() -> f64 {
    timed_on_threads(random_integer, |all| all.par_sort_unstable(), |it| *it)
}

#[no_mangle]
extern "C" fn rayon_records() -> f64 {
    timed_on_threads(random_entry, |all| all.par_sort_unstable_by_key(|it| it.key), |it| it.key)
}

#[no_mangle]
extern "C" fn rayon_by_call() -> f64 {
    timed_on_threads(
        random_real,
        |all| all.par_sort_unstable_by(|a, b| a.abs().total_cmp(&b.abs())),
        |it| it.abs(),
    )
}

#[no_mangle]
extern "C" fn rayon_roots() -> f64 {
    timed_on_threads(
        whole_real,
        |all| all.par_iter_mut().for_each(|it| *it = (it.sqrt() + 1.0).ln() + 0.5),
        |it| *it,
    )
}

#[no_mangle]
extern "C" fn rayon_sum() -> f64 {
    timed_on_threads(whole_real, |all| all[0] = all.par_iter().sum(), |it| *it)
}

/// Rayon has no scan, so this is the usual one in two passes.
#[no_mangle]
extern "C" fn rayon_prefixes() -> f64 {
    const BLOCK: usize = 16384;
    let scan = |all: &mut [f64]| {
        let totals: Vec<f64> = all.par_chunks(BLOCK).map(|it| it.iter().sum()).collect();
        let before: Vec<f64> =
            totals.iter().scan(0.0, |sum, it| Some(std::mem::replace(sum, *sum + it))).collect();
        all.par_chunks_mut(BLOCK).zip(before).for_each(|(block, mut running)| {
            for number in block {
                running += *number;
                *number = running;
            }
        });
    };
    timed_on_threads(whole_real, scan, |it| *it)
}
