//! A value made from files, and made again when they change.
//!
//! The files' contents are compared, not their times, because Kubernetes replaces a mounted secret by
//! swapping a link. If the new files are not usable, the last good value stays.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::Duration;

use anyhow::Result;
use parking_lot::RwLock;

const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// How many of a server's values are older than their files. Clones share the count.
#[derive(Clone, Default)]
pub struct StaleCount(Arc<AtomicUsize>);

impl StaleCount {
    pub fn get(&self) -> usize {
        self.0.load(Relaxed)
    }
}

pub struct Reloaded<T>(Arc<RwLock<Arc<T>>>);

impl<T: Send + Sync + 'static> Reloaded<T> {
    /// `load` reads `files`. It must succeed the first time.
    pub fn watch(
        what: &'static str,
        files: Vec<PathBuf>,
        stale: &StaleCount,
        load: impl Fn() -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        // A pipe, such as /dev/stdin, can be read only once.
        let files: Vec<_> = files.into_iter().filter(|file| file.is_file()).collect();
        let seen = contents(&files);
        let current = Arc::new(RwLock::new(Arc::new(load()?)));
        let watcher =
            Watcher { what, files, seen, current: Arc::downgrade(&current), stale: stale.clone() };
        std::thread::Builder::new().name("reload".into()).spawn(move || watcher.run(load))?;
        Ok(Self(current))
    }

    pub fn get(&self) -> Arc<T> {
        Arc::clone(&self.0.read())
    }
}

fn contents(files: &[PathBuf]) -> Vec<Option<Vec<u8>>> {
    files.iter().map(|file| std::fs::read(file).ok()).collect()
}

struct Watcher<T> {
    what: &'static str,
    files: Vec<PathBuf>,
    seen: Vec<Option<Vec<u8>>>,
    current: Weak<RwLock<Arc<T>>>,
    stale: StaleCount,
}

impl<T> Watcher<T> {
    fn run(mut self, load: impl Fn() -> Result<T>) {
        let mut is_stale = false;
        loop {
            std::thread::sleep(POLL_INTERVAL);
            let (Some(current), now) = (self.current.upgrade(), contents(&self.files)) else {
                return;
            };
            if now == self.seen {
                continue;
            }
            self.seen = now;
            let loaded = load().map(|value| *current.write() = Arc::new(value));
            match &loaded {
                Ok(()) => tracing::info!(what = self.what, "read again"),
                Err(error) => tracing::warn!(
                    what = self.what,
                    error = format!("{error:#}"),
                    "the changed files are not usable, so the old ones stay"
                ),
            }
            match (std::mem::replace(&mut is_stale, loaded.is_err()), is_stale) {
                (false, true) => _ = self.stale.0.fetch_add(1, Relaxed),
                (true, false) => _ = self.stale.0.fetch_sub(1, Relaxed),
                _ => {}
            }
        }
    }
}
