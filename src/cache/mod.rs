//! What requests learn from each other: proven optima and lower bounds, within a byte budget.
//!
//! Keys and plans are opaque bytes here; `linear::memo` and `panels::memo` give them their meaning.
//! No guard of the map outlives the statement that took it, so no caller can deadlock on it.

mod shared;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use dashmap::DashMap;
use parking_lot::Mutex;
pub use shared::{RedisSettings, SharedStore, Topic, Unanswered};

/// The map's slot at its lowest load, the `Arc`'s counters and the allocator's headers.
const BYTES_PER_ENTRY: usize = 176;
/// A sweep frees this part of the budget, so that its cost spreads over many insertions.
const SWEEP_DIVISOR: usize = 8;

/// A proven fact about the pieces that a key describes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub lower_bound: u128,
    /// A plan that costs exactly `lower_bound`.
    pub optimal_plan: Option<Box<[u8]>>,
}

impl Entry {
    /// An optimum, or a bound that nothing can reach.
    fn is_final(&self) -> bool {
        self.optimal_plan.is_some() || self.lower_bound == u128::MAX
    }

    fn to_bytes(&self) -> Vec<u8> {
        [&self.lower_bound.to_le_bytes(), self.optimal_plan.as_deref().unwrap_or_default()].concat()
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (bound, plan) = bytes.split_first_chunk()?;
        let optimal_plan = (!plan.is_empty()).then(|| plan.into());
        Some(Self { lower_bound: u128::from_le_bytes(*bound), optimal_plan }).filter(Self::is_final)
    }

    fn says_more_than(&self, other: &Entry) -> bool {
        (self.optimal_plan.is_some(), self.lower_bound)
            > (other.optimal_plan.is_some(), other.lower_bound)
    }

    fn bytes(&self, key_length: usize) -> usize {
        BYTES_PER_ENTRY + key_length + self.optimal_plan.as_ref().map_or(0, |plan| plan.len())
    }
}

/// How far an entry is worth looking for, or sending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// A remainder inside a search. There are too many to leave the process.
    Process,
    /// A whole job or the tail of its plan, which another request may ask for.
    Service,
}

struct Slot {
    entry: Arc<Entry>,
    /// Spares the entry in the next sweep.
    wanted: AtomicBool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statistics {
    pub entries: usize,
    pub bytes: usize,
    pub byte_budget: usize,
    pub hits: u64,
    pub misses: u64,
    pub evictions: u64,
}

pub struct Cache {
    slots: DashMap<Box<[u8]>, Slot>,
    shared: Option<SharedStore>,
    byte_budget: usize,
    bytes: AtomicUsize,
    sweeping: Mutex<()>,
    hits: AtomicU64,
    misses: AtomicU64,
    evictions: AtomicU64,
}

impl Cache {
    pub fn new(byte_budget: usize) -> Self {
        Self {
            slots: DashMap::new(),
            shared: None,
            byte_budget,
            bytes: AtomicUsize::new(0),
            sweeping: Mutex::new(()),
            hits: AtomicU64::new(0),
            misses: AtomicU64::new(0),
            evictions: AtomicU64::new(0),
        }
    }

    /// Puts `shared` behind the map, for entries whose reach is the whole service.
    pub fn sharing(self, shared: Option<SharedStore>) -> Self {
        Self { shared, ..self }
    }

    fn shared(&self, reach: Reach) -> Option<&SharedStore> {
        self.shared.as_ref().filter(|_| reach == Reach::Service)
    }

    pub fn get(&self, key: &[u8], reach: Reach) -> Option<Arc<Entry>> {
        let found = self.slots.get(key).map(|slot| {
            slot.wanted.store(true, Relaxed);
            Arc::clone(&slot.entry)
        });
        let fetch = || {
            // Whether Redis has no proof or does not say, the search has to find its own.
            let entry = Entry::from_bytes(&self.shared(reach)?.get_proof(key).ok()??)?;
            self.keep_here(key, entry.clone(), reach);
            Some(Arc::new(entry))
        };
        let found = if found.as_ref().is_some_and(|entry| entry.is_final()) {
            found
        } else {
            fetch().or(found)
        };
        if found.is_some() { &self.hits } else { &self.misses }.fetch_add(1, Relaxed);
        found
    }

    /// Keeps `entry` unless the cache already knows as much.
    pub fn put(&self, key: &[u8], entry: Entry, reach: Reach) {
        // Only final facts are shared, so that it does not matter which replica writes last.
        if let Some(shared) = self.shared(reach).filter(|_| entry.is_final()) {
            shared.put_later(Topic::Proof, key, &entry.to_bytes());
        }
        self.keep_here(key, entry, reach);
    }

    fn keep_here(&self, key: &[u8], entry: Entry, reach: Reach) {
        let bytes = entry.bytes(key.len());
        if bytes > self.byte_budget {
            return;
        }
        let slot =
            Slot { entry: Arc::new(entry), wanted: AtomicBool::new(reach == Reach::Service) };
        // The count changes under the shard's lock, so that a sweep never subtracts first.
        match self.slots.entry(key.into()) {
            dashmap::Entry::Vacant(vacant) => {
                self.bytes.fetch_add(bytes, Relaxed);
                vacant.insert(slot);
            }
            dashmap::Entry::Occupied(mut known) => {
                if slot.entry.says_more_than(&known.get().entry) {
                    self.bytes.fetch_add(bytes, Relaxed);
                    self.bytes.fetch_sub(known.insert(slot).entry.bytes(key.len()), Relaxed);
                }
            }
        }
        if self.bytes.load(Relaxed) > self.byte_budget {
            self.sweep();
        }
    }

    /// Second-chance eviction: entries not wanted since the last sweep go first.
    fn sweep(&self) {
        let _only_sweeper = self.sweeping.lock();
        if self.bytes.load(Relaxed) <= self.byte_budget {
            return;
        }
        let target = self.byte_budget - self.byte_budget / SWEEP_DIVISOR;
        while self.bytes.load(Relaxed) > target {
            self.slots.retain(|key, slot| {
                let keep = self.bytes.load(Relaxed) <= target || slot.wanted.swap(false, Relaxed);
                if !keep {
                    self.bytes.fetch_sub(slot.entry.bytes(key.len()), Relaxed);
                    self.evictions.fetch_add(1, Relaxed);
                }
                keep
            });
        }
        // Keys spread evenly but sweeps do not, so emptied shards give their tables back.
        self.slots.shrink_to_fit();
    }

    pub fn clear(&self) {
        self.slots.retain(|key, slot| {
            self.bytes.fetch_sub(slot.entry.bytes(key.len()), Relaxed);
            false
        });
        self.slots.shrink_to_fit();
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            entries: self.slots.len(),
            bytes: self.bytes.load(Relaxed),
            byte_budget: self.byte_budget,
            hits: self.hits.load(Relaxed),
            misses: self.misses.load(Relaxed),
            evictions: self.evictions.load(Relaxed),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bound(lower_bound: u128) -> Entry {
        Entry { lower_bound, optimal_plan: None }
    }

    #[test]
    fn a_weaker_fact_never_replaces_a_stronger_one() {
        let cache = Cache::new(1 << 20);
        let optimum = Entry { lower_bound: 7, optimal_plan: Some([1].into()) };
        for (entry, kept) in [
            (bound(5), bound(5)),
            (bound(4), bound(5)),
            (optimum.clone(), optimum.clone()),
            (bound(7), optimum),
        ] {
            cache.put(b"key", entry, Reach::Process);
            assert_eq!(*cache.get(b"key", Reach::Process).unwrap(), kept);
        }
    }

    #[test]
    fn concurrent_writers_stay_within_the_budget_and_clearing_frees_it_all() {
        let cache = Cache::new(20_000);
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| {
                    for number in 0..5000u32 {
                        cache.put(&number.to_le_bytes(), bound(number.into()), Reach::Process);
                    }
                });
            }
        });
        let statistics = cache.statistics();
        assert!(statistics.bytes <= 20_000 && statistics.evictions > 0, "{statistics:?}");
        assert_eq!(statistics.bytes, statistics.entries * (BYTES_PER_ENTRY + 4));
        cache.clear();
        assert_eq!((cache.statistics().bytes, cache.statistics().entries), (0, 0));
    }
}
