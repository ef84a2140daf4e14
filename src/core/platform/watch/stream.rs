//! The events of a whole tree, from FSEvents, Windows or inotify.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use notify::event::ModifyKind;
use notify::{Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::barrier::{Event, Sink, Stream};
use crate::platform::fs;

pub fn open(top: &Path, sink: Sink) -> Result<Box<dyn Stream>> {
    let forward = move |event: notify::Result<notify::Event>| match event {
        Ok(event) if !event.need_rescan() => {
            let is_written =
                matches!(event.kind, EventKind::Modify(ModifyKind::Any | ModifyKind::Data(_)));
            let make = if is_written { Event::Written } else { Event::Replaced };
            event.paths.iter().for_each(|path| sink.send(make(fs::name(path))));
        }
        _ => sink.send(Event::Lost),
    };
    let config = Config::default()
        .with_follow_symlinks(false)
        .with_event_kinds(EventKindMask::CORE)
        .with_fsevent_latency(Duration::ZERO);
    let mut watcher = RecommendedWatcher::new(forward, config)?;
    watcher.watch(top, RecursiveMode::Recursive)?;
    Ok(Box::new(watcher))
}

impl Stream for RecommendedWatcher {
    fn settle(&mut self) {
        // On Linux a new directory is watched only after its event.  This waits for that thread.
        if cfg!(target_os = "linux") {
            _ = self.configure(Config::default());
        }
    }
}
