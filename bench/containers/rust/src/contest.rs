//! The driver's side of the contest, as `contest.h` declares it, and the kinds of element.

use std::cmp::Ordering;
use std::ffi::{c_char, CStr};
use std::hash::{Hash, Hasher};

pub const SCRAMBLE: u64 = 0x5555_5555_5555_5555;

#[repr(C)]
pub struct Input {
    keys: *const u64,
    size: usize,
    present: *const u64,
    absent: *const u64,
    probes: usize,
}

impl Input {
    pub fn keys<T: Element>(&self) -> Vec<T> {
        // SAFETY: the driver passes arrays of the lengths that it states.
        unsafe { stage(self.keys, self.size) }
    }

    /// The keys that are present, and those that are absent.
    pub fn probes<T: Element>(&self) -> (Vec<T>, Vec<T>) {
        // SAFETY: as for `keys`.
        unsafe { (stage(self.present, self.probes), stage(self.absent, self.probes)) }
    }
}

unsafe fn stage<T: Element>(keys: *const u64, size: usize) -> Vec<T> {
    (0..size).map(|i| T::from_key(*keys.add(i))).collect()
}

unsafe extern "C" {
    fn contest_text(key: u64, text: *mut u8) -> usize;
    fn contest_stop(phase: *const c_char, operations: usize);
    pub safe fn contest_baseline();
    pub safe fn contest_start();
    pub safe fn contest_check(checksum: u64);
    pub safe fn contest_done();
}

pub fn stop(phase: &'static CStr, operations: usize) {
    // SAFETY: `phase` ends in a zero and lives for ever.
    unsafe { contest_stop(phase.as_ptr(), operations) }
}

pub trait Element: Ord + Hash {
    fn from_key(key: u64) -> Self;
    fn weight(&self) -> u64;
}

impl Element for u32 {
    fn from_key(key: u64) -> Self {
        (key >> 32) as u32
    }

    fn weight(&self) -> u64 {
        u64::from(*self)
    }
}

impl Element for u64 {
    fn from_key(key: u64) -> Self {
        key
    }

    fn weight(&self) -> u64 {
        *self
    }
}

impl Element for String {
    fn from_key(key: u64) -> Self {
        let mut text = [0; 64];
        // SAFETY: the driver writes at most 63 bytes.
        let size = unsafe { contest_text(key, text.as_mut_ptr()) };
        String::from_utf8_lossy(&text[..size]).into_owned()
    }

    fn weight(&self) -> u64 {
        self.len() as u64 + u64::from(self.as_bytes()[7])
    }
}

#[repr(C)]
pub struct Record<const WORDS: usize> {
    key: u64,
    payload: [u64; WORDS],
}

impl<const WORDS: usize> Element for Record<WORDS> {
    fn from_key(key: u64) -> Self {
        Record { key, payload: [1; WORDS] }
    }

    fn weight(&self) -> u64 {
        self.key
    }
}

impl<const WORDS: usize> PartialEq for Record<WORDS> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<const WORDS: usize> Eq for Record<WORDS> {}

impl<const WORDS: usize> PartialOrd for Record<WORDS> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    fn lt(&self, other: &Self) -> bool {
        self.key < other.key
    }

    fn le(&self, other: &Self) -> bool {
        self.key <= other.key
    }
}

impl<const WORDS: usize> Ord for Record<WORDS> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }
}

impl<const WORDS: usize> Hash for Record<WORDS> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}
