//! The choices and successors of a state, by PRISM's semantics of synchronisation.

use dgrw_arithmetic::CompensatedSum;
use dgrw_base::internal::Interner;
use dgrw_base::{Error, Limits, Result};

use super::batch::{Batch, NO_ACTION};
use super::guards::{BLOCK, Guards, ones};
use super::horizon::StateTest;
use super::moves::RatedMove;
use super::unbounded::UnboundedChoice;
use super::updates::CompiledCommand;
use super::weights::Distribution;
use super::width;
use crate::commands::{Program, Rule};
use crate::expr::Exprs;
use dgrw_model::internal::is_in_range;
use dgrw_model::{ModelKind, Move};

/// Weights within this factor of 1 can be added up and divided by their sum as normal doubles.
const MAX_SPREAD: f64 = 1e140;

/// Some commands, as the bits that they have in each of their blocks.
type CommandSet = Vec<(usize, u64)>;

/// A rule, seen from a command of its first group, which is said to lead it. Starting from enabled
/// leaders passes over the rules of all other commands.
#[derive(Clone, Debug)]
struct Lead {
    rule: usize,
    partners: Vec<CommandSet>,
}

/// A program, compiled once for all its states.
#[derive(Debug)]
pub(super) struct Successors {
    program: Program,
    guards: Guards,
    commands: Vec<CompiledCommand>,
    /// For each group, the rules that it leads.
    leads: Vec<Vec<Lead>>,
    /// For each block, the commands that lead a rule.
    leaders: Vec<u64>,
    actions: Interner<String>,
    /// The number of each rule's action.
    action_of_rule: Vec<u32>,
    /// Whether each choice gets a byte for its action. That saves rewards the time to find it again.
    keeps_actions: bool,
}

/// The buffers of one thread.
#[derive(Default)]
pub(super) struct Scratch {
    choices: ChoiceScratch,
    distribution: Distribution,
}

#[derive(Default)]
struct ChoiceScratch {
    /// The enabled commands of each block; all 0 between states.
    enabled: Vec<u64>,
    /// The commands of the current choice.
    picks: Vec<usize>,
}

impl Successors {
    pub(super) fn new(exprs: &mut Exprs, mut program: Program) -> Self {
        let guards = Guards::new(exprs, &mut program.commands, |it| (it.group, it.guard));
        let groups = program.commands.last().map_or(0, |last| last.group + 1);
        let mut members = vec![CommandSet::new(); groups];
        for (index, command) in program.commands.iter().enumerate() {
            let (block, bit) = (index / BLOCK, 1 << (index % BLOCK));
            match members[command.group].last_mut() {
                Some((last, bits)) if *last == block => *bits |= bit,
                _ => members[command.group].push((block, bit)),
            }
        }
        let mut leads = vec![Vec::new(); groups];
        let mut leaders = vec![0; guards.block_count()];
        for (index, rule) in program.rules.iter().enumerate() {
            let partners = rule.groups[1..].iter().map(|&group| members[group].clone()).collect();
            leads[rule.groups[0]].push(Lead { rule: index, partners });
            members[rule.groups[0]].iter().for_each(|&(block, bits)| leaders[block] |= bits);
        }
        let kind = program.kind;
        let commands =
            program.commands.iter_mut().map(|c| CompiledCommand::new(exprs, c, kind)).collect();
        let mut actions = Interner::default();
        let action_of_rule =
            program.rules.iter().map(|rule| actions.number(rule.reward_key.clone())).collect();
        let keeps_actions =
            program.rewards_actions && kind == ModelKind::Mdp && actions.len() <= NO_ACTION.into();
        Self { program, guards, commands, leads, leaders, actions, action_of_rule, keeps_actions }
    }

    pub(super) fn actions(&self) -> &Interner<String> {
        &self.actions
    }

    pub(super) fn program(&self) -> &Program {
        &self.program
    }

    /// The moves of `state` whose position `is_wanted`. In an MDP, that is the position of a choice.
    pub(super) fn moves(
        &self,
        exprs: &Exprs,
        state: &[u64],
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<Move> {
        let (mut position, mut moves) = (0, Vec::new());
        let mut buffer = Distribution::default();
        let visit = |rule: usize, picks: &[usize]| {
            // A move with the rate 0 is none.
            for &pick in picks {
                if self.commands[pick]
                    .weights
                    .in_state(exprs, state, &mut buffer)?
                    .branches
                    .is_empty()
                {
                    return Ok(());
                }
            }
            if is_wanted(position) {
                let commands = picks.iter().map(|&pick| &self.program.commands[pick]);
                let commands = commands.map(|command| (command.module.clone(), command.number));
                moves.push(Move::new(&self.program.rules[rule].action, commands.collect()));
            }
            position += 1;
            Ok(())
        };
        let visited = self.for_each_choice(exprs, state, &mut ChoiceScratch::default(), visit);
        visited.expect("the state has been expanded before");
        moves
    }

    /// Calls `visit` with the rule of each choice of an MDP's `state`.
    #[inline]
    pub(super) fn for_each_rule(
        &self,
        exprs: &Exprs,
        state: &[u64],
        scratch: &mut Scratch,
        mut visit: impl FnMut(usize),
    ) -> Result<()> {
        self.for_each_choice(exprs, state, &mut scratch.choices, |rule, _| {
            visit(rule);
            Ok(())
        })
    }

    /// Appends the action and the rate of each move of `state` to `moves`.
    #[inline]
    pub(super) fn rated_moves(
        &self,
        exprs: &Exprs,
        state: &[u64],
        Scratch { choices, distribution }: &mut Scratch,
        moves: &mut Vec<RatedMove>,
    ) -> Result<()> {
        let has_rates = self.program.kind == ModelKind::Ctmc;
        let held = |rate: f64| if is_in_range(rate) { rate } else { f64::NAN };
        self.for_each_choice(exprs, state, choices, |rule, picks| {
            let mut rate = 1.0;
            for &pick in if has_rates { picks } else { &[] } {
                let weights = self.commands[pick].weights.in_state(exprs, state, distribution)?;
                if weights.branches.is_empty() {
                    return Ok(());
                }
                let own = CompensatedSum::of(weights.branches.iter().map(|branch| branch.1));
                rate = held(rate * held(own));
            }
            moves.push(RatedMove { action: self.action_of_rule[rule], rate });
            Ok(())
        })
    }

    /// The relative error of those rates. A factor has that of its weights, their sum and its product.
    pub(super) fn rate_half_ulps(&self, exprs: &Exprs) -> u32 {
        let factors = self.program.rules.iter().map(|rule| rule.groups.len()).max().unwrap_or(0);
        factors as u32 * (exprs.half_ulps() + 2)
    }

    /// Fills `batch` with the transitions of a DTMC's `state`, not merged, and `actions` with the
    /// action of each. False if doubles cannot hold their probabilities.
    pub(super) fn by_move(
        &self,
        exprs: &Exprs,
        state: &[u64],
        limits: &Limits,
        Scratch { choices, distribution }: &mut Scratch,
        batch: &mut Batch<0>,
        actions: &mut Vec<u32>,
    ) -> Result<bool> {
        batch.reset(state.len());
        actions.clear();
        let mut is_held = true;
        self.for_each_choice(exprs, state, choices, |rule, picks| {
            is_held &=
                self.fire(exprs, picks, state, limits, distribution, batch)?.sqrt() <= MAX_SPREAD;
            actions.resize(batch.len(), self.action_of_rule[rule]);
            Ok(())
        })?;
        batch.normalise(0);
        Ok(is_held)
    }

    /// Fills `batch` with the transitions of `states`. In a Markov chain, all choices of a state
    /// are one distribution. A state without any gets a self-loop, and so does one that fails `is_needed`.
    pub(super) fn expand<const WIDTH: usize>(
        &self,
        exprs: &Exprs,
        states: &[u64],
        is_needed: Option<&StateTest>,
        limits: &Limits,
        scratch: &mut Scratch,
        batch: &mut Batch<WIDTH>,
    ) -> Result<()> {
        let width = width::<WIDTH>(exprs.layout.width());
        let is_mdp = self.program.kind == ModelKind::Mdp;
        batch.reset(width);
        for (index, state) in states.chunks_exact(width).enumerate() {
            if is_needed.is_some_and(|is_needed| !is_needed(state)) {
                batch.unexpanded.push(index);
                batch.push_loop(state, limits)?;
                batch.state_ends.push(batch.choice_ends.len());
                continue;
            }
            let (start, mut may_repeat, mut is_unbounded) = (batch.len(), false, false);
            self.for_each_choice(
                exprs,
                state,
                &mut scratch.choices,
                #[inline(always)]
                |rule, picks| {
                    let first = batch.len();
                    let spread =
                        self.fire(exprs, picks, state, limits, &mut scratch.distribution, batch)?;
                    // The doubles may then be 0 or infinite, but they are replaced below.
                    is_unbounded |= spread > MAX_SPREAD;
                    may_repeat = picks.iter().any(|&pick| self.commands[pick].may_repeat);
                    if self.keeps_actions {
                        // Any choices before this one that have no action are loops.
                        batch.name_choices(NO_ACTION);
                        batch.actions.push(self.action_of_rule[rule] as u8);
                    }
                    if is_mdp {
                        batch.end_choice(first, may_repeat);
                    }
                    // In a chain, a second choice may lead where the first does.
                    may_repeat |= first > start;
                    Ok(())
                },
            )?;
            if batch.len() == start {
                batch.deadlocks.push(index);
                batch.push_loop(state, limits)?;
            } else if is_unbounded {
                self.expand_again(exprs, state, start, limits, batch)?;
            } else if !is_mdp {
                batch.end_choice(start, may_repeat);
                batch.normalise(start);
            }
            batch.state_ends.push(batch.choice_ends.len());
        }
        if self.keeps_actions {
            batch.name_choices(NO_ACTION);
        }
        Ok(())
    }

    /// Replaces the transitions of `state`, which begin at `start`, by ones that cannot underflow.
    #[cold]
    fn expand_again<const WIDTH: usize>(
        &self,
        exprs: &Exprs,
        state: &[u64],
        start: usize,
        limits: &Limits,
        batch: &mut Batch<WIDTH>,
    ) -> Result<()> {
        batch.truncate(start);
        batch.choice_ends.truncate(batch.state_ends.last().copied().unwrap_or(0));
        let (mut choice, is_mdp) =
            (UnboundedChoice::default(), self.program.kind == ModelKind::Mdp);
        self.for_each_choice(exprs, state, &mut ChoiceScratch::default(), |_, picks| {
            choice.fire(exprs, picks.iter().map(|&pick| &self.commands[pick]), state, limits)?;
            if is_mdp { choice.finish(batch, limits) } else { Ok(()) }
        })?;
        if is_mdp { Ok(()) } else { choice.finish(batch, limits) }
    }

    /// The relative error of the probabilities that have been built, in units of 2^-53.
    pub(super) fn half_ulps(&self, exprs: &Exprs) -> u32 {
        // A factor brings its own error and that of a multiplication, unless it is exactly 1.
        let mut of_group = vec![0; self.leads.len()];
        for (command, compiled) in self.program.commands.iter().zip(&self.commands) {
            let own = compiled.weights.half_ulps(exprs);
            of_group[command.group] = of_group[command.group].max(own + u32::from(own > 0));
        }
        let of_rule = |rule: &Rule| rule.groups.iter().map(|&group| of_group[group]).sum::<u32>();
        let products = self.program.rules.iter().map(of_rule).max().unwrap_or(0);
        // The first factor is not multiplied. Merging equal targets rounds once, and so does the
        // division by the sum.
        products.saturating_sub(1) + 2
    }

    /// Calls `visit` with the rule and the commands of each choice of `state`.
    #[inline(always)]
    fn for_each_choice(
        &self,
        exprs: &Exprs,
        state: &[u64],
        ChoiceScratch { enabled, picks }: &mut ChoiceScratch,
        mut visit: impl FnMut(usize, &[usize]) -> Result<()>,
    ) -> Result<()> {
        enabled.resize(self.leaders.len(), 0);
        let candidates = self.guards.candidates(exprs, state);
        for &block in candidates.iter().copied().flatten() {
            let bits = self.guards.enabled(block, exprs, state);
            enabled[block] = bits.map_err(|fault| exprs.error(fault, Some(state)))?;
        }
        for &block in candidates.iter().copied().flatten() {
            for bit in ones(enabled[block] & self.leaders[block]) {
                let leader = block * BLOCK + bit;
                for lead in &self.leads[self.program.commands[leader].group] {
                    if lead.partners.is_empty() {
                        visit(lead.rule, &[leader])?;
                        continue;
                    }
                    picks.clear();
                    picks.push(leader);
                    let mut remaining = self.first_picks(lead, enabled, picks)?;
                    while remaining > 0 {
                        visit(lead.rule, picks)?;
                        remaining -= 1;
                        if remaining > 0 {
                            next_picks(&lead.partners, enabled, &mut picks[1..]);
                        }
                    }
                }
            }
        }
        // The blocks that are always looked at will be overwritten, but these may not be.
        candidates[1].iter().for_each(|&block| enabled[block] = 0);
        Ok(())
    }

    /// Appends each partner's first enabled command, and returns the number of combinations.
    #[inline(always)]
    fn first_picks(&self, lead: &Lead, enabled: &[u64], picks: &mut Vec<usize>) -> Result<u32> {
        let mut combinations = 1u32;
        for partner in &lead.partners {
            let mut count = 0;
            for &(block, members) in partner {
                let bits = enabled[block] & members;
                if count == 0 && bits != 0 {
                    picks.push(block * BLOCK + bits.trailing_zeros() as usize);
                }
                count += ones(bits).count() as u32;
            }
            if count == 0 {
                return Ok(0);
            }
            combinations = combinations.saturating_mul(count);
        }
        if combinations == u32::MAX {
            return Err(too_many(&self.program.rules[lead.rule].action));
        }
        Ok(combinations)
    }

    /// Appends the product of the commands' distributions, and returns that of their spreads.
    #[inline(always)]
    fn fire<const WIDTH: usize>(
        &self,
        exprs: &Exprs,
        picks: &[usize],
        state: &[u64],
        limits: &Limits,
        buffer: &mut Distribution,
        batch: &mut Batch<WIDTH>,
    ) -> Result<f64> {
        let first = batch.len();
        let leader = &self.commands[picks[0]];
        batch.reserve(leader.effects.len(), limits)?;
        let Distribution { branches, spread, .. } =
            leader.weights.in_state(exprs, state, buffer)?;
        let mut whole_spread = *spread;
        for &(effect, weight) in branches {
            leader.effects[effect].apply(exprs, state, batch.push(state, weight))?;
        }
        for command in picks[1..].iter().map(|&pick| &self.commands[pick]) {
            let count = batch.len() - first;
            let Distribution { branches, spread, .. } =
                command.weights.in_state(exprs, state, buffer)?;
            whole_spread *= spread;
            // One copy of the outcomes so far for each branch; with no branch, the move is dropped.
            if branches.len() != 1 {
                limits.check_cancelled()?;
                batch.reserve(count * branches.len(), limits)?;
                (1..branches.len()).for_each(|_| batch.repeat(first, count));
                batch.truncate(first + count * branches.len());
            }
            for (index, &(effect, weight)) in branches.iter().enumerate() {
                for transition in (first + index * count..).take(count) {
                    command.effects[effect].apply(exprs, state, batch.target_mut(transition))?;
                    batch.weights[transition] *= weight;
                }
            }
        }
        Ok(whole_spread)
    }
}

fn enabled_among(commands: &CommandSet, enabled: &[u64]) -> impl Iterator<Item = usize> {
    let in_block =
        |&(block, bits): &(usize, u64)| ones(enabled[block] & bits).map(move |b| block * BLOCK + b);
    commands.iter().flat_map(in_block)
}

/// Steps to the next combination of the partners' enabled commands, as an odometer does.
fn next_picks(partners: &[CommandSet], enabled: &[u64], picks: &mut [usize]) {
    for (partner, pick) in partners.iter().zip(picks) {
        if let Some(next) = enabled_among(partner, enabled).find(|command| command > pick) {
            *pick = next;
            return;
        }
        *pick = enabled_among(partner, enabled).next().unwrap_or(*pick);
    }
}

#[cold]
fn too_many(action: &str) -> Error {
    Error::limit(format!("in one state, the action `{action}` has more than 2^32 - 2 choices"))
}
