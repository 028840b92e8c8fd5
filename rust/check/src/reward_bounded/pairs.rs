//! Numbers for the pairs of a model state and a counter.

use dgrw_base::{Limits, Result};
use dgrw_model::StateId;
use rustc_hash::FxHashMap;

use super::WHAT;

/// So many adjacent model states share an entry of the hash table. Successors were found together,
/// and so have adjacent numbers: this keeps the table small enough for the cache.
const PAGE: u32 = 16;
const UNKNOWN: StateId = StateId::MAX;

/// The pairs in the order in which they were met.
pub(super) struct Pairs {
    /// The number of the first.
    first: usize,
    list: Vec<(StateId, u32)>,
    /// For a run of states and a counter, the index of its page.
    directory: FxHashMap<(u32, u32), u32>,
    pages: Vec<[StateId; PAGE as usize]>,
}

impl Pairs {
    /// No pairs yet. So many numbers are `taken` by other states.
    pub(super) fn after(taken: usize) -> Self {
        Self { first: taken, list: Vec::new(), directory: FxHashMap::default(), pages: Vec::new() }
    }

    /// The pair that was met after `index` others.
    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<(StateId, u32)> {
        self.list.get(index).copied()
    }

    #[inline]
    pub(super) fn number(
        &mut self,
        state: StateId,
        counter: u32,
        limits: &Limits,
    ) -> Result<StateId> {
        let page = match self.directory.get(&(state / PAGE, counter)) {
            Some(&page) => page as usize,
            None => {
                limits.check_room_in(&self.directory, WHAT)?;
                limits.reserve(&mut self.pages, 1, WHAT)?;
                self.directory.insert((state / PAGE, counter), self.pages.len() as u32);
                self.pages.push([UNKNOWN; PAGE as usize]);
                self.pages.len() - 1
            }
        };
        let number = &mut self.pages[page][(state % PAGE) as usize];
        if *number == UNKNOWN {
            limits.check_model_states(self.first + self.list.len() + 1, WHAT)?;
            limits.reserve(&mut self.list, 1, WHAT)?;
            *number = (self.first + self.list.len()) as StateId;
            self.list.push((state, counter));
        }
        Ok(*number)
    }
}
