//! Several objectives that one strategy has to serve at once.
//!
//! A run ends in an end component, and meets the LTL objectives that this meets *together* (Etessami,
//! Kwiatkowska, Vardi and Yannakakis 2007). So each maximal one gets a choice to stop, for a reward. A
//! weighted sum of the objectives is then one expected reward, and a series of those closes in on the
//! answer from both sides (Forejt, Kwiatkowska and Parker 2012): the optimum of a sum bounds all
//! strategies, and a mixture of the optimal ones is a strategy.

mod exact;
mod joint;
mod objective;
mod pareto;
mod point;
mod pool;
mod regret;
mod rests;
mod search;
mod simplex;
mod stopping;
mod subsets;
mod weighted;

use dgrw_automata::Acceptance;
use dgrw_base::{Result, with_deep_stack};

use self::joint::{Joint, Outlook};
pub use self::objective::{Measure, Objective};
pub use self::pareto::Pareto;
use self::search::Search;
use self::stopping::{Frame, StoppingModel};
use self::weighted::WeightedSums;
use super::ltl::check_product;
use super::outcome::Stopwatch;
use crate::graph::{Classes, Components, maximal_end_components};
use crate::product::Product;
use crate::{Demand, Estimate, Model, Optimum, Options, StateId, Strategy, Times};

/// What one strategy can achieve.
#[derive(Debug)]
pub struct Tradeoff {
    /// The answer.
    pub verdict: Verdict,
    /// False if the thresholds lie on the edge of what can be achieved, and were taken to be met.
    pub is_decided: bool,
    /// One that achieves it, if the options ask for that and there is no curve.
    pub strategy: Option<Strategy>,
    /// The states of the product.
    pub product_states: usize,
    /// Those of all automata, stepped together.
    pub automaton_states: usize,
    /// How long each phase took.
    pub times: Times,
}

/// The answer, by how many objectives have no threshold.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// No strategy meets the thresholds. For a curve: none that also keeps all rewards finite.
    Unachievable,
    /// There is no such objective, and a strategy meets the thresholds.
    Achievable,
    /// There is one, and this is its optimum among those strategies. The bounds are not strict.
    Optimum {
        /// If the thresholds are taken to be met.
        assumed: Estimate,
        /// In any case. It is the same unless the answer is undecided.
        proven: Estimate,
    },
    /// There are several.
    Curve(Pareto),
}

/// What a strategy from the state `from` can achieve for all `objectives` at once.
///
/// # Errors
///
/// As [`check`](crate::check), and if a reward that is to be large can be gained for ever.
pub fn check_multi(
    model: &Model,
    mut objectives: Vec<Objective>,
    from: StateId,
    options: &Options,
) -> Result<Tradeoff> {
    options.validate(model, &[from])?;
    objectives.iter().try_for_each(|objective| objective.validate(model))?;
    objectives.retain(|objective| !objective.is_trivial());
    with_deep_stack(|| {
        let mut tradeoff = solve(model, &mut objectives, from, options)?;
        // Only strategies with finite costs have been looked at. Any other may meet the thresholds.
        let mut asked = objectives.iter().filter(|objective| objective.threshold.is_none());
        let is_cost = asked.next().is_some_and(Objective::is_cost) && asked.next().is_none();
        if is_cost && tradeoff.verdict == Verdict::Unachievable {
            objectives.retain(|objective| objective.threshold.is_some());
            tradeoff = solve(model, &mut objectives, from, options)?;
            if tradeoff.verdict == Verdict::Achievable {
                let infinite = Estimate::INFINITE;
                let proven = if tradeoff.is_decided { infinite } else { Estimate::ANY };
                tradeoff.verdict = Verdict::Optimum { assumed: infinite, proven };
                tradeoff.strategy.iter_mut().for_each(|it| it.promise(Optimum::Min, infinite));
            }
        }
        Ok(tradeoff)
    })
}

fn solve(
    model: &Model,
    objectives: &mut [Objective],
    from: StateId,
    options: &Options,
) -> Result<Tradeoff> {
    // 1. The product with all automata.
    let mut clock = Stopwatch::start();
    let (mut joint, labels) = Joint::new(objectives, &options.limits);
    let product = &Product::new(model, &labels, &mut joint, &[from], options)?;
    let outlook = &joint.into_outlook();
    let mut tradeoff = Tradeoff {
        verdict: Verdict::Unachievable,
        is_decided: true,
        strategy: None,
        product_states: product.size(),
        automaton_states: outlook.automaton_states,
        times: Times { product: clock.lap(), ..Times::default() },
    };

    // 2. If one strategy is sure to meet all objectives, nothing has to be traded.
    if meet_all(product, outlook, from, options, &mut tradeoff)? {
        tradeoff.times.mec = clock.lap();
    } else {
        trade(product, outlook, from, options, clock, &mut tradeoff)?;
    }
    let (optimum, value) = match (outlook.asked().next(), &tradeoff.verdict) {
        (Some(aim), Verdict::Optimum { assumed, .. }) => (aim.optimum, *assumed),
        _ => (Optimum::Max, Estimate::ONE),
    };
    tradeoff.strategy.iter_mut().for_each(|strategy| strategy.promise(optimum, value));
    Ok(tradeoff)
}

fn trade(
    product: &Product,
    outlook: &Outlook,
    from: StateId,
    options: &Options,
    mut clock: Stopwatch,
    tradeoff: &mut Tradeoff,
) -> Result<()> {
    // 3. The end components without cost, in which a run may stop.
    let (graph, limits) = (product.graph(), &options.limits);
    let costs = Vec::from_iter(outlook.aims.iter().filter(|aim| aim.is_cost()));
    let is_free =
        |state, choice| costs.iter().all(|aim| outlook.earned(aim, product, state, choice) == 0.0);
    let is_free = (!costs.is_empty()).then_some(&is_free as _);
    let mecs = maximal_end_components(graph, &Components::of(graph, limits)?, is_free, limits)?.0;
    let classes = &Classes::new(mecs, graph.state_count(), limits)?;
    let stopping = StoppingModel::new(Frame { product, outlook, is_free, classes }, options)?;
    tradeoff.times.mec = clock.lap();
    let Some(stopping) = stopping else { return Ok(()) };

    // 4. Weighted sums.
    let mut search = Search::new(WeightedSums::new(stopping, options), options)?;
    tradeoff.verdict = search.verdict()?;
    tradeoff.is_decided = search.pool.is_exact() || tradeoff.verdict == Verdict::Unachievable;
    if options.strategy && matches!(tradeoff.verdict, Verdict::Achievable | Verdict::Optimum { .. })
    {
        tradeoff.strategy = Some(search.strategy(from)?);
    }
    tradeoff.times.solve = clock.lap();
    Ok(())
}

/// Whether all objectives are probabilities, and their conjunction holds almost surely under some
/// strategy. The graph tells that, and `tradeoff` then gets the answer.
fn meet_all(
    product: &Product,
    outlook: &Outlook,
    from: StateId,
    options: &Options,
    tradeoff: &mut Tradeoff,
) -> Result<bool> {
    if outlook.aims.iter().any(|aim| aim.reward().is_some()) {
        return Ok(false);
    }
    let all = Acceptance::all(outlook.aims.iter().filter_map(|aim| aim.condition().cloned()));
    let check = |strategy| {
        let options =
            Options { demand: Demand::Comparison, threshold: Some(1.0), strategy, ..*options };
        check_product(product, &all, Optimum::Max, &[from], &options, Stopwatch::start())
    };
    if check(false)?.estimates[0] != Estimate::ONE {
        return Ok(false);
    }
    let best = Vec::from_iter(outlook.asked().map(|aim| aim.optimum.won()));
    tradeoff.verdict = match best[..] {
        [] => Verdict::Achievable,
        [only] => Verdict::Optimum { assumed: only, proven: only },
        _ => Verdict::Curve(Pareto { points: vec![best], error: 0.0 }),
    };
    if options.strategy && !matches!(tradeoff.verdict, Verdict::Curve(_)) {
        tradeoff.strategy = check(true)?.strategy;
    }
    Ok(true)
}
