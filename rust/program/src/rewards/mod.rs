//! Reward structures: guarded amounts for states and for actions.
//!
//! They are no part of a [`Program`](crate::Program). They are evaluated on the built model, and only
//! if a property uses them.

mod exact;
mod expected;
mod items;

use std::collections::BTreeMap;

use dgrw_base::internal::Span;

use self::items::Items;
use crate::explore::MoveFinder;
use crate::{Exprs, Id};

/// With items for up to this many actions, it pays to ask them before finding a state's moves.
const FEW_ACTIONS: usize = 4;

/// Where `guard` holds, `value` is earned.
#[derive(Debug)]
pub struct RewardItem {
    /// `None` for a state reward, and empty for the moves without an action.
    pub action: Option<String>,
    pub guard: Id,
    pub value: Id,
    /// Where the value stands.
    pub span: Span,
}

/// The items of one structure, compiled. Their expressions are those of one [`Exprs`].
#[derive(Debug)]
pub struct RewardStructure {
    of_states: Items,
    of_actions: Vec<(String, Items)>,
    /// Whether an item is only the mean of rewards that differ by the outcome of a move.
    pub is_mean: bool,
}

impl RewardStructure {
    pub fn new(exprs: &mut Exprs, items: Vec<RewardItem>) -> Self {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for mut item in items {
            groups.entry(item.action.take()).or_default().push(item);
        }
        let of_states = Items::new(exprs, groups.remove(&None).unwrap_or_default());
        let named = groups.into_iter().filter_map(|(action, items)| Some((action?, items)));
        let of_actions = named.map(|(action, items)| (action, Items::new(exprs, items))).collect();
        Self { of_states, of_actions, is_mean: false }
    }

    /// Whether any item is for an action.
    pub fn has_transition_rewards(&self) -> bool {
        !self.of_actions.is_empty()
    }

    /// False only if no action would earn anything in `state`. A faulty item is not reported, since
    /// it counts only if its action is enabled.
    #[inline]
    pub fn may_reward_moves(&self, exprs: &Exprs, state: &[u64]) -> bool {
        let is_nothing = |items: &Items| items.sum(exprs, state).is_ok_and(|sum| sum == 0.0);
        self.of_actions.len() > FEW_ACTIONS || !self.of_actions.iter().all(|(_, it)| is_nothing(it))
    }

    /// The items for each action, by the numbers of `finder`. Actions past the end have none.
    fn by_number(&self, finder: &MoveFinder) -> Vec<Option<&Items>> {
        let mut table = Vec::new();
        for (name, items) in &self.of_actions {
            // Hiding or renaming can take an action away.
            let Some(number) = finder.action(name) else { continue };
            table.resize(table.len().max(number as usize + 1), None);
            table[number as usize] = Some(items);
        }
        table
    }
}
