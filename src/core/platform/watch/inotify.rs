//! Directory watches through one inotify instance, which is read only on demand.
//!
//! The kernel queues an event before the change returns to its maker, so
//! draining the queue at the start of a query misses nothing, and needs no thread.

use std::collections::{HashMap, HashSet};
use std::os::unix::ffi::OsStrExt;
use std::sync::{Arc, LazyLock};
use std::{io, mem};

use inotify::{EventMask, Inotify, WatchDescriptor, WatchMask};
use parking_lot::Mutex;

use super::{Changes, MAX_CHANGES, Watch, Watcher};
use crate::platform::{fs, volume};

/// Half of the user's watches: other programs need some too.
static DEFAULT_LIMIT: LazyLock<usize> = LazyLock::new(|| {
    let limit =
        std::fs::read_to_string("/proc/sys/fs/inotify/max_user_watches").unwrap_or_default();
    limit.trim().parse().unwrap_or(8192) / 2
});

/// Present while any directory is watched.
static KERNEL: Mutex<Option<Kernel>> = Mutex::new(None);

struct Kernel {
    inotify: Inotify,
    /// Trees can overlap, so one directory may have several listeners.
    listeners: HashMap<WatchDescriptor, Vec<Arc<Listener>>>,
}

struct Listener {
    label: Vec<u8>,
    inbox: Arc<Inbox>,
}

/// The names that changed; `None` if events were lost.
type Inbox = Mutex<Option<HashSet<Vec<u8>>>>;

/// Collects the changes in a set of directories.
pub struct Directories {
    top: Vec<u8>,
    inbox: Arc<Inbox>,
    limit: usize,
}

/// Watches one directory until it is dropped.
struct Subscription {
    descriptor: WatchDescriptor,
    listener: Arc<Listener>,
}

impl Directories {
    /// A watcher that adds no watch once the process has `limit` of them.
    pub fn new(top: &[u8], limit: Option<usize>) -> Self {
        let inbox = Arc::new(Mutex::new(Some(HashSet::new())));
        Self { top: top.to_vec(), inbox, limit: limit.unwrap_or(*DEFAULT_LIMIT) }
    }
}

impl Watcher for Directories {
    fn watch(&self, label: &[u8]) -> Option<Watch> {
        let dir = fs::path(&[&self.top, label].concat());
        if !volume::is_local(&dir) {
            return None;
        }
        let mut guard = KERNEL.lock();
        if guard.is_none() {
            *guard = Some(Kernel { inotify: Inotify::init().ok()?, listeners: HashMap::new() });
        }
        let kernel = guard.as_mut().filter(|kernel| kernel.listeners.len() < self.limit)?;
        let changes = WatchMask::ALL_EVENTS
            - (WatchMask::ACCESS | WatchMask::OPEN | WatchMask::CLOSE_NOWRITE);
        let mask = changes | WatchMask::ONLYDIR | WatchMask::DONT_FOLLOW | WatchMask::EXCL_UNLINK;
        let descriptor = kernel.inotify.watches().add(dir, mask).ok()?;
        let listener = Arc::new(Listener { label: label.to_vec(), inbox: self.inbox.clone() });
        kernel.listeners.entry(descriptor.clone()).or_default().push(listener.clone());
        Some(Box::new(Subscription { descriptor, listener }))
    }

    fn changes(&mut self) -> Changes {
        if let Some(kernel) = KERNEL.lock().as_mut()
            && kernel.drain().is_err()
        {
            kernel.listeners.values().flatten().for_each(|to| *to.inbox.lock() = None);
        }
        self.inbox.lock().replace(HashSet::new()).map_or(Changes::Reset, Changes::Only)
    }
}

impl Kernel {
    /// Moves queued events to their inboxes.  Fails if some were lost.
    fn drain(&mut self) -> io::Result<()> {
        let mut buffer = vec![0; 64 * 1024];
        let mut outcome = Ok(());
        // The bound keeps a tireless writer from holding a query here.
        for _ in 0..256 {
            let events = match self.inotify.read_events(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return outcome,
                events => events?,
            };
            for event in events {
                if event.mask.contains(EventMask::Q_OVERFLOW) {
                    outcome = Err(io::ErrorKind::Other.into());
                }
                let name = event.name.map_or(&[][..], OsStrExt::as_bytes);
                let is_subdir = event.mask.contains(EventMask::ISDIR) && !name.is_empty();
                for listener in self.listeners.get(&event.wd).into_iter().flatten() {
                    listener.note(name, is_subdir);
                }
            }
        }
        Err(io::ErrorKind::Other.into())
    }
}

impl Listener {
    fn note(&self, name: &[u8], is_dir: bool) {
        let mut inbox = self.inbox.lock();
        inbox.take_if(|names| names.len() >= MAX_CHANGES);
        if let Some(names) = inbox.as_mut() {
            names.insert([&self.label[..], name, if is_dir { b"/" } else { b"" }].concat());
        }
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        let mut guard = KERNEL.lock();
        let Some(kernel) = guard.as_mut() else { return };
        let Some(listeners) = kernel.listeners.get_mut(&self.descriptor) else { return };
        listeners.retain(|listener| !Arc::ptr_eq(listener, &self.listener));
        if listeners.is_empty() {
            kernel.listeners.remove(&self.descriptor);
            // This fails if the directory is gone, and the watch with it.
            let _ = kernel.inotify.watches().remove(self.descriptor.clone());
        }
        if kernel.listeners.is_empty() {
            mem::take(&mut *guard);
        }
    }
}
