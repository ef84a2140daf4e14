//! Reads texts for the module.

use std::time::Duration;
use std::{io, process, thread};

use anyhow::{Context, Result};
use crossbeam_channel::{Receiver, unbounded};
use rxref_core::platform::{self, limits, memory};
use rxref_engine::companion::wire;
use rxref_facts::{Depth, Facts};
use rxref_languages::Language;

/// What one file may take.
const MAX_TIME: Duration = Duration::from_secs(5);
const MAX_MEMORY: u64 = 1 << 30;
const MAX_STACK: usize = 64 << 20;

/// A text this long leaves memory that is worth giving back.
const LARGE: usize = 256 << 10;

/// Answers requests until its input ends, as it does with Emacs, however that ends.
pub fn serve() -> Result<()> {
    memory::limit(MAX_MEMORY);
    let (sender, requests) = unbounded();
    let work = move || {
        // Whatever ends the work must end the process, or the module would wait.
        _ = platform::thread::catch(|| answer(requests));
        process::exit(1)
    };
    thread::Builder::new().stack_size(MAX_STACK).spawn(work)?;
    while let Some(frame) = wire::read(io::stdin().lock()) {
        sender.send(frame)?;
    }
    Ok(())
}

fn answer(requests: Receiver<Vec<u8>>) -> Result<()> {
    let mut output = io::stdout().lock();
    wire::write(&mut output, wire::version().as_bytes())?;
    for frame in requests {
        let wire::Request { language, text, is_layout_only } = postcard::from_bytes(&frame)?;
        let language = Language::called(language).context("No language")?;
        let depth = if is_layout_only { Depth::Layout } else { Depth::Uses(&[]) };
        let read = || rxref_readers::read(language, text, depth);
        let facts = limits::within_time(MAX_TIME, || memory::watched(read));
        let facts = facts.context("No grammar")?;
        let facts = if is_layout_only { Facts::from(facts.layout) } else { facts };
        wire::write(&mut output, &postcard::to_stdvec(&facts)?)?;
        drop(facts);
        (text.len() > LARGE).then(platform::release_memory);
    }
    Ok(())
}
