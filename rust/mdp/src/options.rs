//! What a caller can set.

use dgrw_base::{Error, Limits, Progress, Remedy, Result};
use dgrw_model::internal::Movers;

use crate::{Estimate, Model, StateId};

/// How to solve the states that graph analysis leaves open. Both methods prove their bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Interval iteration, and policy iteration with elimination where that is faster.
    #[default]
    Interval,
    /// The paper's linear program, for small models.
    LinearProgram,
}

/// How much a caller needs to know about the probabilities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demand {
    /// Bounds within the precision, or else a limit error that gives the best bounds.
    #[default]
    Precision,
    /// Bounds within the precision if that can be reached, and else the best bounds.
    Attempt,
    /// As [`Demand::Attempt`], and then as much tighter as is cheap.
    Tightest,
    /// Only how they compare with the threshold. For 0 and 1 the graph tells that, and the bounds
    /// on any other probability may be as wide as 0 to 1.
    Comparison,
}

/// The strategies that a minimum or a maximum ranges over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fairness {
    /// All of them.
    #[default]
    None,
    /// PRISM's `-fair`: almost surely, each choice that can be taken infinitely often is. That holds in
    /// each state of the formula's automaton, so a strategy cannot be fair by a pattern that the formula sees.
    Choices,
    /// Almost surely, each module that can move infinitely often does. A synchronised choice is a move
    /// of each module in it.
    Modules,
}

/// Settings for a check. Start from [`Options::default`] and assign to the fields.
///
/// Parallel work runs in the caller's `rayon` pool; no result depends on its size.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The numerical method.
    pub method: Method,
    /// How far the bounds may be apart, relative to the probability.
    pub precision: f64,
    /// The [error](crate::Pareto::error) that a Pareto curve may have. Without one it is 0.01, and more
    /// from five objectives on. A curve is refined past that, towards `precision`, as far as is cheap.
    pub pareto_error: Option<f64>,
    /// Whether the precision is required, and whether more is welcome.
    pub demand: Demand,
    /// A number that the results will be compared with. Bounds that straddle it are tightened
    /// as far as is cheap; [`Estimate::compare`](crate::Estimate::compare) tells if that sufficed.
    pub threshold: Option<f64>,
    /// Whether to build an optimal strategy.
    pub strategy: bool,
    /// The strategies that count.
    pub fairness: Fairness,
    /// What [`Fairness::Modules`] needs to know of an MDP.
    #[doc(hidden)]
    pub movers: Option<&'a Movers>,
    /// Whether to find a path that shows the verdict of `E` or `A`.
    #[doc(hidden)]
    pub lasso: bool,
    /// Limits on the product's states and on memory.
    pub limits: Limits,
    /// Called now and then, on the calling thread.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            method: Method::default(),
            precision: 1e-6,
            pareto_error: None,
            demand: Demand::default(),
            threshold: None,
            strategy: false,
            fairness: Fairness::default(),
            movers: None,
            lasso: false,
            limits: Limits::default(),
            progress: None,
        }
    }
}

impl Options<'_> {
    /// Fails on a precision that makes no sense, or on states or modules that `model` lacks.
    pub(crate) fn validate(&self, model: &Model, from: &[StateId]) -> Result<()> {
        let states = model.graph().state_count();
        if let Some(state) = from.iter().find(|&&state| state as usize >= states) {
            return Err(Error::input(format!("no state {state} in a model of {states} states")));
        }
        if self.fairness_on(model) == Fairness::Modules && self.movers.is_none() {
            return Err(Error::input(
                "fairness to modules needs a model that has modules, not a list of transitions",
            ));
        }
        let mut given = [self.precision].into_iter().chain(self.pareto_error);
        match given.find(|&precision| !(precision > 0.0 && precision < 1.0)) {
            None => Ok(()),
            Some(wrong) => {
                Err(Error::input(format!("the precision must lie between 0 and 1, not {wrong}")))
            }
        }
    }

    /// Where there is nothing to choose, every strategy is fair.
    pub(crate) fn fairness_on(&self, model: &Model) -> Fairness {
        if model.graph().is_chain() && self.movers.is_none() {
            Fairness::None
        } else {
            self.fairness
        }
    }

    /// Whether it is enough to know which values are 0 and which are `top`, the greatest there is.
    pub(crate) fn is_qualitative(&self, top: f64) -> bool {
        // An optimal strategy depends on the numbers, even if the verdict does not.
        let is_extreme = |threshold| threshold <= 0.0 || threshold >= top;
        self.demand == Demand::Comparison
            && !self.strategy
            && self.threshold.is_some_and(is_extreme)
    }

    /// Fails if one of `estimates` is not as precise as was demanded.
    #[doc(hidden)]
    pub fn require_precision(&self, estimates: &[Estimate]) -> Result<()> {
        let is_required = self.demand == Demand::Precision;
        match estimates.iter().find(|estimate| is_required && !estimate.is_within(self.precision)) {
            None => Ok(()),
            Some(Estimate { lower, upper }) => Err(Error::limit(format!(
                "the relative precision {:e} is out of reach: the tightest bounds found are \
                 [{lower:?}, {upper:?}]",
                self.precision
            ))
            .with_remedy(Remedy::LessPrecision)),
        }
    }

    pub(crate) fn report(&self, phase: &'static str, done: usize, total: Option<usize>) {
        if let Some(progress) = self.progress {
            progress(Progress::new(phase, done, total));
        }
    }
}
