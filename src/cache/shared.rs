//! A Redis or Valkey that replicas share, used only as far as it answers promptly.
//!
//! No caller ever connects, and none waits long: a background thread makes the connections and the
//! writes, and any failure sets Redis aside for a while. docs/cache.md gives the stored format.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use redis::{Client, Cmd, Connection, RedisResult};
use sha2::{Digest, Sha256};

/// Part of every key and value. A new layout takes a new number, and reads the old ones too.
const FORMAT: u8 = 1;
/// The longest that a solve waits for Redis to say anything.
const READ_TIMEOUT: Duration = Duration::from_millis(50);
const BACKGROUND_TIMEOUT: Duration = Duration::from_secs(2);
const REST_AFTER_FAILURE: Duration = Duration::from_secs(1);
const UPKEEP_INTERVAL: Duration = Duration::from_millis(100);
const READERS: usize = 8;
/// Writes that may wait, and the largest that is worth sending. The rest are dropped.
const QUEUED_WRITES: usize = 2048;
const LARGEST_QUEUED_BYTES: usize = 32 << 10;
const LARGEST_BYTES: usize = 16 << 20;

/// What a key is for. Each shelf has its own names and its own expiry.
#[derive(Clone, Copy, Debug)]
pub enum Shelf {
    Proofs,
    /// Which request a `request_id` stands for.
    Claims,
    Replays,
}

impl Shelf {
    fn prefix(self) -> String {
        let name = match self {
            Self::Proofs => "proof",
            Self::Claims => "claim",
            Self::Replays => "replay",
        };
        format!("kidori:{FORMAT}:{name}:")
    }

    fn name_of(self, key: &[u8]) -> String {
        Sha256::digest(key).iter().fold(self.prefix(), |name, byte| name + &format!("{byte:02x}"))
    }
}

#[derive(Clone)]
pub struct SharedStore {
    link: Arc<Link>,
    writes: SyncSender<Cmd>,
}

struct Link {
    client: Client,
    proof_lifetime: Duration,
    replay_lifetime: Duration,
    state: Mutex<LinkState>,
}

#[derive(Default)]
struct LinkState {
    idle: Vec<Connection>,
    lent: usize,
    resting_until: Option<Instant>,
}

impl SharedStore {
    /// Fails only on a malformed URL: Redis need not be up.
    pub fn open(
        url: &str,
        proof_lifetime: Duration,
        replay_lifetime: Duration,
    ) -> anyhow::Result<Self> {
        let client = Client::open(url)?;
        let link =
            Arc::new(Link { client, proof_lifetime, replay_lifetime, state: Mutex::default() });
        let (writes, queue) = sync_channel(QUEUED_WRITES);
        let weak = Arc::downgrade(&link);
        std::thread::Builder::new().name("redis".into()).spawn(move || keep_up(&weak, &queue))?;
        Ok(Self { link, writes })
    }

    pub fn is_connected(&self) -> bool {
        let state = self.link.state.lock();
        state.resting_until.is_none() && state.idle.len() + state.lent > 0
    }

    pub fn get(&self, shelf: Shelf, key: &[u8]) -> Option<Vec<u8>> {
        unseal(key, &self.link.ask(redis::cmd("GET").arg(shelf.name_of(key)))?)
    }

    pub fn put_later(&self, shelf: Shelf, key: &[u8], value: &[u8]) {
        if key.len() + value.len() <= LARGEST_QUEUED_BYTES {
            // A full queue means that Redis is behind, and a lost write only costs a later solve.
            let _ = self.writes.try_send(self.set(shelf, key, value));
        }
    }

    /// Stores `value` unless a sound one is there already, and returns that one.
    pub fn put_first(&self, shelf: Shelf, key: &[u8], value: &[u8]) -> Option<Vec<u8>> {
        if value.len() > LARGEST_BYTES {
            return None;
        }
        let earlier =
            unseal(key, &self.link.ask(self.set(shelf, key, value).arg("NX").arg("GET"))?);
        if earlier.is_none() {
            self.link.ask(self.set(shelf, key, value).arg("GET"));
        }
        earlier
    }

    fn set(&self, shelf: Shelf, key: &[u8], value: &[u8]) -> Cmd {
        let lifetime = match shelf {
            Shelf::Proofs => self.link.proof_lifetime,
            Shelf::Claims | Shelf::Replays => self.link.replay_lifetime,
        };
        let mut command = redis::cmd("SET");
        command
            .arg(shelf.name_of(key))
            .arg(seal(key, value))
            .arg("PX")
            .arg((lifetime.as_millis() as u64).max(1));
        command
    }

    /// For operators: this waits for Redis, on a connection of its own.
    pub fn clear(&self, shelf: Shelf) -> RedisResult<()> {
        let (mut connection, mut cursor) = (self.link.connect(BACKGROUND_TIMEOUT)?, 0u64);
        loop {
            let mut scan = redis::cmd("SCAN");
            scan.arg(cursor).arg("MATCH").arg(shelf.prefix() + "*").arg("COUNT").arg(1000);
            let (next, names): (u64, Vec<Vec<u8>>) = scan.query(&mut connection)?;
            if !names.is_empty() {
                redis::cmd("UNLINK").arg(names).exec(&mut connection)?;
            }
            if next == 0 {
                return Ok(());
            }
            cursor = next;
        }
    }
}

impl Link {
    fn connect(&self, timeout: Duration) -> RedisResult<Connection> {
        let connection = self.client.get_connection_with_timeout(BACKGROUND_TIMEOUT)?;
        connection.set_read_timeout(Some(timeout))?;
        connection.set_write_timeout(Some(timeout))?;
        Ok(connection)
    }

    /// The string that `command` returns, if there is one and Redis is quick about it.
    fn ask(&self, command: &Cmd) -> Option<Vec<u8>> {
        let mut connection = {
            let mut state = self.state.lock();
            state.idle.pop().inspect(|_| state.lent += 1)?
        };
        let answer = command.query::<Option<Vec<u8>>>(&mut connection);
        let mut state = self.state.lock();
        state.lent -= 1;
        match &answer {
            Ok(_) if state.resting_until.is_none() => state.idle.push(connection),
            Ok(_) => {}
            Err(error) => state.rest(error),
        }
        answer.ok().flatten()
    }

    /// Makes the missing connections, and sends `commands`.
    fn serve(&self, writer: &mut Option<Connection>, commands: Vec<Cmd>) -> RedisResult<()> {
        let connection = match writer {
            Some(connection) => connection,
            None => writer.insert(self.connect(BACKGROUND_TIMEOUT)?),
        };
        let mut pipeline = redis::pipe();
        commands.into_iter().for_each(|command| _ = pipeline.add_command(command));
        // The ping notices a restart before a solve does.
        pipeline.cmd("PING").exec(connection)?;
        while self.state.lock().connections() < READERS {
            let reader = self.connect(READ_TIMEOUT)?;
            let mut state = self.state.lock();
            state.idle.push(reader);
            if state.resting_until.take().is_some() {
                tracing::info!("Redis answers again");
            }
        }
        Ok(())
    }
}

impl LinkState {
    fn connections(&self) -> usize {
        self.idle.len() + self.lent
    }

    fn rest(&mut self, error: &redis::RedisError) {
        self.idle.clear();
        if self.resting_until.replace(Instant::now() + REST_AFTER_FAILURE).is_none() {
            tracing::warn!(error = ?error.to_string(), "going on without Redis");
        }
    }
}

fn keep_up(link: &Weak<Link>, queue: &Receiver<Cmd>) {
    let (mut writer, mut commands) = (None, Vec::new());
    while let Some(link) = link.upgrade() {
        let resting = link.state.lock().resting_until.is_some_and(|until| Instant::now() < until);
        if !resting && let Err(error) = link.serve(&mut writer, commands) {
            writer = None;
            link.state.lock().rest(&error);
        }
        commands = match queue.recv_timeout(UPKEEP_INTERVAL) {
            Ok(first) => [first].into_iter().chain(queue.try_iter().take(QUEUED_WRITES)).collect(),
            Err(RecvTimeoutError::Timeout) => Vec::new(),
            Err(RecvTimeoutError::Disconnected) => return,
        };
    }
}

/// The format, the whole key and the value, then a checksum of them all.
fn seal(key: &[u8], value: &[u8]) -> Vec<u8> {
    let mut sealed = [&[FORMAT][..], &(key.len() as u32).to_le_bytes(), key, value].concat();
    sealed.extend(Sha256::digest(&sealed));
    sealed
}

fn unseal(key: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
    let (content, checksum) = sealed.split_last_chunk::<32>()?;
    let value = content
        .strip_prefix(&[FORMAT])?
        .strip_prefix(&(key.len() as u32).to_le_bytes())?
        .strip_prefix(key)?;
    (Sha256::digest(content)[..] == checksum[..]).then(|| value.to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_intact_value_under_its_own_key_opens() {
        let sealed = seal(b"key", b"value");
        assert_eq!(unseal(b"key", &sealed).as_deref(), Some(&b"value"[..]));
        assert_eq!(unseal(b"ke", &sealed), None);
        for index in 0..sealed.len() {
            let mut damaged = sealed.clone();
            damaged[index] ^= 1;
            assert_eq!((unseal(b"key", &damaged), unseal(b"key", &sealed[..index])), (None, None));
        }
    }
}
