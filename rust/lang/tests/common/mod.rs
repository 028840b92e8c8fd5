//! Checks a property on a model given as text.

use dgrw_base::{Result, Source};
use dgrw_lang::{Answer, Condition, Problem, Specification};
use dgrw_mdp::Options;

/// The answer to the last of `properties`.
pub(crate) fn answer(model: &str, properties: &str) -> Result<Answer> {
    let mut specification = Specification::default();
    specification.add_properties(&Source::new("p", properties))?;
    let options = Options::default();
    let problem = Problem::parse(&Source::new("m", model), &specification, &options.limits)?;
    let last = problem.properties().len() - 1;
    problem.build(&options)?.check(last, Condition::Generic, &options)
}

/// A walk from 0 that reaches 1 with probability 1/2, 2 with 1/8, and 3 with 3/8.
pub(crate) const WALK: &str = "dtmc
module walk
  x : [0..4];
  [] x=0 -> 0.5 : (x'=1) + 0.5 : (x'=4);
  [] x=4 -> 0.25 : (x'=2) + 0.75 : (x'=3);
endmodule
label \"odd\" = mod(x, 2) = 1;";
