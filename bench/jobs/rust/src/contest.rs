//! The driver's side of the contest, as `sizes.h` declares it.

pub const ELEMENTS: usize = 1_000_000;
pub const PARALLEL_ELEMENTS: usize = 4_000_000;
pub const STATES: usize = 1_000_000;
pub const PENDING: usize = 50_000;
pub const NODES: u32 = 200_000;
pub const DEGREE: usize = 5;
pub const VOCABULARY: u32 = 60_000;
pub const JOINED: usize = 4_000_000;
const MODULUS: u64 = 100_003;

unsafe extern "C" {
    pub safe fn contest_random() -> u32;
    pub safe fn contest_size(size: usize) -> usize;
    pub safe fn contest_start();
    pub safe fn contest_stop();
}

pub fn generated<T>(size: usize, make: impl Fn() -> T) -> Vec<T> {
    (0..contest_size(size)).map(|_| make()).collect()
}

pub fn checksum(hash: u64) -> f64 {
    (hash % MODULUS) as f64
}
