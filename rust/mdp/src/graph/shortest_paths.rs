//! Breadth-first searches, each in time linear in what it visits.

use dgrw_base::{Limits, Result};

use crate::arrays::{NONE, collect, empty_set, push};
use crate::{Graph, StateId, StateSet};

pub(crate) struct ShortestPaths<'a> {
    graph: &'a Graph,
    limits: &'a Limits,
    /// The states of `queue`.
    seen: StateSet,
    queue: Vec<Visit>,
}

#[derive(Clone, Copy)]
struct Visit {
    state: StateId,
    /// The visit that it came from, or `NONE`, and by which transition.
    parent: u32,
    transition: u32,
}

impl<'a> ShortestPaths<'a> {
    pub(crate) fn new(graph: &'a Graph, limits: &'a Limits) -> Result<Self> {
        Ok(Self { graph, limits, seen: empty_set(graph.state_count(), limits)?, queue: Vec::new() })
    }

    /// The states and transitions of a shortest path from `start` that stays inside, and whose last
    /// transition is a goal. There must be one.
    pub(crate) fn find(
        &mut self,
        start: StateId,
        is_inside: impl Fn(StateId) -> bool,
        mut is_goal: impl FnMut(usize) -> Result<bool>,
    ) -> Result<Vec<(StateId, usize)>> {
        let Self { graph, limits, seen, queue } = self;
        limits.check_cancelled()?;
        queue.drain(..).for_each(|visit| seen.remove(visit.state as usize));
        seen.insert(start as usize);
        push(queue, Visit { state: start, parent: NONE, transition: NONE }, limits)?;
        let mut parent = 0;
        loop {
            let source = queue[parent as usize].state;
            for (transition, &state) in graph.transitions_of(source).zip(graph.successors(source)) {
                let visit = Visit { state, parent, transition: transition as u32 };
                if is_inside(state) && is_goal(transition)? {
                    return self.path_to(visit);
                } else if is_inside(state) && !seen.put(state as usize) {
                    push(queue, visit, limits)?;
                }
            }
            parent += 1;
        }
    }

    fn path_to(&self, last: Visit) -> Result<Vec<(StateId, usize)>> {
        let parent = |visit: &Visit| self.queue.get(visit.parent as usize).copied();
        let step = |visit| Some((parent(&visit)?.state, visit.transition as usize));
        let mut path =
            collect(std::iter::successors(Some(last), parent).map_while(step), self.limits)?;
        path.reverse();
        Ok(path)
    }
}
