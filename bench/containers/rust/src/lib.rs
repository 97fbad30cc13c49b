//! The Rust contestant: the standard collections and sorts, and hashbrown with its own hasher.

mod contest;

use contest::{contest_baseline, contest_check, contest_done, contest_start, stop, Element, Input, Record};
use hashbrown::HashMap;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};
use std::ffi::{c_char, CStr};
use std::hint::black_box;

/// # Safety
/// `work` and `kind` must end in a zero.
#[no_mangle]
pub unsafe extern "C" fn run_rust(work: *const c_char, kind: *const c_char, input: &Input) {
    let work = CStr::from_ptr(work).to_bytes();
    match CStr::from_ptr(kind).to_bytes() {
        b"4B" => perform::<u32>(work, input),
        b"8B" => perform::<u64>(work, input),
        b"16B" => perform::<Record<1>>(work, input),
        b"64B" => perform::<Record<7>>(work, input),
        _ => perform::<String>(work, input),
    }
}

fn perform<T: Element>(work: &[u8], input: &Input) {
    let (present, absent) = input.probes::<T>();
    let is_in_place = matches!(work, b"sort" | b"sort_by" | b"stable_sort" | b"search");
    if is_in_place {
        contest_baseline();
    }
    let mut staged = input.keys::<T>();
    if !is_in_place {
        contest_baseline();
    }
    match work {
        b"vec" => time_vec(&mut staged),
        b"deque" => time_deque(&mut staged),
        b"heap" => time_heap(&mut staged, present.len()),
        b"search" => time_search(&staged, &present),
        b"hash" => time_hash(&mut staged, &present, &absent),
        b"tree" => time_tree(&mut staged, &present, &absent),
        _ => time_sort(&mut staged, work),
    }
}

/// Times the moving of every staged element into `container`.
#[inline(always)]
fn time_filling<T, C>(
    phase: &'static CStr,
    staged: &mut Vec<T>,
    mut container: C,
    mut add: impl FnMut(&mut C, T),
) -> C {
    let size = staged.len();
    contest_start();
    for element in staged.drain(..) {
        add(&mut container, element);
    }
    let container = black_box(container);
    stop(phase, size);
    container
}

/// Times a computation. Handing over its result first keeps it inside the timed stretch.
#[inline(always)]
fn time_total(phase: &'static CStr, operations: usize, compute: impl FnOnce() -> u64) {
    contest_start();
    contest_check(compute());
    stop(phase, operations);
}

fn weigh_in_order<T: Element>(total: u64, element: &T) -> u64 {
    total.wrapping_mul(3).wrapping_add(element.weight())
}

#[inline(never)]
fn time_vec<T: Element>(staged: &mut Vec<T>) {
    let vec = time_filling(c"push", staged, Vec::new(), Vec::push);
    contest_check(vec.len() as u64);
    time_total(c"iterate", vec.len(), || vec.iter().map(T::weight).fold(0, u64::wrapping_add));
    contest_done();
}

#[inline(never)]
fn time_deque<T: Element>(staged: &mut Vec<T>) {
    let mut deque = time_filling(c"push", staged, VecDeque::new(), VecDeque::push_back);
    contest_check(deque.len() as u64);
    time_total(c"pop", deque.len(), || {
        std::iter::from_fn(|| deque.pop_front()).map(|element| element.weight()).fold(0, u64::wrapping_add)
    });
}

#[inline(never)]
fn time_heap<T: Element>(staged: &mut Vec<T>, pops: usize) {
    let mut heap = time_filling(c"push", staged, BinaryHeap::new(), BinaryHeap::push);
    contest_check(heap.len() as u64);
    time_total(c"pop", pops, || {
        std::iter::from_fn(|| heap.pop()).take(pops).fold(0, |total, element| weigh_in_order(total, &element))
    });
    contest_done();
}

#[inline(never)]
fn time_search<T: Element>(sorted: &[T], present: &[T]) {
    time_total(c"lower_bound", present.len(), || {
        let place = |wanted| sorted.partition_point(|element| element < wanted) as u64;
        present.iter().map(place).sum()
    });
    contest_done();
}

#[inline(never)]
fn time_sort<T: Element>(elements: &mut [T], work: &[u8]) {
    contest_start();
    match work {
        b"stable_sort" => elements.sort(),
        b"sort_by" => elements.sort_unstable_by_key(|it| it.weight() ^ contest::SCRAMBLE),
        _ => elements.sort_unstable(),
    }
    black_box(&mut *elements);
    stop(c"", elements.len());
    contest_check(elements.iter().fold(0, weigh_in_order));
    contest_done();
}

/// The two maps have the same methods but no trait in common.
macro_rules! time_map {
    ($name:ident, $map:ident) => {
        #[inline(never)]
        fn $name<T: Element>(staged: &mut Vec<T>, present: &[T], absent: &[T]) {
            let mut serial = 0u64;
            let mut map = time_filling(c"insert", staged, $map::new(), |map, key| {
                map.insert(key, serial);
                serial += 1;
            });
            contest_check(map.len() as u64);
            if !present.is_empty() {
                for (phase, keys) in [(c"hit", present), (c"miss", absent)] {
                    time_total(phase, keys.len(), || keys.iter().filter_map(|key| map.get(key)).sum());
                }
                time_total(c"iterate", map.len(), || map.values().sum());
                time_total(c"erase", present.len(), || {
                    for key in present {
                        map.remove(key);
                    }
                    map.len() as u64
                });
            }
            contest_done();
        }
    };
}

time_map!(time_hash, HashMap);
time_map!(time_tree, BTreeMap);
