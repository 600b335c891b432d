//! A Redis or Valkey that replicas share.
//!
//! Every question has three answers: the entry, no such entry, and [`Unanswered`]. Callers must not
//! take the third for the second, and each time it is given it is counted.

mod address;
mod format;
mod pool;
mod upkeep;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use redis::{Cmd, FromRedisValue};

use address::Address;
pub use address::RedisSettings;
pub use format::Topic;
use format::{seal, unseal};
use pool::Health;
pub use pool::Unanswered;
use upkeep::{LONGEST_WAIT, Link, PROOF_WAIT};

/// A search would sooner do without a proof than queue behind other calls for it.
const PROOF_QUEUE_WAIT: Duration = Duration::from_millis(5);
/// A replica renews its leases well within this, so they outlive it only briefly.
const LEASE_LIFETIME: Duration = Duration::from_secs(3);
/// The largest entries that are worth sending.
const LARGEST_PROOF_BYTES: usize = 32 << 10;
const LARGEST_BYTES: usize = 16 << 20;
/// Writes that may wait for Redis. A lost proof only costs a later solve, so proofs get a quarter.
const QUEUED_BYTES: usize = 16 << 20;
const QUEUED_PROOF_BYTES: usize = QUEUED_BYTES / 4;
/// A queued command's name, key and bookkeeping.
const BYTES_PER_COMMAND: usize = 512;

#[derive(Clone)]
pub struct SharedStore {
    link: Arc<Link>,
    proof_lifetime: Duration,
    replay_lifetime: Duration,
    /// By topic.
    unanswered: Arc<[AtomicU64; Topic::ALL.len()]>,
}

impl SharedStore {
    /// `None` without a URL. Fails only on settings that can never work: Redis need not be up.
    pub fn open(
        settings: &RedisSettings,
        proof_lifetime: Duration,
        replay_lifetime: Duration,
    ) -> anyhow::Result<Option<Self>> {
        let Some(address) = Address::parse(settings)? else { return Ok(None) };
        let link = Arc::<Link>::default();
        let weak = Arc::downgrade(&link);
        std::thread::Builder::new()
            .name("redis".into())
            .spawn(move || upkeep::keep_up(&weak, address))?;
        Ok(Some(Self { link, proof_lifetime, replay_lifetime, unanswered: Arc::default() }))
    }

    /// Whether Redis answers, and stores what it is sent.
    pub fn is_connected(&self) -> bool {
        matches!(self.link.pool.health(), Health::Good | Health::Slow)
    }

    /// Reads and writes that went unanswered, or were dropped unsent.
    pub fn unanswered(&self, topic: Topic) -> u64 {
        self.unanswered[topic as usize].load(Relaxed)
    }

    /// Waits only as long as a search can afford, and not at all for a Redis that is known to be slow.
    pub fn get_proof(&self, key: &[u8]) -> Result<Option<Vec<u8>>, Unanswered> {
        if !matches!(self.link.pool.health(), Health::Good | Health::Refusing) {
            self.count_unanswered(Topic::Proof);
            return Err(Unanswered::Silent);
        }
        self.get(Topic::Proof, key, PROOF_WAIT)
    }

    pub fn get(
        &self,
        topic: Topic,
        key: &[u8],
        patience: Duration,
    ) -> Result<Option<Vec<u8>>, Unanswered> {
        let sealed: Option<Vec<u8>> =
            self.ask(topic, redis::cmd("GET").arg(topic.redis_key(key)), patience)?;
        Ok(sealed.and_then(|sealed| unseal(key, &sealed)))
    }

    /// Stores `value` unless a sound one is there already, and returns that one.
    pub fn put_first(
        &self,
        topic: Topic,
        key: &[u8],
        value: &[u8],
        patience: Duration,
    ) -> Result<Option<Vec<u8>>, Unanswered> {
        if value.len() > LARGEST_BYTES {
            return Ok(None);
        }
        let earlier: Option<Vec<u8>> =
            self.ask(topic, self.set(topic, key, value).arg("NX").arg("GET"), patience)?;
        let Some(earlier) = earlier else { return Ok(None) };
        let earlier = unseal(key, &earlier);
        if earlier.is_none() {
            self.ask::<()>(topic, &self.set(topic, key, value), patience)?;
        }
        Ok(earlier)
    }

    pub fn remove(&self, topic: Topic, key: &[u8], patience: Duration) -> Result<(), Unanswered> {
        self.ask(topic, redis::cmd("UNLINK").arg(topic.redis_key(key)), patience)
    }

    /// Each `_later` method returns at once, and Redis gets the write as soon as it can take it.
    pub fn put_later(&self, topic: Topic, key: &[u8], value: &[u8]) {
        let bytes = key.len() + value.len();
        if topic != Topic::Proof || bytes <= LARGEST_PROOF_BYTES {
            self.queue(topic, self.set(topic, key, value), bytes);
        }
    }

    pub fn put_first_later(&self, topic: Topic, key: &[u8], value: &[u8]) {
        let mut command = self.set(topic, key, value);
        command.arg("NX");
        self.queue(topic, command, key.len() + value.len());
    }

    pub fn remove_later(&self, topic: Topic, key: &[u8]) {
        let mut command = redis::cmd("UNLINK");
        command.arg(topic.redis_key(key));
        self.queue(topic, command, 0);
    }

    pub fn clear(&self, topic: Topic) -> Result<(), Unanswered> {
        let mut cursor = 0u64;
        loop {
            let mut scan = redis::cmd("SCAN");
            scan.arg(cursor).arg("MATCH").arg(topic.prefix() + "*").arg("COUNT").arg(1000);
            let (next, keys): (u64, Vec<Vec<u8>>) = self.ask(topic, &scan, LONGEST_WAIT)?;
            if !keys.is_empty() {
                self.ask::<()>(topic, redis::cmd("UNLINK").arg(keys), LONGEST_WAIT)?;
            }
            if next == 0 {
                return Ok(());
            }
            cursor = next;
        }
    }

    fn set(&self, topic: Topic, key: &[u8], value: &[u8]) -> Cmd {
        let lifetime = match topic {
            Topic::Proof => self.proof_lifetime,
            Topic::Claim | Topic::Replay => self.replay_lifetime,
            Topic::Lease => LEASE_LIFETIME,
        };
        let mut command = redis::cmd("SET");
        command.arg(topic.redis_key(key)).arg(seal(key, value));
        command.arg("PX").arg((lifetime.as_millis() as u64).max(1));
        command
    }

    fn ask<T: FromRedisValue>(
        &self,
        topic: Topic,
        command: &Cmd,
        patience: Duration,
    ) -> Result<T, Unanswered> {
        let is_for_a_search = topic == Topic::Proof && patience <= PROOF_WAIT;
        let wait = if is_for_a_search { PROOF_QUEUE_WAIT } else { patience };
        let deadline = Instant::now() + patience.min(LONGEST_WAIT);
        let answer = self.link.pool.ask(wait, deadline, |connection| command.query(connection));
        answer.inspect_err(|_| self.count_unanswered(topic))
    }

    fn queue(&self, topic: Topic, command: Cmd, bytes: usize) {
        let most = if topic == Topic::Proof { QUEUED_PROOF_BYTES } else { QUEUED_BYTES };
        if !self.link.queue(command, bytes + BYTES_PER_COMMAND, most) {
            self.count_unanswered(topic);
        }
    }

    fn count_unanswered(&self, topic: Topic) {
        self.unanswered[topic as usize].fetch_add(1, Relaxed);
    }
}
