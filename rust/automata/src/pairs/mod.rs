//! Generalized Rabin and Rabin automata.

pub(crate) mod decompose;
mod degeneralize;
pub(crate) mod island;

use dgrw_base::{Limits, Result};

use crate::automaton::Form;
use crate::budget::{Budget, optional};
use crate::cycles::{Search, all_components};
use crate::draft::Draft;
use crate::marking::set_marks;
use crate::region::Region;
use crate::{Acceptance, Automaton, Bdds, Mark, Pair};
use decompose::Decomposition;
use island::Island;

impl Automaton {
    /// The same states under a disjunction of generalized Rabin pairs: the paper's DGRW.
    ///
    /// The pairs are found for each strongly connected component and shared between components.
    /// There can be exponentially many; past a limit this fails.
    pub fn to_generalized_rabin(&self, limits: &Limits) -> Result<Self> {
        self.derived(limits, Form::GeneralizedRabin, generalized_rabin)
    }

    /// An equivalent Rabin automaton, up to the degeneralization index times larger.
    pub fn to_rabin(&self, limits: &Limits) -> Result<Self> {
        self.derived(limits, Form::Rabin, |bdds, draft| {
            let draft = generalized_rabin(bdds, draft)?;
            let pairs = of_canonical(&draft.acceptance);
            if pairs.iter().all(|pair| pair.inf.len() == 1) {
                return Ok(draft);
            }
            degeneralize::degeneralize(bdds, &draft, &pairs)
        })
    }
}

fn generalized_rabin(bdds: &mut Bdds, draft: &Draft) -> Result<Draft> {
    let mut budget = Budget::of(draft);
    let mut islands = Vec::new();
    for component in all_components(bdds, draft)? {
        if !component.inside.is_empty() {
            islands.extend(fewest_islands(bdds, draft, &component.inside, &mut budget)?);
        }
    }
    let mut pairs = island::overlay(bdds, islands)?;
    // As in the paper, there is at least one pair, and each has at least one Inf set.
    if pairs.is_empty() {
        pairs.push(Island { inside: Region::default(), inf: Vec::new() });
    }
    let acceptance = canonical(pairs.iter().map(|pair| pair.inf.len().max(1)));
    let (whole, mut sets) = (Region::whole(draft), Vec::new());
    for Island { inside, inf } in pairs {
        sets.push(whole.minus(bdds, &inside)?);
        sets.extend(if inf.is_empty() { vec![inside] } else { inf });
    }
    let mut result = Draft { acceptance, ..draft.clone() };
    set_marks(&mut result, &sets);
    Ok(result)
}

/// The better of the pairs that the condition spells out and those that the cycles show.
fn fewest_islands(
    bdds: &mut Bdds,
    draft: &Draft,
    component: &Region,
    budget: &mut Budget,
) -> Result<Vec<Island>> {
    let cost = |islands: &[Island]| 2 * islands.len() + island::size(islands);
    let spelled = island::from_normal_form(bdds, draft, component);
    let max_size = match &spelled {
        Ok(islands) if islands.len() <= 1 => return spelled,
        Ok(islands) => cost(islands),
        Err(_) => usize::MAX,
    };
    let search = Search { bdds, draft, budget };
    let shown = Decomposition { search, component, image: &|q| q }.islands(max_size);
    match optional(shown)?.flatten() {
        Some(islands) if cost(&islands) <= max_size => Ok(islands),
        _ => spelled,
    }
}

/// `(Fin(0)&Inf(1)&Inf(2))|(Fin(3)&Inf(4))` and its like, for pairs with so many Inf sets.
fn canonical(inf_counts: impl Iterator<Item = usize>) -> Acceptance {
    let mut next: Mark = 0;
    let pair = |count: usize| {
        let fin = next;
        next += 1 + count as Mark;
        let inf = (fin + 1..next).map(Acceptance::Inf);
        Acceptance::And([Acceptance::Fin(fin)].into_iter().chain(inf).collect())
    };
    Acceptance::Or(inf_counts.map(pair).collect())
}

/// The pairs of a condition that [`canonical`] made.
pub(crate) fn of_canonical(acceptance: &Acceptance) -> Vec<Pair> {
    let Acceptance::Or(cases) = acceptance else { return Vec::new() };
    let pair = |case: &Acceptance| {
        let mut inf = Vec::new();
        case.for_each_mark(&mut |mark| inf.push(mark));
        Pair { fin: vec![inf.remove(0)], inf }
    };
    cases.iter().map(pair).collect()
}
