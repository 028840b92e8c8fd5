//! Lists of lists in two flat arrays.

use std::ops::{Index, Range};

use dgrw_base::{Limits, Result};

const WHAT: &str = "the game";

#[derive(Clone, Debug)]
pub(crate) struct Rows<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy> Rows<T> {
    pub(crate) fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Puts each item in the row that comes with it.
    pub(crate) fn grouped(rows: usize, entries: &[(u32, T)], limits: &Limits) -> Result<Self> {
        let mut starts = limits.filled(0, rows + 1, WHAT)?;
        let Some(&(_, filler)) = entries.first() else {
            return Ok(Self { starts, items: Vec::new() });
        };
        entries.iter().for_each(|&(row, _)| starts[row as usize] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let mut items = limits.filled(filler, entries.len(), WHAT)?;
        for &(row, item) in entries.iter().rev() {
            starts[row as usize] -= 1;
            items[starts[row as usize]] = item;
        }
        Ok(Self { starts, items })
    }

    pub(crate) fn push(&mut self, row: &[T], limits: &Limits) -> Result<()> {
        limits.reserve(&mut self.items, row.len(), WHAT)?;
        limits.reserve(&mut self.starts, 1, WHAT)?;
        self.items.extend_from_slice(row);
        self.starts.push(self.items.len());
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all rows.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    fn range(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }
}

impl<T: Copy> Index<u32> for Rows<T> {
    type Output = [T];

    fn index(&self, row: u32) -> &[T] {
        &self.items[self.range(row as usize)]
    }
}
