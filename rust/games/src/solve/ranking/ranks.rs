//! The ranking domain of the paper, and a table of ranks that only rise.
//!
//! With k pairs a rank is the 2k + 1 digits w₀ π₁ w₁ … πₖ wₖ, so that the paper's order is the
//! order of slices. π is a permutation of the pairs, and w₀ = [`INFINITE`] stands for ∞.

use dgrw_base::{Limits, Result};
use rustc_hash::FxHashMap;

const INFINITE: u32 = u32::MAX;

/// What a transition does for each pair, one bit a pair.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Visits {
    /// The pairs whose Fin set it is in.
    pub(super) fin: u64,
    /// The pairs whose awaited Inf set it is in.
    pub(super) inf: u64,
}

pub(super) fn is_finite(rank: &[u32]) -> bool {
    rank[0] != INFINITE
}

/// Turns the rank of a transition's target into the least rank that is greater than it in the
/// paper's order for that transition: the least one from which the transition is progress.
pub(super) fn progress(rank: &mut [u32], visits: Visits) {
    if !is_finite(rank) {
        return;
    }
    for at in (1..rank.len()).step_by(2) {
        let pair = 1 << rank[at];
        if visits.fin & pair != 0 {
            return leave_block(rank, at + 1);
        }
        if visits.inf & pair != 0 {
            rank[at + 1] = 0;
            return minimise_after(rank, at + 1);
        }
    }
    rank[rank.len() - 1] += 1;
}

/// Raises `rank` to the least rank that differs from it before the counter at `counter`.
fn leave_block(rank: &mut [u32], counter: usize) {
    let Some(pair) = counter.checked_sub(1) else {
        rank[0] = INFINITE;
        return minimise_after(rank, 0);
    };
    let later_pairs = (pair + 2..rank.len()).step_by(2);
    match later_pairs.filter(|&at| rank[at] > rank[pair]).min_by_key(|&at| rank[at]) {
        Some(next) => {
            rank.swap(pair, next);
            rank[counter] = 0;
            minimise_after(rank, counter);
        }
        None => {
            rank[pair - 1] += 1;
            minimise_after(rank, pair - 1);
        }
    }
}

/// After the counter at `counter`, sorts the pairs and clears their counters.
fn minimise_after(rank: &mut [u32], counter: usize) {
    let (levels, _) = rank[counter + 1..].as_chunks_mut::<2>();
    levels.sort_unstable();
    levels.iter_mut().for_each(|level| level[1] = 0);
}

/// How many nodes have each value of a counter, among those with the same digits before it.
#[derive(Default)]
struct Block {
    nodes_with: Vec<u32>,
    values_in_use: u32,
}

impl Block {
    /// Whether some value below `value`, which is in use, is seen to be unused.
    fn has_gap_below(&self, value: u32) -> bool {
        value >= self.values_in_use || self.nodes_with[value as usize - 1] == 0
    }
}

/// A rank for each node.
///
/// The paper lets each counter climb to the number of vertices before it carries. Here it carries
/// as soon as a smaller value is unused in its block: a counter is a distance, so in the least
/// ranking its values have no gap, and lifting would only move the nodes above the gap up for as
/// long as they are in the block. This is the gap rule of push-relabel flow algorithms.
pub(super) struct Ranks {
    width: usize,
    digits: Vec<u32>,
    blocks: FxHashMap<Box<[u32]>, Block>,
}

impl Ranks {
    /// Gives each node the least rank.
    pub(super) fn new(nodes: usize, pairs: usize, limits: &Limits) -> Result<Self> {
        let width = 2 * pairs + 1;
        let mut digits = limits.filled(0, nodes.saturating_mul(width), "the ranking")?;
        let least: Vec<u32> = (0..width as u32).map(|at| at % 2 * (at / 2)).collect();
        digits.chunks_exact_mut(width).for_each(|rank| rank.copy_from_slice(&least));
        let full = || Block { nodes_with: vec![nodes as u32], values_in_use: 1 };
        let blocks = (0..width).step_by(2).map(|at| (least[..at].into(), full())).collect();
        Ok(Self { width, digits, blocks })
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn get(&self, node: usize) -> &[u32] {
        &self.digits[node * self.width..][..self.width]
    }

    /// Raises the rank of `node` to `rank`, and further past any gap.
    pub(super) fn raise(&mut self, node: usize, rank: &mut [u32]) {
        self.set(node, rank);
        while let Some(counter) = self.counter_above_gap(rank) {
            leave_block(rank, counter);
            self.set(node, rank);
        }
    }

    fn counter_above_gap(&self, rank: &[u32]) -> Option<usize> {
        let counters = (0..if is_finite(rank) { self.width } else { 0 }).step_by(2);
        counters
            .filter(|&at| rank[at] > 0)
            .find(|&at| self.blocks[&rank[..at]].has_gap_below(rank[at]))
    }

    fn set(&mut self, node: usize, new: &[u32]) {
        let old = &mut self.digits[node * self.width..][..self.width];
        let same = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        for at in (same.next_multiple_of(2)..self.width).step_by(2) {
            if is_finite(new) {
                enter(&mut self.blocks, &new[..at], new[at] as usize);
            }
            leave(&mut self.blocks, &old[..at], old[at] as usize);
        }
        old.copy_from_slice(new);
    }
}

fn enter(blocks: &mut FxHashMap<Box<[u32]>, Block>, prefix: &[u32], value: usize) {
    let block = match blocks.get_mut(prefix) {
        Some(block) => block,
        None => blocks.entry(prefix.into()).or_default(),
    };
    if block.nodes_with.len() <= value {
        block.nodes_with.resize(value + 1, 0);
    }
    block.values_in_use += u32::from(block.nodes_with[value] == 0);
    block.nodes_with[value] += 1;
}

fn leave(blocks: &mut FxHashMap<Box<[u32]>, Block>, prefix: &[u32], value: usize) {
    let block = blocks.get_mut(prefix).expect("every finite rank is counted");
    block.nodes_with[value] -= 1;
    block.values_in_use -= u32::from(block.nodes_with[value] == 0);
    if block.values_in_use == 0 {
        blocks.remove(prefix);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(mut rank: [u32; 7], fin: u64, inf: u64) -> [u32; 7] {
        progress(&mut rank, Visits { fin, inf });
        rank
    }

    #[test]
    fn the_most_important_visited_pair_decides_progress() {
        let rank = [4, 1, 5, 2, 6, 0, 7];
        assert_eq!(after(rank, 0, 0), [4, 1, 5, 2, 6, 0, 8]);
        assert_eq!(after(rank, 0b100, 0b010), [4, 1, 0, 0, 0, 2, 0]);
        assert_eq!(after(rank, 0b010, 0b010), [4, 2, 0, 0, 0, 1, 0]);
        assert_eq!(after(rank, 0b100, 0b001), [4, 1, 6, 0, 0, 2, 0]);
    }

    #[test]
    fn a_counter_above_a_gap_carries() {
        let mut ranks = Ranks::new(2, 1, &Limits::default()).unwrap();
        ranks.raise(0, &mut [0, 0, 1]);
        assert_eq!(ranks.get(0), [0, 0, 1]);
        ranks.raise(0, &mut [0, 0, 2]);
        assert_eq!(ranks.get(0), [1, 0, 0]);
        ranks.raise(1, &mut [1, 0, 1]);
        assert!(!is_finite(ranks.get(1)));
    }
}
