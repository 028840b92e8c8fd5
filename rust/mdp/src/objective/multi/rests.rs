//! The end components in which a run may stay, and the sets of objectives that it can meet there.
//!
//! Those sets can be exponentially many. So for given weights only the heaviest is looked for: it is
//! guessed from the conflicts that are known, and a wrong guess yields another conflict.

use dashu_int::UBig;
use dgrw_automata::Acceptance;
use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result};
use rustc_hash::FxHashMap;

use super::joint::{Aim, Outlook};
use super::subsets::{Subset, heaviest, weight_of};
use crate::StateId;
use crate::arrays::{WHAT, push};
use crate::graph::EmptinessCheck;

pub(super) struct Rests<'a> {
    aims: &'a [Aim<'a>],
    /// What every run has to meet.
    sure: Acceptance,
    search: EmptinessCheck<'a>,
    limits: &'a Limits,
    /// The sets that some end component meets.
    sets: Interner<Subset>,
    /// End components in which one set includes all others share a rest: its number for each such set.
    plain: FxHashMap<u32, u32>,
    rests: Vec<Rest>,
}

/// What is known of a maximal end component.
struct Rest {
    /// Sets that a part of it meets. There is at least one.
    met: Vec<u32>,
    /// No other objective can be met in it.
    candidates: Subset,
    /// Sets that no part meets.
    conflicts: Vec<Subset>,
    /// Its states; none if all candidates are met together.
    states: Vec<StateId>,
}

impl<'a> Rests<'a> {
    pub(super) fn new(
        outlook: &'a Outlook,
        search: EmptinessCheck<'a>,
        limits: &'a Limits,
    ) -> Self {
        let aims = &outlook.aims;
        let sure = aims.iter().filter(|aim| aim.is_sure()).filter_map(Aim::condition);
        let (sure, sets, plain) =
            (Acceptance::all(sure.cloned()), Interner::default(), FxHashMap::default());
        Self { aims, sure, search, limits, sets, plain, rests: Vec::new() }
    }

    /// The number of the rest for the end component `mec`, unless no run may stay in it.
    pub(super) fn add(&mut self, mec: &[StateId]) -> Result<Option<u32>> {
        let Some(met) = self.meet(mec, &Subset::new())? else { return Ok(None) };
        let mut candidates = self.sets[met].clone();
        if mec.len() > 1 {
            let marks = self.search.marks_of(mec)?;
            let is_present = |mark| marks.contains(mark as usize);
            candidates = subset_of(self.aims, |it| it.restricted(&is_present) != Acceptance::False);
        }
        let is_plain = candidates == self.sets[met];
        if is_plain && let Some(&known) = self.plain.get(&met) {
            return Ok(Some(known));
        }
        let number = self.rests.len() as u32;
        self.plain.extend(is_plain.then_some((met, number)));
        let states = if is_plain { Vec::new() } else { mec.to_vec() };
        let rest = Rest { met: vec![met], candidates, conflicts: Vec::new(), states };
        push(&mut self.rests, rest, self.limits).map(|()| Some(number))
    }

    /// For each rest, the number of the heaviest set that can be met in it.
    pub(super) fn heaviest_sets(&mut self, weights: &[UBig]) -> Result<Vec<u32>> {
        let mut rests = std::mem::take(&mut self.rests);
        let sets = rests.iter_mut().map(|rest| self.heaviest_set(rest, weights)).collect();
        self.rests = rests;
        sets
    }

    /// False if no end component meets the objective of this `number`.
    pub(super) fn may_meet(&self, number: usize) -> bool {
        self.rests.iter().any(|rest| rest.candidates.contains(number))
    }

    pub(super) fn set(&self, number: u32) -> &Subset {
        &self.sets[number]
    }

    /// An end component in `mec` that meets the set of this `number`, and the condition for that.
    pub(super) fn witness(
        &mut self,
        mec: &[StateId],
        number: u32,
    ) -> Result<(Vec<StateId>, Acceptance)> {
        let condition = self.condition(&self.sets[number]);
        let witness = self.search.witness(mec, &condition)?;
        Ok((witness.expect("the set has been met in this end component"), condition))
    }

    fn heaviest_set(&mut self, rest: &mut Rest, weights: &[UBig]) -> Result<u32> {
        loop {
            let weighed = rest.met.iter().map(|&set| (weight_of(&self.sets[set], weights), set));
            let (most, known) = weighed.max().expect("a rest meets some set");
            let Some(guess) =
                heaviest(&rest.candidates, &rest.conflicts, weights, most, self.limits)?
            else {
                return Ok(known);
            };
            if !self.can_meet(rest, &guess)? {
                let conflict = self.conflict_in(rest, &guess)?;
                push(&mut rest.conflicts, conflict, self.limits)?;
            }
        }
    }

    /// A minimal subset of `set` that cannot be met, as `set` cannot.
    fn conflict_in(&mut self, rest: &mut Rest, set: &Subset) -> Result<Subset> {
        // Conflicts are mostly small, so grow one before shrinking it.
        let mut conflict = Subset::with_capacity(set.len());
        for member in set.ones() {
            conflict.insert(member);
            if conflict == *set || !self.can_meet(rest, &conflict)? {
                break;
            }
        }
        for member in conflict.clone().ones() {
            conflict.remove(member);
            let is_needed = self.can_meet(rest, &conflict)?;
            conflict.set(member, is_needed);
        }
        Ok(conflict)
    }

    fn can_meet(&mut self, rest: &mut Rest, set: &Subset) -> Result<bool> {
        if rest.met.iter().any(|&known| set.is_subset(&self.sets[known])) {
            return Ok(true);
        }
        let met = self.meet(&rest.states, set)?;
        rest.met.extend(met);
        Ok(met.is_some())
    }

    /// If a part of `mec` meets `set`, the number of the set of all that it meets.
    fn meet(&mut self, mec: &[StateId], set: &Subset) -> Result<Option<u32>> {
        let Some(witness) = self.search.witness(mec, &self.condition(set))? else {
            return Ok(None);
        };
        let marks = self.search.marks_of(&witness)?;
        let met = subset_of(self.aims, |it| it.holds(&|mark| marks.contains(mark as usize)));
        self.sets.number_within(met, self.limits, WHAT).map(Some)
    }

    fn condition(&self, set: &Subset) -> Acceptance {
        let own = set.ones().filter_map(|aim| self.aims[aim].condition());
        Acceptance::all(own.chain([&self.sure]).cloned())
    }
}

/// The probabilities whose condition passes `test`.
fn subset_of(aims: &[Aim], test: impl Fn(&Acceptance) -> bool) -> Subset {
    let mut set = Subset::with_capacity(aims.len());
    set.extend((0..aims.len()).filter(|&aim| aims[aim].condition().is_some_and(&test)));
    set
}
