//! Finds the places in a vector by hash, without knowing what the vector holds.

/// Open addressing with linear probing. It is empty or a power of two long, and at most half full.
#[derive(Clone, Default)]
pub(super) struct Slots(Vec<Slot>);

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    place: u32,
}

const VACANT: u32 = u32::MAX;
const FEWEST: usize = 32;

impl Slots {
    #[inline]
    pub fn is_unused(&self) -> bool {
        self.0.is_empty()
    }

    /// The next place that has `hash`. `cursor` starts as the hash.
    #[inline]
    pub fn next(&self, hash: u32, cursor: &mut u32) -> Option<usize> {
        let slots = self.0.as_slice();
        loop {
            let slot = slots[*cursor as usize & (slots.len() - 1)];
            *cursor = cursor.wrapping_add(1);
            if slot.place == VACANT {
                return None;
            } else if slot.hash == hash {
                return Some(slot.place as usize);
            }
        }
    }

    /// All places before `place` must have been added.
    #[inline]
    pub fn add(&mut self, hash: u32, place: usize) {
        if 2 * place >= self.0.len() {
            self.grow();
        }
        self.fill(Slot { hash, place: place as u32 });
    }

    /// Moves later slots back over the gap, so that no search stops short of them.
    pub fn remove(&mut self, hash: u32, place: usize) {
        let mask = self.0.len() - 1;
        let mut gap = self.slot_of(hash, place);
        let mut at = (gap + 1) & mask;
        while self.0[at].place != VACANT {
            if at.wrapping_sub(self.0[at].hash as usize) & mask >= at.wrapping_sub(gap) & mask {
                (self.0[gap], gap) = (self.0[at], at);
            }
            at = (at + 1) & mask;
        }
        self.0[gap].place = VACANT;
    }

    pub fn renumber(&mut self, hash: u32, from: usize, to: usize) {
        let at = self.slot_of(hash, from);
        self.0[at].place = to as u32;
    }

    fn slot_of(&self, hash: u32, place: usize) -> usize {
        let mut cursor = hash;
        while self.next(hash, &mut cursor).expect("every place has a slot") != place {}
        cursor.wrapping_sub(1) as usize & (self.0.len() - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot { hash: 0, place: VACANT }; FEWEST.max(2 * self.0.len())];
        for &slot in &std::mem::replace(&mut self.0, larger) {
            if slot.place != VACANT {
                self.fill(slot);
            }
        }
    }

    #[inline]
    fn fill(&mut self, slot: Slot) {
        let slots = self.0.as_mut_slice();
        let mut at = slot.hash as usize & (slots.len() - 1);
        while slots[at].place != VACANT {
            at = (at + 1) & (slots.len() - 1);
        }
        slots[at] = slot;
    }
}
