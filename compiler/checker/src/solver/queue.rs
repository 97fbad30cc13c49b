//! The places that wait for a rule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A set that is emptied from its least member.
pub(super) struct Queue<T>(BinaryHeap<Reverse<T>>);

impl<T: Copy + Ord> Queue<T> {
    pub fn insert(&mut self, member: T) {
        self.0.push(Reverse(member));
    }

    pub fn extend(&mut self, members: impl Iterator<Item = T>) {
        for it in members {
            self.insert(it);
        }
    }

    pub fn pop_first(&mut self) -> Option<T> {
        let least = self.0.pop()?;
        while self.0.peek() == Some(&least) {
            self.0.pop();
        }
        Some(least.0)
    }
}

impl<T: Ord> Default for Queue<T> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}
