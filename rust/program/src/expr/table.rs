//! Tables of the values of expressions that read few bits of the state.
//!
//! A cell is filled when it is first needed, so a table costs no more evaluations than the
//! expression would, and is never evaluated on values that no reachable state has. Threads share
//! the cells; whichever fills one writes the same value.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Exprs, Fault, Id, Node};
use dgrw_arithmetic::Type;
use dgrw_model::internal::Field;

/// The most bits of a table's index.
const MAX_BITS: u32 = 12;
/// The cells of all tables together; expressions beyond them are evaluated each time.
const MAX_CELLS: usize = 1 << 20;

/// The cells of a table with an index of `bits` bits, all 0, which stands for "not yet known".
pub(crate) fn unknown_cells(bits: u32) -> Box<[AtomicU64]> {
    (0..1usize << bits).map(|_| AtomicU64::new(0)).collect()
}

#[derive(Debug)]
pub(super) struct ValueTable {
    first: Field,
    others: Box<[Field]>,
    /// The complement of each value's bits.
    cells: Box<[AtomicU64]>,
}

impl ValueTable {
    #[inline(always)]
    pub(super) fn get_or_fill(
        &self,
        state: &[u64],
        compute: impl FnOnce() -> Result<f64, Fault>,
    ) -> Result<f64, Fault> {
        let append = |index: usize, field: &Field| (index << field.bits) | field.read(state);
        let cell = &self.cells[self.others.iter().fold(self.first.read(state), append)];
        match cell.load(Relaxed) {
            0 => compute().inspect(|value| cell.store(!value.to_bits(), Relaxed)),
            known => Ok(f64::from_bits(!known)),
        }
    }
}

impl Exprs {
    /// Gives a table to each largest part of `root` that reads few bits, and a dispatch to
    /// each long junction on the way.
    pub fn tabulate(&mut self, root: Id) {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            let facts = &mut self.facts[id.0 as usize];
            if std::mem::replace(&mut facts.is_tabulated, true) || facts.size == 1 {
                continue;
            }
            self.dispatches.extend(self.dispatch_for(id).map(|dispatch| (id, dispatch)));
            match self.table_for(id) {
                Some(table) => {
                    self.table_cells += table.cells.len();
                    self.nodes[id.0 as usize].1 = Some(table);
                }
                None => pending.extend(self.evaluated_parts(id)),
            }
        }
    }

    /// The parts of `id` that are evaluated to a double. Real arithmetic needs more digits of its
    /// operands than a table holds, and so reaches down to the ints and bools.
    fn evaluated_parts(&self, id: Id) -> Vec<Id> {
        let mut parts = self.node(id).children();
        if matches!(self.node(id), Node::RealChain(..) | Node::Compare(..) | Node::Round(..)) {
            let mut pending = std::mem::take(&mut parts);
            while let Some(part) = pending.pop() {
                match self.type_of(part) {
                    Type::Double => pending.extend(self.node(part).children()),
                    _ => parts.push(part),
                }
            }
        }
        parts
    }

    fn table_for(&self, id: Id) -> Option<ValueTable> {
        let support = self.support(id)?;
        let bits = self.bits(support);
        if bits > MAX_BITS || self.table_cells + (1 << bits) > MAX_CELLS {
            return None;
        }
        let mut fields: Vec<Field> = Vec::new();
        for &variable in support {
            let field = self.layout.variables[variable as usize].field;
            match fields.last_mut().and_then(|last| Some((last.joined(field)?, last))) {
                Some((joined, last)) => *last = joined,
                None => fields.push(field),
            }
        }
        let (&first, others) = fields.split_first()?;
        Some(ValueTable { first, others: others.into(), cells: unknown_cells(bits) })
    }
}
