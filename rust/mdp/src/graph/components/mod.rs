//! Strongly connected components.

mod forward_backward;

use std::cmp::Reverse;

use dgrw_base::{Limits, Result};
use prefetch_index::prefetch_index;
use rayon::prelude::*;

use crate::arrays::{WHAT, collect, extend, push, reset};
use crate::{Graph, StateId};
use dgrw_base::internal::Rows;

/// With so many states waiting for their component to close, it is taken to be a large one.
const MANY_WAITING: usize = 1 << 12;
/// A component with so many states lists them in descending order.
const MANY_MEMBERS: usize = 128;
/// The successors of a state whose own successors are fetched from memory when it is entered.
const FETCHED_AHEAD: usize = 8;
/// How often sweeps may be tried on one graph; a try that finds little counts several times.
const SWEEP_TRIES: u32 = 12;

/// The strongly connected components of a graph, each after all that it leads to.
///
/// Tarjan's algorithm with Pearce's single array of ranks (2016) and an explicit stack.
/// Linear time.
///
/// On a large graph the time goes into waiting for memory. So the search starts from the last
/// states, which keeps it local if they are numbered breadth-first, and hands large components to
/// [`forward_backward`].
#[derive(Default)]
pub(crate) struct Components {
    /// The states of each component, successors tending to come first.
    pub(crate) members: Rows<u32>,
    /// 0 if unseen; small while the component is open; then counting down from `u32::MAX`.
    ranks: Vec<u32>,
    /// The first transition of each state, which the graph has only by way of its first choice.
    starts: Vec<u32>,
    path: Vec<Frame>,
    waiting: Vec<StateId>,
    tries_left: u32,
}

#[derive(Clone, Copy)]
struct Frame {
    state: StateId,
    next: u32,
    end: u32,
    lowest: u32,
}

impl Components {
    pub(crate) fn of(graph: &Graph, limits: &Limits) -> Result<Self> {
        let mut components = Self::default();
        components.compute(graph, limits)?;
        components.starts = Vec::new();
        // Whatever goes through a large component then reads the graph in order.
        let large = components.members.iter_mut().filter(|members| members.len() >= MANY_MEMBERS);
        let sort = |members: &mut [StateId]| members.sort_unstable_by_key(|&state| Reverse(state));
        collect(large, limits)?.into_par_iter().for_each(sort);
        Ok(components)
    }

    /// Replaces the components by those of `graph`, and keeps the memory.
    pub(crate) fn compute(&mut self, graph: &Graph, limits: &Limits) -> Result<()> {
        self.members.clear();
        self.tries_left = SWEEP_TRIES;
        reset(&mut self.ranks, 0, graph.state_count(), limits)?;
        self.starts.clear();
        let starts = graph.states().map(|state| graph.transitions_of(state).start as u32);
        extend(&mut self.starts, starts, limits)?;
        push(&mut self.starts, graph.transition_count() as u32, limits)?;
        self.cover(graph, (0..graph.state_count()).rev(), limits)
    }

    /// The index of the component of `state`.
    #[inline]
    pub(crate) fn of_state(&self, state: StateId) -> usize {
        (u32::MAX - self.ranks[state as usize]) as usize
    }

    /// Whether both states are in one component.
    #[inline]
    pub(crate) fn together(&self, state: StateId, other: StateId) -> bool {
        self.ranks[state as usize] == self.ranks[other as usize]
    }

    /// Whether no transition leaves the component of `members`.
    pub(crate) fn is_bottom(&self, graph: &Graph, members: &[StateId]) -> bool {
        let mut targets = members.iter().flat_map(|&state| graph.successors(state));
        targets.all(|&target| self.together(members[0], target))
    }

    /// Closes the components of `roots`.
    fn cover(
        &mut self,
        graph: &Graph,
        roots: impl Iterator<Item = usize>,
        limits: &Limits,
    ) -> Result<()> {
        for root in roots {
            while self.ranks[root] == 0 {
                if let Some(pivot) = self.search(graph, root as StateId, limits)? {
                    self.sweep(graph, pivot, limits)?;
                }
            }
        }
        Ok(())
    }

    /// Searches depth-first, unless it meets a state that seems to be in a large component.
    #[inline]
    fn search(&mut self, graph: &Graph, root: StateId, limits: &Limits) -> Result<Option<StateId>> {
        let targets = graph.all_targets();
        let mut frame = self.enter(graph, root, 1);
        loop {
            if let Some(unseen) = self.next_unseen(&mut frame, targets) {
                limits.check_cancelled()?;
                let open = self.path.len() + self.waiting.len() + 1;
                push(&mut self.path, frame, limits)?;
                if open > MANY_WAITING && self.is_worth_sweeping(graph, frame, open) {
                    return Ok(Some(frame.state));
                }
                frame = self.enter(graph, unseen, open + 1);
                continue;
            }
            let lowest = self.leave(frame, limits)?;
            let Some(parent) = self.path.pop() else { return Ok(None) };
            frame = Frame { lowest: parent.lowest.min(lowest), ..parent };
        }
    }

    /// Whether the frame's state is on a cycle, among a fair part of the graph.
    fn is_worth_sweeping(&self, graph: &Graph, frame: Frame, open: usize) -> bool {
        let is_on_cycle = frame.lowest < self.ranks[frame.state as usize];
        self.tries_left > 0 && is_on_cycle && open > graph.state_count() / 32
    }

    /// Abandons the search, and closes the component of `pivot` if sweeps find it.
    #[cold]
    fn sweep(&mut self, graph: &Graph, pivot: StateId, limits: &Limits) -> Result<()> {
        let abandoned = self.path.drain(..).map(|frame| frame.state).chain(self.waiting.drain(..));
        let above = collect(abandoned, limits)?;
        above.iter().for_each(|&state| self.ranks[state as usize] = 0);
        let is_open = |state: usize| self.ranks[state] == 0;
        let Some(found) =
            forward_backward::component_of(graph, pivot, above.into_iter(), is_open, limits)?
        else {
            self.tries_left = 0;
            return Ok(());
        };
        let size = found.members.count_ones(..);
        let is_small = 4 * size < found.below.count_ones(..);
        self.tries_left = self.tries_left.saturating_sub(if is_small { 4 } else { 1 });
        self.cover(graph, found.below.ones().rev(), limits)?;
        self.waiting = collect(found.members.ones().rev().map(|state| state as StateId), limits)?;
        self.close(0, limits).map(drop)
    }

    #[inline]
    fn enter(&mut self, graph: &Graph, state: StateId, rank: usize) -> Frame {
        self.ranks[state as usize] = rank as u32;
        let (next, end) = (self.starts[state as usize], self.starts[state as usize + 1]);
        let targets = graph.all_targets();
        for &target in targets[next as usize..end as usize].iter().take(FETCHED_AHEAD) {
            prefetch_index(&self.ranks, target as usize);
            prefetch_index(targets, self.starts[target as usize] as usize);
        }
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
        self.close(rank as usize - 1 - self.path.len(), limits)
    }

    /// Makes a component of the waiting states from `first` on, and returns its rank.
    #[inline]
    fn close(&mut self, first: usize, limits: &Limits) -> Result<u32> {
        let closed = u32::MAX - self.members.len() as u32;
        for &member in &self.waiting[first..] {
            self.ranks[member as usize] = closed;
        }
        self.members.push(self.waiting[first..].iter().copied(), limits, WHAT)?;
        self.waiting.truncate(first);
        Ok(closed)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use petgraph::algo::kosaraju_scc;
    use petgraph::graph::DiGraph;

    use super::*;

    /// Blocks of states with random edges inside, and a few to later blocks; numbered in order,
    /// backwards or scattered.
    fn blocks(rng: &mut Rng) -> Graph {
        let (states, size) = (40_009, rng.usize(5_000..40_000));
        let (reach, step) =
            ([3, 300, size][rng.usize(..3)], [1, states - 1, 7_919][rng.usize(..3)]);
        let mut rows = vec![Vec::new(); states];
        for state in 0..states {
            let first = state / size * size;
            let near =
                state.saturating_sub(reach).max(first)..states.min(first + size).min(state + reach);
            let mut targets = Vec::from_iter((0..rng.usize(2..8)).map(|_| rng.usize(near.clone())));
            targets.extend((rng.usize(..1_000) == 0).then(|| rng.usize(state..states)));
            rows[state * step % states] =
                targets.iter().map(|to| (to * step % states) as u32).collect();
        }
        let ends = rows.iter().scan(0, |end, row| {
            *end += row.len() as u32;
            Some(*end)
        });
        Graph::new(None, std::iter::once(0).chain(ends).collect(), rows.concat()).unwrap()
    }

    #[test]
    fn large_components_are_those_of_kosaraju_and_come_successors_first() {
        let mut swept = 0;
        for seed in 0..30 {
            let graph = blocks(&mut Rng::with_seed(seed));
            let found = Components::of(&graph, &Limits::default()).unwrap();
            let edges =
                graph.states().flat_map(|s| graph.successors(s).iter().map(move |&t| (s, t)));
            assert!(edges.clone().all(|(s, t)| found.ranks[s as usize] <= found.ranks[t as usize]));
            let expected = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges));
            assert_eq!(found.members.len(), expected.len(), "seed {seed}");
            for component in expected {
                let first = component[0].index() as StateId;
                let members = found.members.get(found.of_state(first));
                assert_eq!(members.len(), component.len(), "seed {seed}");
                assert!(
                    component.iter().all(|state| found.together(first, state.index() as StateId))
                );
            }
            swept += usize::from((1..SWEEP_TRIES).contains(&found.tries_left));
        }
        assert!(swept >= 10, "only {swept} graphs had a component found by sweeps");
    }
}
