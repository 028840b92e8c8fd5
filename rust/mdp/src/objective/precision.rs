//! Sharing the precision among the components, and tightening bounds against a threshold.

use dgrw_base::Result;

use super::problem::{Problem, Solution};
use super::schedule::Schedule;
use super::topological::PassResult;
use crate::arrays::{collect, filled};
use crate::solve::Effort;
use crate::{Demand, Estimate, Options};

/// Most comparisons are decided at the first of these precisions, and nearly all at the second.
const COMPARING_SHARES: [f64; 2] = [1e-3, 1e-6];

impl Problem<'_> {
    /// Solves to the precision of the options, and further if a threshold asks for it.
    ///
    /// The gaps of components in a row add up. Rather than split the precision among all of them
    /// beforehand, this starts with a share that nearly always suffices, and starts again if not.
    pub(super) fn solve(self) -> Result<Solution> {
        let Options { precision, threshold, demand, strategy, .. } = *self.options;
        if let Some(solution) = self.without_solving()? {
            return Ok(solution);
        }
        let schedule = &Schedule::new(self)?;
        let run = |share, effort, work| {
            let pass = self.pass(schedule, share, effort)?;
            let roots = self.product.roots().iter().map(|&root| pass.values[root as usize]);
            let estimates = collect(roots, &self.options.limits)?;
            let PassResult { choices, is_improvable, work: more, .. } = pass;
            Result::Ok((Solution { estimates, choices, work: work + more }, is_improvable))
        };
        let straddles = |estimate: &&Estimate| {
            threshold.is_some_and(|it| estimate.compare_below(self.top(), it).is_none())
        };
        let is_open = |solution: &Solution| solution.estimates.iter().any(|it| straddles(&it));
        let needs_precision = demand != Demand::Comparison || strategy;
        // A comparison leaves bounds wide once they are on one side of the threshold.
        let gap = |solution: &Solution| {
            let owed = solution.estimates.iter().filter(|it| needs_precision || straddles(it));
            owed.map(|estimate| estimate.gap()).fold(0.0, f64::max)
        };
        let [coarse, usual] = COMPARING_SHARES.map(|share| precision.max(share));
        // A coarse try pays only where iteration takes most of the time.
        let mut share = match needs_precision {
            true => precision,
            false if schedule.depth > 0 => coarse,
            false => usual,
        };
        let (mut best, mut is_improvable) = run(share, Effort::FULL, 0)?;
        while gap(&best) > precision && is_improvable && share > f64::EPSILON {
            // The gap grows in step with the share; the 4 makes another pass unlikely.
            share =
                if share > usual { usual } else { share * precision / gap(&best).min(1.0) / 4.0 };
            (best, is_improvable) = run(share, Effort::FULL, best.work)?;
        }
        self.options.require_precision(&best.estimates)?;
        while (demand == Demand::Tightest || is_open(&best)) && is_improvable && share > 1e-14 {
            share = (share * 1e-4).max(1e-14);
            let tighter = run(share, Effort::LIGHT, best.work)?;
            if gap(&tighter.0) >= gap(&best) {
                break;
            }
            (best, is_improvable) = tighter;
        }
        Ok(best)
    }

    /// The solution, if all roots are in the goal or there is no goal to reach.
    fn without_solving(self) -> Result<Option<Solution>> {
        let (roots, limits) = (self.product.roots(), &self.options.limits);
        let has_arrived = roots.iter().all(|&root| self.goal[root as usize]);
        let is_hopeless = self.rewards().is_none() && self.goal.is_clear();
        if self.options.strategy || !(has_arrived || is_hopeless) {
            return Ok(None);
        }
        let value = if has_arrived { self.at_goal() } else { self.of_staying() };
        let estimates = filled(value, roots.len(), limits)?;
        Ok(Some(Solution { estimates, choices: Vec::new(), work: 0 }))
    }
}
