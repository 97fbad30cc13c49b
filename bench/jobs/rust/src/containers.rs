use crate::contest::*;
use hashbrown::{HashMap, HashSet};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

#[no_mangle]
extern "C" fn hashbrown_search() -> f64 {
    contest_start();
    let start: [u8; 16] = std::array::from_fn(|it| it as u8);
    let (mut seen, mut queue) = (HashSet::<_>::from([start]), VecDeque::from([start]));
    while seen.len() < STATES {
        let mut board = queue.pop_front().expect("the puzzle has more states");
        let gap = board.iter().position(|&it| it == 0).expect("a board has a gap");
        let beside = [if gap % 4 > 0 { gap - 1 } else { 16 }, if gap % 4 < 3 { gap + 1 } else { 16 }];
        for next in [gap.wrapping_sub(4), gap + 4, beside[0], beside[1]] {
            if next < 16 {
                board.swap(gap, next);
                if seen.insert(board) {
                    queue.push_back(board);
                }
                board.swap(gap, next);
            }
        }
    }
    contest_stop();
    queue.len() as f64
}

#[no_mangle]
extern "C" fn rust_schedule() -> f64 {
    contest_start();
    let mut events = BTreeSet::new();
    while events.len() < PENDING {
        events.insert(u64::from(contest_random()));
    }
    let mut now = 0;
    for _ in 0..ELEMENTS {
        events.insert(now + u64::from(contest_random()));
        now = events.pop_first().expect("one has just been added");
    }
    contest_stop();
    checksum(now)
}

#[no_mangle]
extern "C" fn rust_paths() -> f64 {
    let roads = generated(NODES as usize * DEGREE, || (contest_random() % NODES, contest_random() % 1000));
    contest_start();
    let mut distances = vec![u32::MAX; NODES as usize];
    distances[0] = 0;
    let (mut waiting, mut total) = (BinaryHeap::from([Reverse((0, 0))]), 0);
    while let Some(Reverse((so_far, node))) = waiting.pop() {
        if so_far > distances[node as usize] {
            continue;
        }
        total += u64::from(so_far);
        for &(to, length) in &roads[node as usize * DEGREE..][..DEGREE] {
            if so_far + length < distances[to as usize] {
                distances[to as usize] = so_far + length;
                waiting.push(Reverse((so_far + length, to)));
            }
        }
    }
    contest_stop();
    checksum(total)
}

#[no_mangle]
extern "C" fn hashbrown_words() -> f64 {
    let mut text = Vec::with_capacity(13 * ELEMENTS);
    for _ in 0..ELEMENTS {
        let word = u64::from((contest_random() % VOCABULARY) >> (contest_random() % 12)).wrapping_mul(GOLDEN);
        text.extend((0..3 + word % 10).map(|letter| b'a' + ((word >> (5 * letter + 4)) % 26) as u8));
        text.push(b' ');
    }
    contest_start();
    let mut counts: HashMap<Vec<u8>, i32> = HashMap::new();
    for word in text[..text.len() - 1].split(|&it| it == b' ') {
        *counts.entry_ref(word).or_insert(0) += 1;
    }
    contest_stop();
    counts.len() as f64
}

#[no_mangle]
extern "C" fn hashbrown_small() -> f64 {
    contest_start();
    let mut distinct = 0;
    for _ in 0..ELEMENTS / 25 {
        let mut counts = HashMap::new();
        for _ in 0..25 {
            *counts.entry(contest_random() % 40).or_insert(0u32) += 1;
        }
        distinct += counts.len();
    }
    contest_stop();
    distinct as f64
}

#[no_mangle]
extern "C" fn hashbrown_join() -> f64 {
    let key = || (u64::from(contest_random()) % (2 * JOINED as u64)).wrapping_mul(GOLDEN);
    let (left, right) = (generated(JOINED, key), generated(JOINED, key));
    contest_start();
    let mut table = HashMap::with_capacity(JOINED);
    for &key in &left {
        table.insert(key, key);
    }
    let total = right.iter().filter_map(|key| table.get(key)).fold(0, |sum: u64, it| sum.wrapping_add(*it));
    let total = std::hint::black_box(total);
    contest_stop();
    checksum(total)
}
