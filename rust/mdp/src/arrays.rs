//! Flat arrays that grow within the memory limit.

use dgrw_base::{Limits, Result};
use rustc_hash::FxHashMap;

use crate::StateSet;

/// Stands for no state, choice or list.
pub(crate) const NONE: u32 = u32::MAX;

const WHAT: &str = "the analysis of the product";

/// Makes `items` into `len` copies of `value`, and keeps its memory.
#[inline]
pub(crate) fn reset<T: Clone>(
    items: &mut Vec<T>,
    value: T,
    len: usize,
    limits: &Limits,
) -> Result<()> {
    items.clear();
    limits.reserve(items, len, WHAT)?;
    items.resize(len, value);
    Ok(())
}

pub(crate) fn filled<T: Clone>(value: T, len: usize, limits: &Limits) -> Result<Vec<T>> {
    limits.filled(value, len, WHAT)
}

pub(crate) fn empty_set(states: usize, limits: &Limits) -> Result<StateSet> {
    limits.check_memory(states / 8, WHAT)?;
    Ok(StateSet::with_capacity(states))
}

#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, extra: usize, limits: &Limits) -> Result<()> {
    limits.reserve(items, extra, WHAT)
}

#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T, limits: &Limits) -> Result<()> {
    reserve(items, 1, limits)?;
    items.push(item);
    Ok(())
}

#[inline]
pub(crate) fn extend<T>(
    items: &mut Vec<T>,
    more: impl ExactSizeIterator<Item = T>,
    limits: &Limits,
) -> Result<()> {
    reserve(items, more.len(), limits)?;
    items.extend(more);
    Ok(())
}

pub(crate) fn collect<T>(items: impl IntoIterator<Item = T>, limits: &Limits) -> Result<Vec<T>> {
    let mut items = items.into_iter();
    let mut all = Vec::new();
    reserve(&mut all, items.size_hint().0, limits)?;
    items.try_for_each(|item| push(&mut all, item, limits))?;
    Ok(all)
}

/// Checks the memory limit before `map` grows for one more entry.
#[inline]
pub(crate) fn make_room<K, V>(map: &FxHashMap<K, V>, limits: &Limits) -> Result<()> {
    if map.len() < map.capacity() {
        return Ok(());
    }
    limits.check_memory(3 * map.len() * size_of::<(K, V)>(), WHAT)
}

/// Lists of indices, one after the other in a single array.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    ends: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// Sorts `pairs` of list and item into `count` lists, keeping their order.
    pub(crate) fn grouped(
        count: usize,
        pairs: impl Iterator<Item = (u32, u32)> + Clone,
        limits: &Limits,
    ) -> Result<Self> {
        let mut ends = filled(0, count, limits)?;
        pairs.clone().for_each(|(list, _)| ends[list as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = filled(0, total as usize, limits)?;
        pairs.for_each(|(list, item)| {
            items[ends[list as usize] as usize] = item;
            ends[list as usize] += 1;
        });
        Ok(Self { ends, items })
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, list: usize) -> &[u32] {
        let start = list.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.items[start as usize..self.ends[list] as usize]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.len()).map(|list| self.get(list))
    }

    /// The items of all lists.
    pub(crate) fn items(&self) -> &[u32] {
        &self.items
    }

    #[inline]
    pub(crate) fn push(
        &mut self,
        list: impl ExactSizeIterator<Item = u32>,
        limits: &Limits,
    ) -> Result<()> {
        extend(&mut self.items, list, limits)?;
        push(&mut self.ends, self.items.len() as u32, limits)
    }

    /// Moves the last list into `list`, and tells whether there was one.
    pub(crate) fn pop_into(&mut self, list: &mut Vec<u32>, limits: &Limits) -> Result<bool> {
        list.clear();
        if self.ends.pop().is_none() {
            return Ok(false);
        }
        let start = self.ends.last().map_or(0, |&end| end as usize);
        extend(list, self.items.drain(start..), limits)?;
        Ok(true)
    }

    pub(crate) fn clear(&mut self) {
        self.ends.clear();
        self.items.clear();
    }
}
