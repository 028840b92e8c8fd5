//! What decides, on a path, all that a probability or a reward needs of it.

use std::sync::Arc;

use dgrw_automata::Automaton;
use dgrw_automata::internal::Listed;
use dgrw_base::{Limits, Result};
use dgrw_ltl::{Formula, Formulas};
use dgrw_program::{Exprs, Id};
use dgrw_translate::internal::stepper;

use super::observer::Memory;
use crate::cosafe::CoSafe;
use crate::path::{Paths, Steps};
use crate::query::{Measure, Quantity};
use crate::rewards::{Accumulation, RewardBound, Rewards};

pub(super) const UNDECIDABLE: &str = "is not decided by any finite path";

#[derive(Debug)]
pub(super) enum Shape {
    Formula(Box<Formulas>, Formula),
    Automaton(Arc<Automaton>),
    /// Atom 0 until atom 1.
    Until(Steps),
    /// A reward until a good prefix.
    CoSafe(Box<CoSafe>),
    /// A reward within so many steps.
    Depth(u64),
}

impl Shape {
    /// Or why `quantity` needs all states.
    pub(super) fn of(
        quantity: &Quantity,
        exprs: &Exprs,
    ) -> std::result::Result<Self, &'static str> {
        let mut formulas = Formulas::new();
        let atom = |(number, &id): (usize, &Id)| {
            let atom = formulas.atom(&format!("p{number}"));
            let constant = |value| if value == 0.0 { Formula::FALSE } else { Formula::TRUE };
            exprs.as_constant(id).map_or(atom, constant)
        };
        let atoms: Vec<_> = quantity.atoms.iter().enumerate().map(atom).collect();
        Ok(match &quantity.measure {
            Measure::Probability(paths) | Measure::Membership(paths) => match paths {
                Paths::Accepted(automaton) => Self::Automaton(Arc::clone(automaton)),
                Paths::Bounded { steps, .. } => Self::Until(*steps),
                Paths::RewardBounded { bounds, .. } => {
                    Self::reward_bounded(bounds, formulas, [atoms[0], atoms[1]])?
                }
                Paths::Ltl(path) => {
                    let formula = path.formula(&mut formulas, &atoms);
                    Self::Formula(Box::new(formulas), formula)
                }
            },
            Measure::Reward(_, Accumulation::Until(path)) => {
                Self::CoSafe(CoSafe::new(path, formulas, &atoms).ok_or(UNDECIDABLE)?.into())
            }
            Measure::Reward(_, Accumulation::Total) => return Err(UNDECIDABLE),
            Measure::Reward(
                _,
                Accumulation::Cumulative(steps) | Accumulation::Instantaneous(steps),
            ) => Self::Depth(*steps),
        })
    }

    /// Rewards are not known while the model is explored. So a path is followed as if no upper bound
    /// on them were ever passed, and no lower bound ever met.
    fn reward_bounded(
        bounds: &[RewardBound],
        mut formulas: Formulas,
        [hold, goal]: [Formula; 2],
    ) -> std::result::Result<Self, &'static str> {
        let stops_at_goal = bounds.iter().all(RewardBound::is_upper);
        let on_steps = bounds.iter().filter(|it| matches!(it.rewards, Rewards::Time));
        let upper = on_steps.filter(|it| it.is_upper());
        let formula = match upper.map(|it| it.bound.to_f64() as u64).min() {
            last @ Some(_) => {
                return Ok(Self::Until(Steps {
                    first: if stops_at_goal { 0 } else { u64::MAX },
                    last,
                }));
            }
            None if stops_at_goal => formulas.until(hold, goal),
            None if hold == Formula::TRUE => return Err("has a lower bound on a reward"),
            None => formulas.globally(hold),
        };
        Ok(Self::Formula(Box::new(formulas), formula))
    }

    /// What has to be remembered of a path.
    pub(super) fn memory(&self, limits: &Limits) -> Result<Memory> {
        Ok(match self {
            Self::Until(steps) => Memory::Depth(*steps),
            Self::Depth(steps) => Memory::Length(*steps),
            Self::Formula(formulas, formula) => {
                Memory::Automaton(stepper(formulas, *formula, 0, limits)?)
            }
            Self::CoSafe(formula) => Memory::Automaton(formula.stepper(0, limits)?),
            Self::Automaton(automaton) => {
                Memory::Automaton(Box::new(Listed::new(Arc::clone(automaton))))
            }
        })
    }
}
