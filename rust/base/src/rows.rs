//! Compressed rows: many lists, one after the other in a single array.

use std::ops::{Index, Range};

use crate::{Error, Limits, Result};

/// Row `r` is `items[starts[r]..starts[r + 1]]`. Items after the last start are an open row, which
/// [`Rows::end_row`] closes.
///
/// The methods that take `limits` grow within them, and `what` names the data if they fail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Rows<T> {
    /// Takes over `starts`, which ascend from 0 to the number of `items`.
    pub fn from_parts(starts: Vec<u32>, items: Vec<T>) -> Self {
        debug_assert!(starts.first() == Some(&0) && starts.is_sorted());
        Self { starts, items }
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The positions of the items of `rows`.
    #[inline]
    pub fn range(&self, rows: Range<usize>) -> Range<usize> {
        self.starts[rows.start] as usize..self.starts[rows.end] as usize
    }

    /// The items of `row`.
    #[inline]
    pub fn get(&self, row: usize) -> &[T] {
        &self.items[self.range(row..row + 1)]
    }

    /// Each row in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + DoubleEndedIterator + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// The items of all rows.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Each row in turn, for changing.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        let mut rest = &mut self.items[..];
        self.starts
            .windows(2)
            .filter_map(move |ends| rest.split_off_mut(..(ends[1] - ends[0]) as usize))
    }

    /// Removes all rows and keeps the memory.
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    /// Makes room for so many more rows and items.
    #[inline]
    pub fn reserve(
        &mut self,
        rows: usize,
        items: usize,
        limits: &Limits,
        what: &str,
    ) -> Result<()> {
        check_count(self.items.len().saturating_add(items), what)?;
        limits.reserve(&mut self.starts, rows, what)?;
        limits.reserve(&mut self.items, items, what)
    }

    /// Adds a whole row.
    #[inline]
    pub fn push(
        &mut self,
        row: impl ExactSizeIterator<Item = T>,
        limits: &Limits,
        what: &str,
    ) -> Result<()> {
        self.reserve(1, row.len(), limits, what)?;
        self.items.extend(row);
        self.end_row();
        Ok(())
    }

    /// Adds to the open row, in room that has been reserved.
    #[inline]
    pub fn push_item(&mut self, item: T) {
        self.items.push(item);
    }

    /// Closes the open row.
    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// Cuts the open row into rows as long as the `rows` of `pattern`, which have as many items.
    #[inline]
    pub fn end_rows_like(&mut self, pattern: &Self, rows: Range<usize>) {
        let ends = &pattern.starts[rows.start + 1..=rows.end];
        let shift = (self.items.len() as u32).wrapping_sub(pattern.starts[rows.end]);
        self.starts.extend(ends.iter().map(|end| end.wrapping_add(shift)));
    }

    /// Empties the open row.
    #[inline]
    pub fn discard_open_row(&mut self) {
        self.items.truncate(self.starts[self.len()] as usize);
    }

    /// Removes the last row and gives its items, if there is one.
    pub fn pop(&mut self) -> Option<impl ExactSizeIterator<Item = T>> {
        let last = self.len().checked_sub(1)?;
        self.starts.pop();
        Some(self.items.drain(self.starts[last] as usize..))
    }
}

impl<T: Copy> Rows<T> {
    /// Sorts `entries` of row and item into `count` rows, keeping their order.
    pub fn grouped(
        count: usize,
        entries: impl Iterator<Item = (u32, T)> + Clone,
        limits: &Limits,
        what: &str,
    ) -> Result<Self> {
        // While the items are placed, `starts[r + 1]` runs from the start of row `r` to its end.
        let mut starts = limits.filled(0u32, count + 1, what)?;
        let Some((_, filler)) = entries.clone().next() else {
            return Ok(Self { starts, items: Vec::new() });
        };
        let mut total = 0;
        entries.clone().for_each(|(row, _)| {
            starts[row as usize + 1] = starts[row as usize + 1].wrapping_add(1);
            total += 1;
        });
        check_count(total, what)?;
        starts.iter_mut().fold(0, |before, start| before + std::mem::replace(start, before));
        let mut items = limits.filled(filler, total, what)?;
        entries.for_each(|(row, item)| {
            items[starts[row as usize + 1] as usize] = item;
            starts[row as usize + 1] += 1;
        });
        Ok(Self { starts, items })
    }
}

impl<T> Index<u32> for Rows<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: u32) -> &[T] {
        self.get(row as usize)
    }
}

#[inline]
fn check_count(items: usize, what: &str) -> Result<()> {
    if items < u32::MAX as usize {
        return Ok(());
    }
    Err(Error::limit(format!("{what} has more than 2^32 - 2 transitions or other entries")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouping_keeps_the_order_within_each_row() {
        let entries = [(2, 'a'), (0, 'b'), (2, 'c')].into_iter();
        let mut rows = Rows::grouped(4, entries, &Limits::default(), "the rows").unwrap();
        assert_eq!(Vec::from_iter(rows.iter().map(String::from_iter)), ["b", "", "ac", ""]);
        let popped = std::iter::from_fn(|| rows.pop().map(String::from_iter));
        assert_eq!(Vec::from_iter(popped), ["", "ac", "", "b"]);
    }
}
