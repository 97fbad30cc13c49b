//! What is known of each of a run of syntax nodes.

use std::marker::PhantomData;

/// The nodes of one function or declaration have ids that lie together, so a vector that starts at the least
/// of them holds all with little waste.
#[derive(Clone)]
pub struct Table<Id, Entry> {
    first: u32,
    entries: Vec<Option<Entry>>,
    ids: PhantomData<Id>,
}

impl<Id: From<u32> + Into<u32>, Entry: Copy> Table<Id, Entry> {
    #[inline]
    pub fn get(&self, id: Id) -> Option<Entry> {
        *self.entries.get(id.into().wrapping_sub(self.first) as usize)?
    }

    /// In order of id.
    pub fn iter(&self) -> impl Iterator<Item = (Id, Entry)> {
        (self.first..).zip(&self.entries).filter_map(|(id, entry)| Some((id.into(), (*entry)?)))
    }

    pub(crate) fn set(&mut self, id: Id, entry: Entry) {
        *self.slot(id) = Some(entry);
    }

    #[inline]
    pub(crate) fn slot(&mut self, id: Id) -> &mut Option<Entry> {
        let id: u32 = id.into();
        if self.entries.is_empty() {
            self.first = id;
        } else if id < self.first {
            // Room for as many again keeps a run of falling ids from moving all entries each time.
            let first = id.saturating_sub(self.entries.len() as u32);
            self.entries.splice(0..0, (first..self.first).map(|_| None));
            self.first = first;
        }
        let at = (id - self.first) as usize;
        if at >= self.entries.len() {
            self.entries.resize(at + 1, None);
        }
        &mut self.entries[at]
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        let unused = self.entries.iter().take_while(|entry| entry.is_none()).count();
        self.entries.drain(..unused);
        self.first += unused as u32;
        self.entries.shrink_to_fit();
    }
}

impl<Id, Entry> Default for Table<Id, Entry> {
    fn default() -> Self {
        Self { first: 0, entries: Vec::new(), ids: PhantomData }
    }
}

#[cfg(test)]
mod tests {
    use super::Table;

    #[test]
    fn entries_may_come_in_any_order() {
        let mut table = Table::<u32, char>::default();
        for (id, entry) in [(7, 'a'), (9, 'b'), (1, 'c'), (0, 'd'), (7, 'e')] {
            table.set(id, entry);
        }
        table.shrink_to_fit();
        assert_eq!(Vec::from_iter(table.iter()), [(0, 'd'), (1, 'c'), (7, 'e'), (9, 'b')]);
        assert_eq!([8, 9, 10].map(|id| table.get(id)), [None, Some('b'), None]);
    }
}
