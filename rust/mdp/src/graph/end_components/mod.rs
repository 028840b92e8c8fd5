//! End components, and which of them accept.

mod accepting;
mod fair;
mod lock_step;
mod maximal;

use std::ops::ControlFlow;

use dgrw_automata::Acceptance;
use dgrw_base::{Error, Limits, Result, with_deep_stack};
use rayon::prelude::*;

pub(crate) use self::accepting::EmptinessCheck;
pub(crate) use self::fair::{FairTo, Modules};
use self::maximal::Decomposer;
pub(crate) use self::maximal::Filter;
use crate::arrays::{WHAT, collect};
use crate::graph::{Classes, Colouring, Components};
use crate::spare::Spare;
use crate::{Graph, Options, StateId, StateSet};
use dgrw_base::internal::Rows;

/// The states that lie in an accepting end component of `graph`, where the states `marks[m]` have
/// mark `m`.
///
/// This is for a product that was built elsewhere; [`check`](crate::check) builds its own. It takes
/// one decomposition into maximal end components, and at most one more for each generalized Rabin
/// or Streett pair.
///
/// # Errors
///
/// If a set has another size than the graph, the condition uses a mark that has no set, or a limit
/// is reached.
///
/// # Example
///
/// ```
/// use dgrw_automata::Acceptance;
/// use dgrw_base::Limits;
/// use dgrw_mdp::{Graph, StateSet, accepting_end_components};
///
/// // State 0 goes to state 1, which stays where it is and has mark 0.
/// let graph = Graph::new(None, vec![0, 1, 2], vec![1, 1])?;
/// let marks = [StateSet::from_iter([1])];
/// let states = accepting_end_components(&graph, &marks, &Acceptance::Inf(0), &Limits::default())?;
/// assert!(states.ones().eq([1]));
/// # Ok::<(), dgrw_base::Error>(())
/// ```
pub fn accepting_end_components(
    graph: &Graph,
    marks: &[StateSet],
    acceptance: &Acceptance,
    limits: &Limits,
) -> Result<StateSet> {
    with_deep_stack(|| {
        let mut needed = 0;
        acceptance.for_each_mark(&mut |mark| needed = needed.max(mark as usize + 1));
        if needed > marks.len() {
            let (mark, given) = (needed - 1, marks.len());
            return Err(Error::input(format!("the condition uses mark {mark}, of {given} marks")));
        }
        let colouring = Colouring::from_sets(graph.state_count(), marks, limits)?;
        let components = Components::of(graph, limits)?;
        let mut search = EmptinessCheck::new(graph, &colouring, None, FairTo::Nothing, limits)?;
        let mut accepting = search.accepting_loops(acceptance)?;
        for mec in maximal_end_components(graph, &components, None, limits)?.0.iter() {
            // Here every state counts, so the search goes on until none of the MEC is missing.
            let mut missing = mec.iter().filter(|&&state| !accepting[state as usize]).count();
            search.run(mec, acceptance, &mut |states| {
                missing -= states.iter().filter(|&&state| !accepting.put(state as usize)).count();
                Ok(if missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
        }
        Ok(accepting)
    })
}

/// The maximal end components (MECs) of a product, by whether they hold an accepting one.
pub(crate) struct EndComponents {
    /// The states of the MECs that do, and perhaps others. From each, a strategy is accepted almost surely.
    pub(crate) winning: StateSet,
    /// If a strategy is wanted, those of these MECs that have several states.
    pub(crate) accepting_mecs: Rows<StateId>,
    /// For each of them, an accepting end component inside it.
    pub(crate) witnesses: Rows<StateId>,
    /// The other MECs.
    pub(crate) rejecting_mecs: Classes,
    /// The states and transitions that the decompositions looked at.
    pub(crate) work: u64,
}

impl EndComponents {
    pub(crate) fn find(
        graph: &Graph,
        colouring: &Colouring,
        acceptance: &Acceptance,
        components: &Components,
        fair_to: FairTo,
        options: &Options,
    ) -> Result<Self> {
        let limits = &options.limits;
        let mut search = EmptinessCheck::new(graph, colouring, None, fair_to, limits)?;
        let mut winning = search.accepting_loops(acceptance)?;
        let (mut accepting_mecs, mut witnesses) = (Rows::default(), Rows::default());
        let mut rejecting_mecs = Rows::default();
        // A run that takes its choices at random is fair, ends in a bottom component, and sees all of it.
        let (mecs, mut work) = match !options.strategy
            && search.accepts_all_bottoms(components, acceptance, &winning)?
        {
            true => {
                winning.insert_range(..);
                (Rows::default(), 0)
            }
            false => maximal_end_components(graph, components, None, limits)?,
        };
        for mec in mecs.iter() {
            // One accepting end component wins the whole MEC, and a loop is the cheapest to find.
            let looping = mec.iter().find(|&&state| winning[state as usize]);
            let mut win = |witness: &[StateId]| {
                mec.iter().for_each(|&state| winning.insert(state as usize));
                if options.strategy {
                    accepting_mecs.push(mec.iter().copied(), limits, WHAT)?;
                    witnesses.push(witness.iter().copied(), limits, WHAT)?;
                }
                Ok(ControlFlow::Break(()))
            };
            match looping {
                Some(&state) => win(&[state]).map(drop)?,
                None => search.run(mec, acceptance, &mut win)?,
            }
            if !winning[mec[0] as usize] {
                rejecting_mecs.push(mec.iter().copied(), limits, WHAT)?;
            }
        }
        work += search.decomposer.work;
        let rejecting_mecs = Classes::new(rejecting_mecs, graph.state_count(), limits)?;
        Ok(Self { winning, accepting_mecs, witnesses, rejecting_mecs, work })
    }
}

/// The maximal end components with several states that the allowed choices form in `graph`, and the
/// work that it took to find them.
pub(crate) fn maximal_end_components(
    graph: &Graph,
    components: &Components,
    is_allowed: Option<Filter>,
    limits: &Limits,
) -> Result<(Rows<StateId>, u64)> {
    /// Components are handed to a thread in runs of at least so many states.
    const RUN: usize = 1 << 12;
    let cyclic = collect(components.members.iter().filter(|members| members.len() > 1), limits)?;
    let mut size = 0;
    let runs = cyclic.split_inclusive(|members| {
        size = if size >= RUN { members.len() } else { size + members.len() };
        size >= RUN
    });
    let decomposers = Spare::default();
    let decompose = |run: &&[&[StateId]]| {
        decomposers.with(
            || Decomposer::new(graph, is_allowed, limits),
            |decomposer| {
                let mut found = Rows::default();
                run.iter()
                    .try_for_each(|it| decomposer.of_component(components, it, &mut found))?;
                Result::Ok((found, std::mem::take(&mut decomposer.work)))
            },
        )
    };
    let (mut mecs, mut work) = (Rows::default(), 0);
    for outcome in
        collect(runs, limits)?.par_iter().with_max_len(1).map(decompose).collect::<Vec<_>>()
    {
        let (found, more) = outcome?;
        for mec in found.iter().filter(|mec| mec.len() > 1) {
            mecs.push(mec.iter().copied(), limits, WHAT)?;
        }
        work += more;
    }
    Ok((mecs, work))
}
