//! The accepting cycles of a product, and short paths to and round them.

use dgrw_automata::{Acceptance, Mark};
use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Lasso;
use crate::arrays::{collect, empty_set, filled};
use crate::graph::{Components, EmptinessCheck, FairTo, Modules, ShortestPaths};
use crate::product::Product;
use crate::{Graph, Options, StateId, StateSet};

const LARGE_COMPONENT: usize = 10_000;
/// The steps of a prefix that is not worth shortening.
const SHORT_WAY: usize = 20;

/// A state, and the transition that is taken.
type Step = (StateId, usize);

/// A product in which each transition is a choice.
pub(super) struct PathGraph<'a> {
    product: &'a Product<'a>,
    graph: Graph,
    components: Components,
    /// Under fairness: sets of modules, and the index of the one that moves in each transition.
    movers: Option<(&'a [FixedBitSet], Vec<u32>)>,
}

impl<'a> PathGraph<'a> {
    pub(super) fn new(product: &'a Product, options: &Options<'a>) -> Result<Self> {
        let (original, limits) = (product.graph(), &options.limits);
        let mut movers = None;
        if let FairTo::Modules(modules) = product.fair_to(options) {
            let mut of_transition = filled(0, original.transition_count(), limits)?;
            for state in original.states() {
                for (choice, &set) in original.choices(state).zip(modules.of(state)) {
                    of_transition[original.transitions(choice)].fill(set);
                }
            }
            movers = Some((modules.sets, of_transition));
        }
        let components = Components::of(original, limits)?;
        Ok(Self { product, graph: original.by_transition(limits)?, components, movers })
    }

    fn fair_to(&self) -> FairTo<'_> {
        self.movers.as_ref().map_or(FairTo::Nothing, |(sets, of_choice)| {
            FairTo::Modules(Modules { sets, of_choice, model: &self.graph, origins: None })
        })
    }

    fn modules(&self, transition: usize) -> Option<&FixedBitSet> {
        self.movers.as_ref().map(|(sets, of_transition)| &sets[of_transition[transition] as usize])
    }

    fn marks(&self, state: StateId) -> &FixedBitSet {
        self.product.colouring.marks_of(state)
    }

    fn target(&self, transition: usize) -> StateId {
        self.graph.all_targets()[transition]
    }

    fn end_of(&self, path: &[Step], start: StateId) -> StateId {
        path.last().map_or(start, |&(_, transition)| self.target(transition))
    }

    /// The modules that can move somewhere on `cycle`, and never do.
    fn neglected(&self, cycle: &[Step]) -> FixedBitSet {
        let mut neglected = FixedBitSet::new();
        let possible = cycle.iter().flat_map(|&(state, _)| self.graph.transitions_of(state));
        possible.filter_map(|it| self.modules(it)).for_each(|set| neglected.union_with(set));
        let taken = cycle.iter().filter_map(|&(_, transition)| self.modules(transition));
        taken.for_each(|set| neglected.difference_with(set));
        neglected
    }
}

/// Finds accepting cycles, in each component only once it is asked about it.
pub(super) struct Cycles<'a> {
    paths: &'a PathGraph<'a>,
    acceptance: &'a Acceptance,
    limits: &'a Limits,
    search: EmptinessCheck<'a>,
    /// The states with an accepting loop.
    loops: StateSet,
    /// The components that have been searched, and the states of an accepting set in each that has one.
    searched: FixedBitSet,
    witnesses: StateSet,
}

impl<'a> Cycles<'a> {
    pub(super) fn new(
        paths: &'a PathGraph,
        acceptance: &'a Acceptance,
        options: &'a Options,
    ) -> Result<Self> {
        let (graph, colouring, limits) = (&paths.graph, &paths.product.colouring, &options.limits);
        let mut search = EmptinessCheck::new(graph, colouring, None, paths.fair_to(), limits)?;
        Ok(Self {
            paths,
            acceptance,
            limits,
            loops: search.accepting_loops(acceptance)?,
            search,
            searched: empty_set(paths.components.members.len(), limits)?,
            witnesses: empty_set(graph.state_count(), limits)?,
        })
    }

    /// The states from which a path is accepted. A component that leads to one needs no search.
    pub(super) fn leading_states(&mut self) -> Result<StateSet> {
        let PathGraph { graph, components, .. } = self.paths;
        let mut leading = empty_set(graph.state_count(), self.limits)?;
        for (index, members) in components.members.iter().enumerate() {
            let leads_on = |&state: &StateId| {
                self.loops[state as usize]
                    || graph.successors(state).iter().any(|&to| leading[to as usize])
            };
            if members.iter().any(leads_on) || self.search_component(index)? {
                leading.extend(members.iter().map(|&state| state as usize));
            }
        }
        Ok(leading)
    }

    /// Searches a component with several states, unless that has been done. True if this finds a cycle.
    fn search_component(&mut self, index: usize) -> Result<bool> {
        let members = self.paths.components.members.get(index);
        if members.len() == 1 || self.searched.put(index) {
            return Ok(false);
        }
        let witness = self.search.witness(members, self.acceptance)?;
        self.witnesses.extend(witness.iter().flatten().map(|&state| state as usize));
        Ok(witness.is_some())
    }

    /// An accepted path from `root`, which must have one. Its steps are states and transitions.
    pub(super) fn lasso(&mut self, root: StateId) -> Result<Lasso> {
        let paths = self.paths;
        let mut shortest = ShortestPaths::new(&paths.graph, self.limits)?;
        if let Some(prefix) = self.way_to_near_loop(root, &mut shortest)? {
            let cycle = self.cycle(paths.end_of(&prefix, root), &mut shortest)?.0;
            return Ok(Lasso { prefix, cycle });
        }
        let mut is_goal = |state: StateId| {
            if !self.loops[state as usize] {
                self.search_component(paths.components.of_state(state))?;
            }
            Ok(self.loops[state as usize] || self.witnesses[state as usize])
        };
        let prefix = match is_goal(root)? {
            true => Vec::new(),
            false => shortest.find(root, |_| true, |it| is_goal(paths.target(it)))?,
        };
        let entry = paths.end_of(&prefix, root);
        let (cycle, marked) = self.cycle(entry, &mut shortest)?;
        // A cycle need not come back to where the path entered. Try one that starts at a mark instead.
        let other = match marked == entry {
            true => return Ok(Lasso { prefix, cycle }),
            false => self.cycle(marked, &mut shortest)?.0,
        };
        let other = self.approach(root, other, &mut shortest)?;
        let is_shorter = other.prefix.len() + other.cycle.len() < prefix.len() + cycle.len();
        Ok(if is_shorter { other } else { Lasso { prefix, cycle } })
    }

    /// In a large component, an accepting loop among the nearest states spares the search of all the others.
    fn way_to_near_loop(
        &self,
        root: StateId,
        shortest: &mut ShortestPaths,
    ) -> Result<Option<Vec<Step>>> {
        let paths = self.paths;
        let size = paths.components.members.get(paths.components.of_state(root)).len();
        if size < LARGE_COMPONENT || self.loops[root as usize] {
            return Ok(None);
        }
        // The component has more transitions than that, so the search ends.
        let mut left = size / 2;
        let way = shortest.find(
            root,
            |_| true,
            |transition| {
                left -= 1;
                Ok(left == 0 || self.loops[paths.target(transition) as usize])
            },
        )?;
        Ok((left > 0 && way.len() <= SHORT_WAY).then_some(way))
    }

    /// The lasso that takes the shortest way from `root` to `cycle`.
    fn approach(
        &self,
        root: StateId,
        mut cycle: Vec<Step>,
        shortest: &mut ShortestPaths,
    ) -> Result<Lasso> {
        let positions =
            FxHashMap::from_iter(cycle.iter().zip(0..).map(|(step, index)| (step.0, index)));
        let arrives = |transition| Ok(positions.contains_key(&self.paths.target(transition)));
        let prefix = match positions.contains_key(&root) {
            true => Vec::new(),
            false => shortest.find(root, |_| true, arrives)?,
        };
        cycle.rotate_left(positions[&self.paths.end_of(&prefix, root)]);
        Ok(Lasso { prefix, cycle })
    }

    /// Starts with the shortest cycle through `entry`, and while that is not accepted or not fair, makes
    /// a detour to the nearest mark or move that helps. Also gives the state that the last detour led to.
    fn cycle(
        &mut self,
        entry: StateId,
        shortest: &mut ShortestPaths,
    ) -> Result<(Vec<Step>, StateId)> {
        let Self { paths, ref loops, ref witnesses, .. } = *self;
        let is_inside = |state: StateId| match loops[entry as usize] {
            true => state == entry,
            false => witnesses[state as usize] && paths.components.together(entry, state),
        };
        let component = paths.components.members.get(paths.components.of_state(entry));
        let inside = collect(component.iter().copied().filter(|&it| is_inside(it)), self.limits)?;
        let present = self.search.marks_of(&inside)?.clone();
        let mut outward: Vec<Step> = Vec::new();
        loop {
            let end = paths.end_of(&outward, entry);
            let mut cycle = outward.clone();
            if outward.is_empty() || end != entry {
                cycle.extend(shortest.find(end, is_inside, |it| Ok(paths.target(it) == entry))?);
            }
            let (mut seen, mut wanted) = (FixedBitSet::new(), FixedBitSet::new());
            cycle.iter().for_each(|&(state, _)| seen.union_with(paths.marks(state)));
            missing_marks(self.acceptance, &seen, &present, &mut wanted);
            let neglected = paths.neglected(&cycle);
            if wanted.is_clear() && neglected.is_clear() {
                return Ok((cycle, end));
            }
            outward.extend(shortest.find(end, is_inside, |transition| {
                Ok(!paths.marks(paths.target(transition)).is_disjoint(&wanted)
                    || paths.modules(transition).is_some_and(|set| !set.is_disjoint(&neglected)))
            })?);
        }
    }
}

/// Adds to `wanted` the Inf marks that would help `condition`, if it fails on the marks `seen` but holds on
/// those `present`, which include them. There is then at least one.
fn missing_marks(
    condition: &Acceptance,
    seen: &FixedBitSet,
    present: &FixedBitSet,
    wanted: &mut FixedBitSet,
) {
    let holds = |marks: &FixedBitSet| condition.holds(&|mark: Mark| marks.contains(mark as usize));
    match condition {
        _ if holds(seen) || !holds(present) => {}
        Acceptance::Inf(mark) => wanted.grow_and_insert(*mark as usize),
        Acceptance::And(all) | Acceptance::Or(all) => {
            all.iter().for_each(|part| missing_marks(part, seen, present, wanted));
        }
        _ => {}
    }
}
