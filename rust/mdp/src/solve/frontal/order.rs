//! A fill-reducing order of a system's nodes, and the fronts in which they are then eliminated.

use dgrw_base::internal::Rows;
use dgrw_base::{Error, Limits, Result};

use crate::Graph;
use crate::arrays::{NONE, WHAT, collect, extend, filled, push};

/// The columns of a front after those of its nodes: the weights of the greatest and of the least
/// exit, the entry of b, and the expected steps.
pub(super) const EXTRA: usize = 4;

/// Nodes that are eliminated together, in a dense matrix.
#[derive(Clone, Copy)]
pub(super) struct Front {
    /// The position of its first pivot. The others follow.
    pub(super) first: u32,
    pub(super) pivots: u32,
    /// The number of fronts whose remainders it takes in. They are the latest that are left.
    pub(super) children: u32,
}

/// An approximate minimum degree order (Amestoy, Davis and Duff 1996). It is that of the edges of all
/// choices, taken both ways, so it serves every policy.
pub(super) struct Order {
    node_at: Vec<u32>,
    neighbours: Rows<u32>,
    /// The entries that an elimination keeps, and the products that it takes.
    pub(super) entries: usize,
    pub(super) products: usize,
}

/// The fronts of an [`Order`], each after its children (Duff and Reid 1983).
pub(super) struct Fronts {
    pub(super) node_at: Vec<u32>,
    /// For each node, itself and the nodes that it has an edge to or from.
    pub(super) neighbours: Rows<u32>,
    pub(super) fronts: Vec<Front>,
    /// For each front, the later positions that it has a row and a column for, ascending.
    pub(super) borders: Rows<u32>,
    /// For each item of `borders`, its row in the front's parent.
    pub(super) rows_in_parent: Vec<u32>,
    /// For each front, the transitions that are first needed there, and their places in its matrix.
    pub(super) transitions: Rows<(u32, u32)>,
}

impl Order {
    pub(super) fn new(graph: &Graph, limits: &Limits) -> Result<Self> {
        let neighbours = undirected(graph, limits)?;
        let nodes = neighbours.len();
        limits.check_room(32 * neighbours.items().len() + 128 * nodes, WHAT)?;
        let starts = collect((0..=nodes).map(|node| neighbours.range(0..node).end as u32), limits)?;
        let (node_at, _, info) =
            amd::order(nodes as u32, &starts, neighbours.items(), &amd::Control::default())
                .map_err(|status| Error::limit(format!("no order of elimination: {status:?}")))?;
        Ok(Self { node_at, neighbours, entries: info.lnz + nodes, products: info.n_mult_subs_lu })
    }

    /// Takes time and memory in step with [`Self::entries`].
    pub(super) fn into_fronts(mut self, graph: &Graph, limits: &Limits) -> Result<Fronts> {
        let parents = self.postorder(limits)?;
        let positions = inverse(&self.node_at, limits)?;
        let fronts =
            amalgamate(&parents, &self.column_counts(&parents, &positions, limits)?, limits)?;
        let mut all = Fronts {
            node_at: self.node_at,
            neighbours: self.neighbours,
            fronts,
            borders: Rows::default(),
            rows_in_parent: Vec::new(),
            transitions: Rows::default(),
        };
        all.connect(graph, &positions, limits)?;
        Ok(all)
    }

    /// Reorders so that each subtree of the elimination tree is contiguous, which changes no fill.
    /// Returns the parent of each position.
    fn postorder(&mut self, limits: &Limits) -> Result<Vec<u32>> {
        let (count, positions) = (self.node_at.len(), inverse(&self.node_at, limits)?);
        let (mut parents, mut ancestors) =
            (filled(NONE, count, limits)?, filled(NONE, count, limits)?);
        for (position, &node) in (0..).zip(&self.node_at) {
            for &neighbour in &self.neighbours[node] {
                // Liu's algorithm: climb to the root so far, and shorten the path.
                let mut climber = positions[neighbour as usize];
                while climber < position {
                    let above = std::mem::replace(&mut ancestors[climber as usize], position);
                    if above == NONE {
                        parents[climber as usize] = position;
                    }
                    climber = above;
                }
            }
        }
        let mut sizes = ancestors;
        sizes.fill(1);
        for position in (0..count).filter(|&position| parents[position] != NONE) {
            sizes[parents[position] as usize] += sizes[position];
        }
        // From the roots down, each subtree takes the last free stretch of its parent's.
        let (mut moved, mut ends) = (positions, filled(0, count + 1, limits)?);
        ends[count] = count as u32;
        for position in (0..count).rev() {
            let end = &mut ends[(parents[position] as usize).min(count)];
            moved[position] = *end - 1;
            *end -= sizes[position];
            ends[position] = moved[position];
        }
        let (mut node_at, mut new_parents) = (sizes, ends);
        new_parents.truncate(count);
        for (old, &new) in moved.iter().enumerate() {
            node_at[new as usize] = self.node_at[old];
            new_parents[new as usize] = moved.get(parents[old] as usize).copied().unwrap_or(NONE);
        }
        self.node_at = node_at;
        Ok(new_parents)
    }

    /// For each position, the later ones that it has an entry for when it is eliminated.
    fn column_counts(
        &self,
        parents: &[u32],
        positions: &[u32],
        limits: &Limits,
    ) -> Result<Vec<u32>> {
        let mut counts = filled(0, parents.len(), limits)?;
        let mut visited_by = filled(NONE, parents.len(), limits)?;
        for (position, &node) in (0..).zip(&self.node_at) {
            for &neighbour in &self.neighbours[node] {
                let mut climber = positions[neighbour as usize];
                while climber < position && visited_by[climber as usize] != position {
                    visited_by[climber as usize] = position;
                    counts[climber as usize] += 1;
                    climber = parents[climber as usize];
                }
            }
        }
        Ok(counts)
    }
}

impl Fronts {
    /// Finds the borders, and the place of each transition and of each child's remainder.
    fn connect(&mut self, graph: &Graph, positions: &[u32], limits: &Limits) -> Result<()> {
        let mut front_at = filled(0, positions.len(), limits)?;
        for (index, front) in (0..).zip(&self.fronts) {
            front_at[front.first as usize..][..front.pivots as usize].fill(index);
        }
        let front_at = &front_at;
        let edges = graph.states().flat_map(|node| {
            let from = positions[node as usize];
            let targets = graph.transitions_of(node).zip(graph.successors(node));
            targets.filter_map(move |(transition, &to)| {
                let to = *positions.get(to as usize)?;
                Some((front_at[from.min(to) as usize], (transition as u32, from, to)))
            })
        });
        let edges = Rows::grouped(self.fronts.len(), edges, limits, WHAT)?;
        let (mut rows, mut border, mut waiting) =
            (filled(0, positions.len(), limits)?, vec![], vec![]);
        for (index, front) in self.fronts.iter().enumerate() {
            let (end, children) =
                (front.first + front.pivots, waiting.len() - front.children as usize);
            border.clear();
            extend(
                &mut border,
                edges.get(index).iter().map(|&(_, from, to)| from.max(to)),
                limits,
            )?;
            for &child in &waiting[children..] {
                extend(&mut border, self.borders.get(child).iter().copied(), limits)?;
            }
            border.retain(|&position| position >= end);
            border.sort_unstable();
            border.dedup();
            for (position, row) in (front.first..end).chain(border.iter().copied()).zip(0..) {
                rows[position as usize] = row;
            }
            for child in waiting.drain(children..) {
                for item in self.borders.range(child..child + 1) {
                    self.rows_in_parent[item] = rows[self.borders.items()[item] as usize];
                }
            }
            let width = front.pivots + (border.len() + EXTRA) as u32;
            let place = |&(transition, from, to): &(u32, u32, u32)| {
                (transition, rows[from as usize] * width + rows[to as usize])
            };
            self.transitions.push(edges.get(index).iter().map(place), limits, WHAT)?;
            self.borders.push(border.iter().copied(), limits, WHAT)?;
            extend(&mut self.rows_in_parent, border.iter().copied(), limits)?;
            if !border.is_empty() {
                push(&mut waiting, index, limits)?;
            }
        }
        Ok(())
    }
}

/// Makes fronts of the positions. A child joins its parent's front if computing with the zeros that
/// this adds is cheaper than handing its remainder on.
fn amalgamate(parents: &[u32], counts: &[u32], limits: &Limits) -> Result<Vec<Front>> {
    let mut children = filled(0, parents.len(), limits)?;
    parents.iter().filter(|&&parent| parent != NONE).for_each(|&p| children[p as usize] += 1);
    let mut fronts: Vec<Front> = Vec::new();
    for (position, &children) in (0..).zip(&children) {
        let mut front = Front { first: position, pivots: 1, children };
        while let Some(&child) = fronts.last().filter(|_| front.children > 0) {
            let border = u64::from(counts[front.first as usize - 1]);
            let size = u64::from(front.pivots + counts[position as usize]);
            let added = u64::from(child.pivots) * (size - border) * (size + border);
            if added > 4 * border * border + 256 {
                break;
            }
            fronts.pop();
            let children = front.children - 1 + child.children;
            front = Front { first: child.first, pivots: child.pivots + front.pivots, children };
        }
        push(&mut fronts, front, limits)?;
    }
    Ok(fronts)
}

/// Each node with itself and its neighbours either way, ascending.
fn undirected(graph: &Graph, limits: &Limits) -> Result<Rows<u32>> {
    let nodes = graph.states().end;
    let (mut forward, mut last_source) = (Vec::new(), filled(NONE, nodes as usize, limits)?);
    for node in graph.states() {
        for &to in graph.successors(node).iter().chain([&node]).filter(|&&to| to < nodes) {
            if std::mem::replace(&mut last_source[to as usize], node) != node {
                push(&mut forward, (node, to), limits)?;
            }
        }
    }
    let both = forward.iter().flat_map(|&(from, to)| [(from, to), (to, from)]);
    let (mut neighbours, mut sorted) = (Rows::default(), Vec::new());
    for row in Rows::grouped(nodes as usize, both, limits, WHAT)?.iter() {
        extend(&mut sorted, row.iter().copied(), limits)?;
        sorted.sort_unstable();
        sorted.dedup();
        neighbours.push(sorted.drain(..), limits, WHAT)?;
    }
    Ok(neighbours)
}

fn inverse(permutation: &[u32], limits: &Limits) -> Result<Vec<u32>> {
    let mut inverse = filled(0, permutation.len(), limits)?;
    (0..).zip(permutation).for_each(|(index, &value)| inverse[value as usize] = index);
    Ok(inverse)
}
