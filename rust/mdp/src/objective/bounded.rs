//! Objectives with a bound on the number of steps.

use dgrw_automata::internal::{RawAutomaton, State};
use dgrw_automata::{Acceptance, Automaton, Bdd, Bdds, StateId as AutomatonState};
use dgrw_base::{Error, Limits, Result};

use super::induction::{Induction, Phase};
use super::outcome::Stopwatch;
use super::problem::Rewards;
use crate::arrays::{collect, filled};
use crate::graph::check_labels;
use crate::{Demand, Estimate, Model, Optimum, Options, Outcome, StateId, StateSet, check};

/// The runs that are in `goal` at some step from `first_step` to `last_step`, and in `hold` at all
/// steps before it; or, if `negated`, the other runs. The first state of a run is step 0.
///
/// `F<=k a` holds everywhere and has the goal `a`. `G<=k a` is `F<=k !a`, negated.
#[derive(Clone, Copy, Debug)]
pub struct BoundedUntil<'a> {
    /// The left operand.
    pub hold: &'a StateSet,
    /// The right operand.
    pub goal: &'a StateSet,
    /// The first step at which the goal counts.
    pub first_step: u64,
    /// The last step at which it counts, if there is one.
    pub last_step: Option<u64>,
    /// Whether the other runs are meant. This keeps the precision relative to the result.
    pub negated: bool,
}

/// The greatest or least probability of `until` from each of the states `from`.
///
/// It takes one pass over the model for each step, and stops early once a step changes nothing.
/// A strategy remembers the step.
///
/// # Errors
///
/// If the range of steps is empty, and otherwise as [`check`].
pub fn check_bounded(
    model: &Model,
    until: &BoundedUntil,
    optimum: Optimum,
    from: &[StateId],
    options: &Options,
) -> Result<Outcome> {
    let (clock, states, limits) =
        (Stopwatch::start(), model.graph().state_count(), &options.limits);
    let &BoundedUntil { hold, goal, first_step, last_step, negated } = until;
    options.validate(model, from)?;
    check_labels(states, [hold, goal].into_iter())?;
    let verdict = |holds: bool| if holds != negated { Estimate::ONE } else { Estimate::ZERO };

    // Backwards in time: first the steps at which the goal counts, then those before them.
    let counting = |s| (goal.contains(s) || !hold.contains(s)).then(|| verdict(goal.contains(s)));
    let waiting = |s| (!hold.contains(s)).then(|| verdict(false));
    let waiting = Phase { steps: first_step, settled: &waiting };
    let induction = Induction { model, rewards: None, top: 1.0, optimum, from, options };
    match last_step.map(|last| last.checked_sub(first_step)) {
        Some(None) => Err(Error::input("the step bounds are an empty range")),
        Some(Some(steps)) => {
            let last = collect((0..states).map(|s| verdict(goal.contains(s))), limits)?;
            induction.run(last, &[Phase { steps, settled: &counting }, waiting], None, clock)
        }
        None => {
            let Outcome { estimates, strategy, .. } = unbounded(model, until, optimum, options)?;
            induction.run(estimates, &[waiting], strategy, clock)
        }
    }
}

/// The greatest or least expected sum of the `rewards` of the first `steps` choices of a run.
///
/// # Errors
///
/// As [`reward_until`](super::reward_until).
pub fn cumulative_reward(
    model: &Model,
    rewards: Rewards,
    steps: u64,
    optimum: Optimum,
    from: &[StateId],
    options: &Options,
) -> Result<Outcome> {
    options.validate(model, from)?;
    rewards.validate(model.graph().choice_count())?;
    let last = filled(Estimate::ZERO, model.graph().state_count(), &options.limits)?;
    let (rewards, phase) = (Some(rewards), Phase { steps, settled: &|_| None });
    let induction = Induction { model, rewards, top: f64::INFINITY, optimum, from, options };
    induction.run(last, &[phase], None, Stopwatch::start())
}

/// The greatest or least expected reward of the state after so many `steps`. The `rewards` are those
/// of the states.
///
/// # Errors
///
/// As [`reward_until`](super::reward_until).
pub fn instantaneous_reward(
    model: &Model,
    rewards: Rewards,
    steps: u64,
    optimum: Optimum,
    from: &[StateId],
    options: &Options,
) -> Result<Outcome> {
    options.validate(model, from)?;
    rewards.validate(model.graph().state_count())?;
    let last = collect(rewards.values.iter().map(|&value| rewards.bounds(value)), &options.limits)?;
    let induction = Induction { model, rewards: None, top: f64::INFINITY, optimum, from, options };
    induction.run(last, &[Phase { steps, settled: &|_| None }], None, Stopwatch::start())
}

/// The probability of `until` without its step bounds, from every state.
fn unbounded(
    model: &Model,
    until: &BoundedUntil,
    optimum: Optimum,
    options: &Options,
) -> Result<Outcome> {
    let automaton = until_automaton(until.negated, &options.limits)?;
    let labels = [until.hold.clone(), until.goal.clone()];
    let all = collect(model.graph().states(), &options.limits)?;
    let precision = options.precision / 2.0;
    // These are not yet the values that will be compared, or whose precision will be judged.
    let (demand, threshold) = match options.demand {
        _ if options.is_qualitative(1.0) => (Demand::Comparison, options.threshold),
        Demand::Tightest => (Demand::Tightest, None),
        _ => (Demand::Attempt, None),
    };
    let options = Options { precision, demand, threshold, ..*options };
    check(model, &labels, &automaton, optimum, &all, &options)
}

/// The automaton of `hold U goal` or its negation.
fn until_automaton(negated: bool, limits: &Limits) -> Result<Automaton> {
    let mut bdds = Bdds::new(limits);
    let (hold, goal) = (bdds.variable(0)?, bdds.variable(1)?);
    let [waiting, reached, failed] = [0, 1, 2].map(AutomatonState::new);
    let (wait, fail) = (bdds.and(hold, !goal)?, bdds.and(!hold, !goal)?);
    let states = vec![
        State::new(&mut bdds, vec![(waiting, wait), (reached, goal), (failed, fail)], vec![])?,
        State::new(&mut bdds, vec![(reached, Bdd::TRUE)], vec![(0, Bdd::TRUE)])?,
        State::new(&mut bdds, vec![(failed, Bdd::TRUE)], vec![])?,
    ];
    let acceptance = if negated { Acceptance::Fin(0) } else { Acceptance::Inf(0) };
    let atoms = vec!["hold".into(), "goal".into()];
    Automaton::new(atoms, &bdds, RawAutomaton { states, acceptance, mark_count: 1 })
}
