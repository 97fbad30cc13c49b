//! A stable sort that sees its elements only through their places.

/// Runs of at most so many are sorted by insertion, in place.
const SHORT: usize = 12;

/// Stable sorts, for use instead of the standard library's.
pub trait Sort<T> {
    /// `is_less` says whether its first argument must come before its second.
    fn order_by(&mut self, is_less: &mut dyn FnMut(&T, &T) -> bool);

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(&mut |left, right| left < right);
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(&mut |left, right| key(left) < key(right));
    }
}

impl<T> Sort<T> for [T] {
    #[inline]
    fn order_by(&mut self, is_less: &mut dyn FnMut(&T, &T) -> bool) {
        if self.len() > 1 {
            sort(self.len(), &mut Compared { elements: self, is_less });
        }
    }
}

trait Places {
    fn is_less(&mut self, left: usize, right: usize) -> bool;
    fn swap(&mut self, left: usize, right: usize);
}

struct Compared<'a, T> {
    elements: &'a mut [T],
    is_less: &'a mut dyn FnMut(&T, &T) -> bool,
}

impl<T> Places for Compared<'_, T> {
    fn is_less(&mut self, left: usize, right: usize) -> bool {
        (self.is_less)(&self.elements[left], &self.elements[right])
    }

    fn swap(&mut self, left: usize, right: usize) {
        self.elements.swap(left, right);
    }
}

fn sort(count: usize, places: &mut dyn Places) {
    if count <= SHORT {
        for mut at in 1..count {
            while at > 0 && places.is_less(at, at - 1) {
                places.swap(at, at - 1);
                at -= 1;
            }
        }
        return;
    }
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&left, &right| match left < right {
        true if places.is_less(right, left) => std::cmp::Ordering::Greater,
        true => std::cmp::Ordering::Less,
        false if places.is_less(left, right) => std::cmp::Ordering::Less,
        false => left.cmp(&right),
    });
    // Each cycle of the permutation is followed once.
    for start in 0..count {
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            places.swap(at, source);
            at = source;
        }
    }
}
