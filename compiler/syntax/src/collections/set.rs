//! A hash set in a vector.

use super::slots::Slots;
use rustc_hash::FxHasher;
use std::borrow::Borrow;
use std::hash::{Hash, Hasher};

/// So many keys are searched one by one, and never hashed.
const FEW: usize = 6;

/// It iterates in the order of insertion, except that a removal moves the last key into the gap.
#[derive(Clone)]
pub struct Set<K> {
    keys: Vec<K>,
    slots: Slots,
}

impl<K> Set<K> {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn as_slice(&self) -> &[K] {
        &self.keys
    }

    pub fn iter(&self) -> std::slice::Iter<'_, K> {
        self.keys.iter()
    }

    pub fn into_vec(self) -> Vec<K> {
        self.keys
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.slots = Slots::default();
    }
}

impl<K: Hash + Eq> Set<K> {
    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.search(key).is_ok()
    }

    /// Whether the key is new.
    pub fn insert(&mut self, key: K) -> bool {
        let Err(hash) = self.search(&key) else { return false };
        self.push(key, hash);
        true
    }

    /// The key's place, or else what `push` needs.
    #[inline]
    pub(super) fn search<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Result<usize, u32>
    where
        K: Borrow<Q>,
    {
        let keys = self.keys.as_slice();
        if self.slots.is_unused() {
            let mut place = 0;
            while place < keys.len() {
                if *keys[place].borrow() == *key {
                    return Ok(place);
                }
                place += 1;
            }
            return Err(0);
        }
        let hash = hash(key);
        let mut cursor = hash;
        while let Some(place) = self.slots.next(hash, &mut cursor) {
            if *keys[place].borrow() == *key {
                return Ok(place);
            }
        }
        Err(hash)
    }

    /// Adds the key for which `search` has just failed with `missing`.
    pub(super) fn push(&mut self, key: K, missing: u32) {
        let place = self.keys.len();
        self.keys.push(key);
        if !self.slots.is_unused() {
            self.slots.add(missing, place);
        } else if place == FEW {
            for place in 0..FEW + 1 {
                self.slots.add(hash(&self.keys[place]), place);
            }
        }
    }

    pub(super) fn swap_remove(&mut self, place: usize) {
        let key = self.keys.swap_remove(place);
        if !self.slots.is_unused() {
            self.slots.remove(hash(&key), place);
            if place < self.keys.len() {
                self.slots.renumber(hash(&self.keys[place]), self.keys.len(), place);
            }
        }
    }
}

#[inline]
fn hash<Q: Hash + ?Sized>(key: &Q) -> u32 {
    let mut hasher = FxHasher::default();
    key.hash(&mut hasher);
    mix(hasher.finish())
}

/// Linear probing needs low bits that depend on all the others.
#[inline]
fn mix(hash: u64) -> u32 {
    ((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), slots: Slots::default() }
    }
}

impl<K: Hash + Eq> Extend<K> for Set<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.insert(key);
        }
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::default();
        set.extend(keys);
        set
    }
}

impl<'a, K> IntoIterator for &'a Set<K> {
    type Item = &'a K;
    type IntoIter = std::slice::Iter<'a, K>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K> IntoIterator for Set<K> {
    type Item = K;
    type IntoIter = std::vec::IntoIter<K>;
    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter()
    }
}
