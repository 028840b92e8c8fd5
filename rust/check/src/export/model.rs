//! The model itself as a file.

use std::io::Write;

use dgrw_base::{Result, with_deep_stack};
use dgrw_mdp::Options;
use dgrw_model::internal::{ListedRewards, write_umb};

use crate::Checker;

impl Checker {
    /// Writes the whole model as UMB. The labels and rewards of a program must have been asked for.
    ///
    /// # Errors
    ///
    /// If a label or a reward has no value in some state, a limit is reached, or writing fails.
    #[doc(hidden)]
    pub fn write_model(&self, options: &Options, out: &mut dyn Write) -> Result<()> {
        let (model, exprs, limits) =
            (self.explicit_model(), &self.properties.exprs, &options.limits);
        with_deep_stack(|| {
            let mut structures = Vec::new();
            for (number, (name, rewards)) in (1..).zip(&self.properties.rewards) {
                let (of_choices, is_mean) = rewards.of_moves(exprs, model, limits)?;
                if is_mean {
                    log::warn!(
                        "reward structure {number} is written as the mean of each choice, which keeps \
                         expected rewards but not those that a reward bound counts"
                    );
                }
                let of_states = rewards.of_states(exprs, model, limits)?.values;
                structures.push(ListedRewards { name: name.clone(), of_states, of_choices });
            }
            write_umb(model, &self.labels(options)?, &structures, limits, out)
        })
    }
}
