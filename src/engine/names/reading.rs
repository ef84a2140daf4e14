//! Has a text read by its language's reader, and keeps the latest facts.
//!
//! They are kept by a hash of the text, so they cannot be stale.

use std::sync::{Arc, LazyLock};

use anyhow::Result;
use parking_lot::Mutex;
use rxref_core::kept::Kept;
use rxref_facts::{Depth, Facts, allowance};
use rxref_languages::{Language, Reader, keywords};
use xxhash_rust::xxh3::xxh3_128;

use super::Finder;
use crate::companion::{self, Outcome};
use crate::search::Document;

/// A scanner's time and memory grow with its text, so a larger file is left to keywords.
const MAX_SCANNED: usize = 32 << 20;

/// The bytes of facts in each of the two generations that are kept.
const GENERATION: usize = 48 << 20;

/// By the name of the language, the hash, and the ends of the one name that a scanner was asked for.
type Key = (&'static str, u128, (usize, usize));

static KEPT: LazyLock<Mutex<Kept<Key, Arc<Facts>>>> =
    LazyLock::new(|| Mutex::new(Kept::new(GENERATION)));

pub fn forget_facts() {
    let kept = KEPT.lock().take();
    drop(kept);
}

impl Finder<'_> {
    /// The facts of `text`, which is that of the file `name`, unless its reader fails.
    pub fn facts(
        &self,
        language: &'static Language,
        name: &[u8],
        text: &str,
        depth: Depth,
    ) -> Result<Option<Arc<Facts>>> {
        Ok(self.read(language, name, text, depth)?.ok())
    }

    /// Facts that have the layout of `document`.
    pub fn layout(&self, document: &Document) -> Result<Arc<Facts>> {
        Ok(self.lasting_layout(document)?.0)
    }

    /// The same, and whether they would be the same if the companion program were there.
    pub(super) fn lasting_layout(&self, document: &Document) -> Result<(Arc<Facts>, bool)> {
        let Document { name, text, .. } = document;
        let language = self.language(document)?.filter(|it| !matches!(it.reader, Reader::Keywords));
        let (mode, is_lasting) = match language.map(|it| self.read(it, name, text, Depth::Layout)) {
            Some(outcome) => match outcome? {
                Ok(facts) => return Ok((facts, true)),
                Err(is_lasting) => ("", is_lasting),
            },
            None => (&*document.syntax()?.mode, true),
        };
        Ok((Arc::new(keywords::layout(name, text, mode, self)?.into()), is_lasting))
    }

    /// The inner error is true if the text is at fault.
    fn read(
        &self,
        language: &'static Language,
        name: &[u8],
        text: &str,
        depth: Depth,
    ) -> Result<Result<Arc<Facts>, bool>> {
        let is_scanner = matches!(language.reader, Reader::Scanner(_));
        // A scanner may read no more than it is asked for, and a grammar's tree is read whole.
        let asked = match depth {
            Depth::Uses([name]) if is_scanner => Some((name.start, name.end)),
            _ => (!is_scanner || depth == Depth::Uses(&[])).then_some((0, 0)),
        };
        let key = asked.map(|it| (language.name, xxh3_128(text.as_bytes()), it));
        if let Some(facts) = key.and_then(|key| KEPT.lock().get(&key)) {
            return Ok(Ok(facts));
        }
        let facts = Arc::new(match language.reader {
            Reader::Scanner(scan)
                if text.len() <= MAX_SCANNED
                    && let Some(facts) = allowance::within(text, depth, || scan(text, depth)) =>
            {
                facts
            }
            Reader::Scanner(_) | Reader::Keywords => return Ok(Err(true)),
            Reader::Grammar => {
                match companion::parse(
                    language,
                    name,
                    text,
                    depth == Depth::Layout,
                    self.search.job,
                )? {
                    Outcome::Read(facts) => *facts,
                    Outcome::Refused => return Ok(Err(true)),
                    Outcome::Absent => return Ok(Err(false)),
                }
            }
        });
        if let Some(key) = key.filter(|_| depth != Depth::Layout) {
            let dropped = KEPT.lock().insert(key, facts.clone(), facts.size());
            drop(dropped);
        }
        Ok(Ok(facts))
    }
}
