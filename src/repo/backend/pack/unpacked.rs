//! The objects unpacked last, which are the likeliest bases of the next ones.

use std::collections::VecDeque;
use std::collections::hash_map::Entry as Slot;
use std::sync::Mutex;

use foldhash::HashMap;

use crate::feedback::lock;
use crate::repo::Content;

/// What an entry takes besides its content.
const OVERHEAD: usize = 128;

/// Where an object lies: in which pack, and at which offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub pack: usize,
    pub offset: usize,
}

/// How long an unpacked object is kept. A walk makes gigabytes of objects by copying their bases,
/// and those must not push out the few that had to be inflated, at twenty times the cost.
#[derive(Clone, Copy)]
pub enum Retention {
    Short,
    Long,
}

/// Each thread keeps its own objects. Handing them from one processor to another, and freeing them
/// there, takes longer than unpacking some of them twice.
pub struct Unpacked(Vec<Mutex<Objects>>);

/// What one thread keeps.
#[repr(align(128))]
pub struct Objects {
    by_place: HashMap<Place, Held>,
    /// One for each [`Retention`].
    queues: [Queue; 2],
}

struct Queue {
    oldest_first: VecDeque<Place>,
    bytes: usize,
    budget: usize,
}

struct Held {
    content: Content,
    /// Whether it was used since it last came up for eviction.
    was_used: bool,
}

impl Unpacked {
    /// The budgets are in bytes, for each thread.
    pub fn new(for_short: usize, for_long: usize) -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Objects::new(for_short, for_long).into()).collect())
    }

    pub fn mine(&self) -> impl std::ops::DerefMut<Target = Objects> {
        lock(&self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()])
    }
}

impl Objects {
    fn new(for_short: usize, for_long: usize) -> Self {
        let queue = |budget| Queue { oldest_first: VecDeque::new(), bytes: 0, budget };
        Self { by_place: HashMap::default(), queues: [for_short, for_long].map(queue) }
    }

    pub fn get(&mut self, place: Place) -> Option<Content> {
        let held = self.by_place.get_mut(&place)?;
        held.was_used = true;
        Some(held.content.clone())
    }

    pub fn add(&mut self, place: Place, content: &Content, stay: Retention) {
        let size = content.len() + OVERHEAD;
        // A chain of deltas needs room for several versions at a time.
        let stay =
            if size > self.queues[Retention::Short as usize].budget / 8 { Retention::Long } else { stay };
        let queue = &mut self.queues[stay as usize];
        if size > queue.budget / 2 || self.by_place.contains_key(&place) {
            return;
        }
        while queue.bytes + size > queue.budget
            && let Some(oldest) = queue.oldest_first.pop_front()
            && let Slot::Occupied(mut slot) = self.by_place.entry(oldest)
        {
            if std::mem::take(&mut slot.get_mut().was_used) {
                queue.oldest_first.push_back(oldest);
            } else {
                queue.bytes -= slot.remove().content.len() + OVERHEAD;
            }
        }
        self.by_place.insert(place, Held { content: content.clone(), was_used: false });
        queue.oldest_first.push_back(place);
        queue.bytes += size;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(offset: usize) -> Place {
        Place { pack: 0, offset }
    }

    #[test]
    fn a_flood_of_short_stays_keeps_to_its_budget_and_spares_the_long_ones() {
        let mut unpacked = Objects::new(100_000, 1_000_000);
        unpacked.add(place(0), &Content::new(vec![1; 1000]), Retention::Long);
        for offset in 1..=5000 {
            unpacked.add(place(offset), &Content::new(vec![2; offset * 7 % 3000]), Retention::Short);
        }
        let held: Vec<Content> = (1..=5000).filter_map(|offset| unpacked.get(place(offset))).collect();
        let bytes: usize = held.iter().map(|content| content.len() + OVERHEAD).sum();
        assert!((90_000..=100_000).contains(&bytes), "{bytes} bytes");
        assert_eq!(unpacked.get(place(0)).as_deref(), Some(&vec![1; 1000]));
        assert!(unpacked.get(place(5000)).is_some());
    }

    #[test]
    fn a_large_object_is_kept_if_either_budget_has_room_for_two() {
        let mut unpacked = Objects::new(1000, 10_000);
        for size in [4000, 6000] {
            unpacked.add(place(size), &Content::new(vec![0; size]), Retention::Short);
        }
        assert_eq!([4000, 6000].map(|size| unpacked.get(place(size)).is_some()), [true, false]);
    }
}
