//! Which states an exploration expands.

use std::collections::VecDeque;

use dgrw_base::internal::{Reporter, Rows};
use dgrw_base::{Limits, Progress, Result};
use dgrw_model::StateId;
use rustc_hash::FxHashMap;

use super::batch::Batch;
use super::store::Store;
use super::successors::{Scratch, Successors};
use crate::Exprs;

const WHAT: &str = "the search for the states that are needed";
const NOT_EXPANDED: u32 = u32::MAX;
/// Progress is reported each time this many pairs of a state and a memory are done.
const REPORT_EVERY: usize = 1 << 15;

/// A test on the packed variables of a state.
pub(super) type StateTest<'a> = dyn Fn(&[u64]) -> bool + Sync + 'a;

/// The states that are worth expanding. Any other is given a loop in place of its transitions.
pub enum Horizon<'a> {
    /// All that are reachable.
    Whole,
    /// Those that pass a test. This is as fast as expanding all.
    While(Box<StateTest<'a>>),
    /// Those that pass a test and are reached, through such states, in fewer than so many steps.
    Within(u64, Box<StateTest<'a>>),
    /// Those in which some observer, on some path, has not yet seen enough.
    Observed(Vec<Box<dyn Observer + 'a>>),
}

/// What an [`Observer`] makes of a state.
#[derive(Clone, Copy, Debug)]
pub enum Reading {
    /// It goes on with this memory.
    Open(u32),
    /// The rest of the path does not matter.
    Decided,
    /// Its memories so far are void, and it has to be shown all paths again.
    Restart,
    /// It cannot go on, so all states are needed.
    Blind,
}

/// Follows a path from an initial state, with a memory that begins at 0.
pub trait Observer {
    /// Reads the state that has this `number` and these packed variables.
    ///
    /// # Errors
    ///
    /// If a limit is reached, or the call is cancelled.
    fn read(&mut self, memory: u32, number: StateId, state: &[u64]) -> Result<Reading>;

    /// Whether a shortest path to a state makes the observer want all that any other path does.
    fn needs_only_shortest_paths(&self) -> bool;
}

/// A search of the product with each observer in turn, which expands each state at most once.
///
/// A state may turn out to be needed long after it is found, whereas the model's rows are built in the
/// order of the states. So this only finds the states, and the model is built afterwards.
pub(super) struct Survey<'a, const WIDTH: usize> {
    exprs: &'a Exprs,
    successors: &'a Successors,
    limits: &'a Limits,
    store: Store<WIDTH>,
    initial: usize,
    /// For each state, its row of `targets`. States past the end have not been expanded either.
    rows: Vec<u32>,
    targets: Rows<StateId>,
    scratch: Scratch,
    batch: Batch<WIDTH>,
}

impl<'a, const WIDTH: usize> Survey<'a, WIDTH> {
    /// `store` holds the initial states.
    pub(super) fn new(
        exprs: &'a Exprs,
        successors: &'a Successors,
        store: Store<WIDTH>,
        limits: &'a Limits,
    ) -> Self {
        Self {
            exprs,
            successors,
            limits,
            initial: store.len(),
            store,
            rows: Vec::new(),
            targets: Rows::default(),
            scratch: Scratch::default(),
            batch: Batch::default(),
        }
    }

    /// Expands all that `observer` needs, breadth first. False if it cannot tell what that is.
    pub(super) fn follow(
        &mut self,
        observer: &mut dyn Observer,
        progress: Reporter,
    ) -> Result<bool> {
        let is_once = observer.needs_only_shortest_paths();
        let mut pending = VecDeque::from_iter((0..self.initial as StateId).map(|state| (state, 0)));
        let mut seen = FxHashMap::from_iter(pending.iter().map(|&pair| (pair, ())));
        let mut done = 0;
        while let Some((state, memory)) = pending.pop_front() {
            done += 1;
            if done % REPORT_EVERY == 0 {
                progress
                    .inspect(|report| report(Progress::new("exploring", self.store.len(), None)));
            }
            let words = self.store.states(state as usize, 1);
            let memory = match observer.read(memory, state, words)? {
                Reading::Open(memory) => memory,
                Reading::Decided => continue,
                Reading::Restart => {
                    drop((pending, seen));
                    return self.follow(observer, progress);
                }
                Reading::Blind => return Ok(false),
            };
            let row = self.expanded(state as usize)?;
            for &target in self.targets.get(row) {
                self.limits.check_room_in(&seen, WHAT)?;
                if seen.insert((target, if is_once { 0 } else { memory }), ()).is_none() {
                    if pending.len() == pending.capacity() {
                        self.limits
                            .check_room(2 * pending.len() * size_of::<(StateId, u32)>(), WHAT)?;
                    }
                    pending.push_back((target, memory));
                }
            }
            self.limits.check_model_states(seen.len(), "the product")?;
        }
        Ok(true)
    }

    /// Tells whether a state has been expanded.
    pub(super) fn into_test(self) -> impl Fn(&[u64]) -> bool + Sync + use<WIDTH> {
        let Self { store, rows, .. } = self;
        move |state| {
            let row = store.find(state).and_then(|number| rows.get(number as usize));
            row.is_some_and(|&row| row != NOT_EXPANDED)
        }
    }

    /// The row that has the successors of `state`.
    fn expanded(&mut self, state: usize) -> Result<usize> {
        if let Some(missing) = (state + 1).checked_sub(self.rows.len()) {
            self.limits.reserve(&mut self.rows, missing, WHAT)?;
            self.rows.resize(state + 1, NOT_EXPANDED);
        }
        if self.rows[state] == NOT_EXPANDED {
            let Self { exprs, limits, scratch, batch, store, .. } = self;
            self.successors.expand(exprs, store.states(state, 1), None, limits, scratch, batch)?;
            let mut targets = Vec::new();
            store.number(&batch.targets, &mut targets)?;
            targets.sort_unstable();
            targets.dedup();
            self.rows[state] = self.targets.len() as u32;
            self.targets.push(targets.into_iter(), limits, WHAT)?;
        }
        Ok(self.rows[state] as usize)
    }
}
