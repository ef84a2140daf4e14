//! A cache that is bounded by the bytes of its values.

use std::collections::HashMap;
use std::hash::Hash;

/// When the young fill their room they become the old, and the old are dropped.
pub struct Kept<K, V> {
    room: usize,
    young: Generation<K, V>,
    old: Generation<K, V>,
}

pub struct Generation<K, V> {
    entries: HashMap<K, (V, usize)>,
    size: usize,
}

impl<K: Hash + Eq, V: Clone> Kept<K, V> {
    /// Each of its two generations holds `room` bytes, and one more value.
    pub fn new(room: usize) -> Self {
        Self { room, young: Generation::default(), old: Generation::default() }
    }

    pub fn get(&mut self, key: &K) -> Option<V> {
        if let Some((key, (value, size))) = self.old.entries.remove_entry(key) {
            self.old.size -= size;
            self.insert(key, value, size);
        }
        self.young.entries.get(key).map(|(value, _)| value.clone())
    }

    /// Returns what is no longer kept, which is best dropped outside of any lock.
    pub fn insert(&mut self, key: K, value: V, size: usize) -> Option<Generation<K, V>> {
        let dropped = (self.young.size > self.room)
            .then(|| std::mem::replace(&mut self.old, std::mem::take(&mut self.young)));
        self.old.size -= self.old.entries.remove(&key).map_or(0, |(_, size)| size);
        self.young.size -= self.young.entries.insert(key, (value, size)).map_or(0, |it| it.1);
        self.young.size += size;
        dropped
    }

    /// The bytes that it holds.
    pub fn size(&self) -> usize {
        self.young.size + self.old.size
    }

    /// Returns all that it holds, and starts afresh.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.room))
    }
}

impl<K, V> Default for Generation<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::new(), size: 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_used_outlasts_the_rest() {
        let mut kept = Kept::new(25);
        for key in 0..100 {
            kept.insert(key, key, 10);
            assert_eq!(kept.get(&0), Some(0));
            assert!(kept.size() <= 60);
        }
        assert_eq!((kept.get(&1), kept.get(&99)), (None, Some(99)));
    }

    #[test]
    fn a_value_that_is_replaced_counts_once() {
        let mut kept = Kept::new(5);
        (0..9).for_each(|value| _ = kept.insert((), value, 10));
        assert_eq!((kept.get(&()), kept.size()), (Some(8), 10));
    }
}
