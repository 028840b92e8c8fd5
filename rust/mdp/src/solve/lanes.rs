//! A layout of choices in which a sweep takes four nodes at a time, with vector instructions.
//!
//! A plain sweep spends most of its time on branches that depend on the lengths of rows. Here nodes
//! of the same shape stand side by side, in groups that are padded to their largest member. A weight
//! of 1 is not stored, nor an entry of b that is 0, and one that all choices share is stored once.

use std::ops::Range;

use dgrw_base::internal::Rows;
use dgrw_base::{Limits, Result};
use multiversion::multiversion;
use rayon::prelude::*;

use crate::arrays::{WHAT, collect, extend, filled, push, reserve};
use crate::estimate::{greater, lesser};
use crate::{Graph, Optimum};

/// The nodes of a group.
pub(crate) const LANES: usize = 4;
/// The most nodes of a block, a whole number of groups.
pub(crate) const BLOCK: usize = 512;

/// The flags of a group, below its number of choices.
const SHARED_OFFSET: u32 = 1;
const OWN_OFFSETS: u32 = 2;
const FLAG_BITS: u32 = 2;
/// The flag of a row, below its length, if it counts only for some of the nodes.
const PARTIAL: u32 = 1;

/// Choices as a model or a system has them. Weights count in proportion to their sum.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) weights: &'a [f64],
    /// The entry of b for each choice; empty if all are 0.
    pub(crate) offsets: &'a [f64],
    /// The number of targets past the last node.
    pub(crate) exits: usize,
    /// The exit that a node goes to in place of its choices, if there is one.
    pub(crate) shortcut: &'a (dyn Fn(u32) -> Option<u32> + Sync),
}

/// What becomes of the best choice's value: it is scaled, shifted and then clamped.
#[derive(Clone, Copy)]
pub(crate) struct Finish {
    pub(crate) optimum: Optimum,
    pub(crate) scale: f64,
    pub(crate) shift: f64,
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Finish {
    /// The value as it is.
    pub(crate) fn plain(optimum: Optimum) -> Self {
        Self { optimum, scale: 1.0, shift: 0.0, least: 0.0, most: f64::MAX }
    }
}

/// Groups of one layer, which are evaluated together.
#[derive(Default)]
pub(crate) struct Block {
    /// The positions of its nodes.
    pub(crate) positions: Range<usize>,
    /// For each group its choices and flags, and then the length and flag of each row.
    shapes: Vec<u32>,
    targets: Vec<[u32; LANES]>,
    numbers: Vec<[f64; LANES]>,
}

/// The nodes in layers. A vector of values has those of the positions, and then those of the exits.
pub(crate) struct Lanes {
    /// The last node of a layer may fill several positions.
    pub(crate) node_at: Vec<u32>,
    /// A position of each node, and then of each exit.
    pub(crate) position: Vec<u32>,
    /// The blocks of each layer.
    pub(crate) layers: Rows<Block>,
    /// The most terms that a value is a sum of.
    pub(crate) longest: usize,
}

impl Lanes {
    /// Lays out `source`, whose nodes are given in `layers`.
    pub(crate) fn new(source: Source, layers: &Rows<u32>, limits: &Limits) -> Result<Self> {
        let graph = source.graph;
        let (mut node_at, mut keyed, mut blocks) = (Vec::new(), Vec::new(), Rows::default());
        for layer in layers.iter() {
            blocks.reserve(1, layer.len().div_ceil(BLOCK), limits, WHAT)?;
            for nodes in layer.chunks(BLOCK) {
                let key = |&node: &u32| {
                    let [choices, terms] = [graph.choices(node), graph.transitions_of(node)];
                    let shape = (choices.len().min(0xfff) << 20) | terms.len().min(0xf_ffff);
                    let shape = if (source.shortcut)(node).is_some() { 0 } else { shape as u64 };
                    (shape << 32) | u64::from(node)
                };
                keyed.clear();
                keyed.extend(nodes.iter().map(key));
                keyed.sort_unstable();
                keyed.resize(keyed.len().next_multiple_of(LANES), keyed[keyed.len() - 1]);
                let positions = node_at.len()..node_at.len() + keyed.len();
                blocks.push_item(Block { positions, ..Block::default() });
                extend(&mut node_at, keyed.iter().map(|&key| key as u32), limits)?;
            }
            blocks.end_row();
        }
        let mut position = filled(0, graph.state_count(), limits)?;
        (0..).zip(&node_at).for_each(|(at, &node)| position[node as usize] = at);
        extend(&mut position, (0..source.exits).map(|exit| (node_at.len() + exit) as u32), limits)?;
        let fill = |members: &mut [Vec<Row>; LANES], block: &mut Block| {
            let mut longest = 0;
            for group in node_at[block.positions.clone()].as_chunks::<LANES>().0 {
                for (rows, &node) in members.iter_mut().zip(group) {
                    source.rows(node, rows, limits)?;
                    longest = longest.max(rows[0].transitions.len());
                }
                block.add_group(source, members, &position, limits)?;
            }
            Result::Ok(longest)
        };
        // Threads take at least a few thousand nodes at a time.
        let all = collect(blocks.iter_mut().flatten(), limits)?;
        let least = 4 * BLOCK * all.len() / node_at.len().max(1);
        let lengths = all.into_par_iter().with_min_len(least).map_init(Default::default, fill);
        let longest = lengths.try_reduce(|| 0, |a, b| Ok(a.max(b)))?;
        Ok(Self { node_at, position, layers: blocks, longest: longest + 1 })
    }

    /// The vector in which each node and exit has the value that `of` gives its number.
    pub(crate) fn vector(&self, of: impl Fn(usize) -> f64, limits: &Limits) -> Result<Vec<f64>> {
        let exits = self.position.iter().rev().take_while(|&&at| at as usize >= self.node_at.len());
        let exits = self.position.len() - exits.count()..self.position.len();
        collect(self.node_at.iter().map(|&node| node as usize).chain(exits).map(of), limits)
    }
}

/// A choice, or a shortcut to the target `exit` if it has no transitions.
struct Row {
    transitions: Range<usize>,
    exit: u32,
    offset: f64,
}

impl Source<'_> {
    /// The choices of `node`, the longest first.
    #[inline]
    fn rows(self, node: u32, rows: &mut Vec<Row>, limits: &Limits) -> Result<()> {
        rows.clear();
        if let Some(exit) = (self.shortcut)(node) {
            let exit = self.graph.states().end + exit;
            return push(rows, Row { transitions: 0..0, exit, offset: 0.0 }, limits);
        }
        let row = |choice| Row {
            transitions: self.graph.transitions(choice),
            exit: 0,
            offset: self.offsets.get(choice).copied().unwrap_or(0.0),
        };
        extend(rows, self.graph.choices(node).map(row), limits)?;
        rows.sort_unstable_by_key(|row| std::cmp::Reverse(row.transitions.len()));
        Ok(())
    }
}

impl Block {
    #[inline]
    fn add_group(
        &mut self,
        source: Source,
        members: &[Vec<Row>; LANES],
        position: &[u32],
        limits: &Limits,
    ) -> Result<()> {
        let choices = members.iter().map(Vec::len).max().unwrap_or(0);
        let differs = |rows: &Vec<Row>| rows.iter().any(|row| row.offset != rows[0].offset);
        let flags = match members.iter().any(differs) {
            true => OWN_OFFSETS,
            false if members.iter().any(|rows| rows[0].offset != 0.0) => SHARED_OFFSET,
            false => 0,
        };
        push(&mut self.shapes, ((choices as u32) << FLAG_BITS) | flags, limits)?;
        for index in 0..choices {
            // A node with fewer choices repeats its last, and a shorter row has weights of 0. Repeating a
            // long row for each choice of another node would be quadratic, so that node sits out.
            let present = members.iter().filter_map(|rows| rows.get(index));
            let Some(longest) = present.max_by_key(|row| row.transitions.len()) else { break };
            let length = longest.transitions.len().max(1);
            let rows = members.each_ref().map(|rows| &rows[index.min(rows.len() - 1)]);
            let fits = rows.map(|row| row.transitions.len() <= length);
            let rows = rows.map(|row| if row.transitions.len() <= length { row } else { longest });
            let partial = if fits == [true; LANES] { 0 } else { PARTIAL };
            push(&mut self.shapes, ((length as u32) << 1) | partial, limits)?;
            reserve(&mut self.targets, length, limits)?;
            reserve(&mut self.numbers, length + 3, limits)?;
            if flags == OWN_OFFSETS {
                self.numbers.push(rows.map(|row| row.offset));
            }
            let target = |row: &Row, term: usize| match row.transitions.len() {
                0 => position[row.exit as usize],
                len => {
                    position[source.graph.all_targets()[row.transitions.start + term.min(len - 1)]
                        as usize]
                }
            };
            self.targets.extend((0..length).map(|term| rows.map(|row| target(row, term))));
            if length > 1 {
                let weights = rows.map(|row| &source.weights[row.transitions.clone()]);
                let weights = weights.map(|row| if row.is_empty() { &[1.0] } else { row });
                let totals = weights.map(|row| row.iter().sum::<f64>());
                let weight = |lane: usize, term| {
                    weights[lane].get(term).map_or(0.0, |w: &f64| w / totals[lane])
                };
                self.numbers
                    .extend((0..length).map(|term| std::array::from_fn(|lane| weight(lane, term))));
            }
            if partial == PARTIAL {
                self.numbers.push(fits.map(f64::from));
            }
        }
        if flags == SHARED_OFFSET {
            self.numbers.push(members.each_ref().map(|rows| rows[0].offset));
        }
        Ok(())
    }

    /// The positions that the block reads.
    pub(crate) fn targets(&self) -> &[u32] {
        self.targets.as_flattened()
    }

    /// The value of each of its nodes one step before the `values`, which must be finite.
    #[inline]
    pub(crate) fn evaluate(&self, values: &[f64], finish: Finish, results: &mut [f64]) {
        evaluate(self, values, finish, results.as_chunks_mut().0);
    }
}

/// Products and sums are never fused, so the bits are the same with and without vector instructions.
#[multiversion(targets("x86_64+avx2"))]
fn evaluate(block: &Block, values: &[f64], finish: Finish, results: &mut [[f64; LANES]]) {
    match finish.optimum {
        Optimum::Max => evaluate_by(block, values, finish, results, greater),
        Optimum::Min => evaluate_by(block, values, finish, results, lesser),
    }
}

#[inline(always)]
fn evaluate_by(
    block: &Block,
    values: &[f64],
    Finish { optimum, scale, shift, least, most }: Finish,
    results: &mut [[f64; LANES]],
    better: impl Fn(f64, f64) -> f64 + Copy,
) {
    let (mut shapes, mut targets, mut numbers) =
        (&block.shapes[..], &block.targets[..], &block.numbers[..]);
    let gather = |&[a, b, c, d]: &[u32; LANES]| {
        [values[a as usize], values[b as usize], values[c as usize], values[d as usize]]
    };
    for result in results {
        let header = take(&mut shapes, 1)[0];
        let mut best = [if optimum == Optimum::Max { 0.0 } else { f64::MAX }; LANES];
        for &row in take(&mut shapes, (header >> FLAG_BITS) as usize) {
            let length = (row >> 1) as usize;
            let offset = (header & OWN_OFFSETS != 0).then(|| take(&mut numbers, 1)[0]);
            let mut sum = [0.0; LANES];
            if length == 1 {
                sum = gather(&take(&mut targets, 1)[0]);
            } else {
                for (to, &weights) in
                    take(&mut targets, length).iter().zip(take(&mut numbers, length))
                {
                    sum = each(sum, each(weights, gather(to), |a, b| a * b), |a, b| a + b);
                }
            }
            if let Some(offset) = offset {
                sum = each(sum, offset, |a, b| a + b);
            }
            if row & PARTIAL != 0 {
                let counts = take(&mut numbers, 1)[0];
                sum = std::array::from_fn(
                    |lane| if counts[lane] == 0.0 { best[lane] } else { sum[lane] },
                );
            }
            best = each(best, sum, better);
        }
        if header & SHARED_OFFSET != 0 {
            best = each(best, take(&mut numbers, 1)[0], |a, b| a + b);
        }
        *result = each(best, best, |value, _| lesser(greater(value * scale + shift, least), most));
    }
}

#[inline(always)]
fn take<'a, T>(items: &mut &'a [T], count: usize) -> &'a [T] {
    let taken;
    (taken, *items) = items.split_at(count);
    taken
}

#[inline(always)]
fn each(a: [f64; LANES], b: [f64; LANES], join: impl Fn(f64, f64) -> f64) -> [f64; LANES] {
    [join(a[0], b[0]), join(a[1], b[1]), join(a[2], b[2]), join(a[3], b[3])]
}
