//! Generalized Rabin pairs.

use crate::{Acceptance, Pair};

/// The pairs of a condition in canonical shape.
pub(crate) fn of_canonical(acceptance: &Acceptance) -> Vec<Pair> {
    let Acceptance::Or(cases) = acceptance else { return Vec::new() };
    let pair = |case: &Acceptance| {
        let mut inf = Vec::new();
        case.for_each_mark(&mut |mark| inf.push(mark));
        Pair { fin: vec![inf.remove(0)], inf }
    };
    cases.iter().map(pair).collect()
}
