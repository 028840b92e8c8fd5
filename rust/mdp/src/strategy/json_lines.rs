//! The format `dgrw-strategy`. Version 1 is for deterministic strategies, and 2 for randomised ones.

use std::io::Write;

use dgrw_base::Result;
use serde_json::{Value, json};

use super::{Branch, Node, Strategy};
use crate::{Estimate, Optimum, StateId};

impl Strategy {
    /// Writes the strategy as JSON lines: a header, then each node. `docs/strategies.md` describes
    /// the format. The callbacks name a model state, and the action of one of its choices.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write(
        &self,
        out: &mut dyn Write,
        describe_state: &dyn Fn(StateId) -> String,
        action: &dyn Fn(StateId, usize) -> Option<String>,
    ) -> Result<()> {
        writeln!(out, "{}", self.header())?;
        for (node, &Node { state, memory, .. }) in (0..).zip(&self.nodes) {
            let with = |mut fields: Value, branch: Branch| {
                fields["choice"] = branch.choice.into();
                fields["action"] = action(state, branch.choice).into();
                fields["next"] = json!(Vec::from_iter(branch.next.iter().zip(branch.outcomes)));
                fields
            };
            let mut line = json!({
                "node": node,
                "state": state,
                "valuation": describe_state(state),
                "memory": memory,
            });
            if self.is_randomised() {
                let entry = |it: Branch| with(json!({ "probability": it.probability }), it);
                line["branches"] = self.branches(node).map(entry).collect();
            } else {
                line = self.branches(node).fold(line, with);
            }
            writeln!(out, "{line}")?;
        }
        Ok(())
    }

    fn header(&self) -> Value {
        let start = |&(node, estimate): &(StateId, Estimate)| {
            let mut start =
                json!({ "node": node, "lower": estimate.lower, "upper": estimate.upper });
            if estimate == Estimate::INFINITE {
                start["infinite"] = true.into();
            }
            start
        };
        json!({
            "format": "dgrw-strategy",
            "version": if self.is_randomised() { 2 } else { 1 },
            "optimum": if self.optimum == Optimum::Max { "max" } else { "min" },
            "nodes": self.nodes.len(),
            "initial": self.initial.iter().map(start).collect::<Vec<_>>(),
        })
    }
}
