//! Numbers for keys in order of discovery, which is also the queue of a breadth-first search.

use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(crate) struct Numbering<K> {
    numbers: FxHashMap<K, u32>,
    keys: Vec<K>,
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    pub(crate) fn new() -> Self {
        Self { numbers: FxHashMap::default(), keys: Vec::new() }
    }

    /// The number of `key`, which is the next one if the key is new.
    pub(crate) fn insert(&mut self, key: K) -> u32 {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() as u32 - 1
        })
    }

    pub(crate) fn find(&self, key: &K) -> Option<u32> {
        self.numbers.get(key).copied()
    }

    pub(crate) fn keys(&self) -> &[K] {
        &self.keys
    }
}
