//! Strongly connected components.

use dgrw_base::{Limits, Result};

use crate::arrays::{Lists, push, reset};
use crate::{Graph, StateId};

/// The strongly connected components of a graph, each after all that it leads to.
///
/// Tarjan's algorithm with Pearce's single array of ranks (*A space-efficient algorithm for finding
/// strongly connected components*, 2016) and an explicit stack. Linear time.
#[derive(Default)]
pub(crate) struct Components {
    /// The states of each component, in the order in which the search left them.
    pub(crate) members: Lists,
    /// 0 if unseen; small while the component is open; then counting down from `u32::MAX`.
    ranks: Vec<u32>,
    path: Vec<Frame>,
    waiting: Vec<StateId>,
}

#[derive(Clone, Copy)]
struct Frame {
    state: StateId,
    next: u32,
    end: u32,
    lowest: u32,
}

impl Components {
    /// Replaces the components by those of `graph` that `roots` reach.
    pub(crate) fn compute(
        &mut self,
        graph: &Graph,
        roots: impl Iterator<Item = StateId>,
        limits: &Limits,
    ) -> Result<()> {
        self.members.clear();
        reset(&mut self.ranks, 0, graph.state_count(), limits)?;
        for root in roots {
            if self.ranks[root as usize] == 0 {
                self.search(graph, root, limits)?;
            }
        }
        Ok(())
    }

    /// Whether both states, which the roots must reach, are in one component.
    #[inline]
    pub(crate) fn together(&self, state: StateId, other: StateId) -> bool {
        self.ranks[state as usize] == self.ranks[other as usize]
    }

    fn search(&mut self, graph: &Graph, root: StateId, limits: &Limits) -> Result<()> {
        let targets = graph.all_targets();
        let mut frame = self.enter(graph, root, 1);
        loop {
            if let Some(unseen) = self.next_unseen(&mut frame, targets) {
                push(&mut self.path, frame, limits)?;
                frame = self.enter(graph, unseen, self.path.len() + self.waiting.len() + 1);
                continue;
            }
            let lowest = self.leave(frame, limits)?;
            let Some(parent) = self.path.pop() else { return Ok(()) };
            frame = Frame { lowest: parent.lowest.min(lowest), ..parent };
        }
    }

    #[inline]
    fn enter(&mut self, graph: &Graph, state: StateId, rank: usize) -> Frame {
        let transitions = graph.transitions_of(state);
        self.ranks[state as usize] = rank as u32;
        let (next, end) = (transitions.start as u32, transitions.end as u32);
        Frame { state, next, end, lowest: rank as u32 }
    }

    #[inline]
    fn next_unseen(&self, frame: &mut Frame, targets: &[StateId]) -> Option<StateId> {
        for &target in &targets[frame.next as usize..frame.end as usize] {
            frame.next += 1;
            match self.ranks[target as usize] {
                0 => return Some(target),
                rank => frame.lowest = frame.lowest.min(rank),
            }
        }
        None
    }

    /// Closes the component if the frame's state is its root. Returns the lowest rank it reaches.
    #[inline]
    fn leave(&mut self, frame: Frame, limits: &Limits) -> Result<u32> {
        let rank = self.ranks[frame.state as usize];
        push(&mut self.waiting, frame.state, limits)?;
        if frame.lowest < rank {
            return Ok(frame.lowest);
        }
        // When the root was entered, the ranks below its own were on the path or waiting.
        let first = rank as usize - 1 - self.path.len();
        let closed = u32::MAX - self.members.len() as u32;
        for &member in &self.waiting[first..] {
            self.ranks[member as usize] = closed;
        }
        self.members.push(self.waiting.drain(first..), limits)?;
        Ok(closed)
    }
}
