//! Which files a search must read, and which parts of them.

use std::ops::Range;

use anyhow::Result;
use rxref_core::files::File;
use rxref_core::index::{Probe, Selected, Span};

use super::{Search, Source};

/// A file that the index cannot rule out.
#[derive(Clone)]
pub struct Candidate<'a> {
    pub source: &'a Source,
    pub file: &'a File,
    /// The lines that can match.  If there are none, the whole file is read.
    pub(super) spans: Vec<Span>,
}

impl<'a> Candidate<'a> {
    pub fn whole(source: &'a Source, file: &'a File) -> Self {
        Self { source, file, spans: Vec::new() }
    }
}

impl Search<'_> {
    /// The files that the index cannot rule out, in the order of the roots and then of names.
    pub fn candidates(&self, probe: &Probe) -> Result<Vec<(&Source, &File)>> {
        Ok(self.shortlist(probe)?.into_iter().map(|it| (it.source, it.file)).collect())
    }

    /// The same, each with the lines of it that can match.
    pub fn shortlist(&self, probe: &Probe) -> Result<Vec<Candidate<'_>>> {
        let mut candidates = Vec::new();
        for source in &self.sources {
            candidates.extend(self.shortlist_of(source, 0..source.listing.files().len(), probe)?);
        }
        Ok(candidates)
    }

    /// The same among the files at `positions` in `source`.
    pub(super) fn shortlist_of<'a>(
        &self,
        source: &'a Source,
        positions: Range<usize>,
        probe: &Probe,
    ) -> Result<Vec<Candidate<'a>>> {
        let Some(index) = &source.index else {
            let files = source.listing.files()[positions].iter();
            return Ok(files.map(|file| Candidate::whole(source, file)).collect());
        };
        let part = source.listing.slice(positions);
        let joins = |file: &File, may_choose| self.joins_underscores(source, file, may_choose);
        let mut selected = index.select(&part, probe, joins, self.job)?;
        // The index knows nothing of a buffer's text.
        let modified = self.buffers.iter().filter(|(_, buffer)| buffer.is_modified);
        let modified =
            modified.filter_map(|(name, _)| part.find(name).and(source.listing.find(name)));
        selected.extend(modified.map(|file| Selected { file, spans: Vec::new() }));
        selected.sort_by(|a, b| a.file.path.cmp(&b.file.path));
        selected.dedup_by(|a, b| std::ptr::eq(a.file, b.file));
        let candidate = |Selected { file, spans }| Candidate { source, file, spans };
        Ok(selected.into_iter().map(candidate).collect())
    }

    /// Whether `_` is sure to be part of a symbol in `file`.
    fn joins_underscores(&self, source: &Source, file: &File, may_choose: bool) -> Result<bool> {
        let modes = &self.scope.modes;
        if !self.buffers.is_empty()
            && let Some(buffer) = self.buffers.get(&*source.listing.absolute(file))
        {
            return Ok(modes.named(&buffer.mode, self.editor)?.joins_underscores());
        }
        let rule = self.rule(source, file);
        Ok(!may_choose
            && (modes.joins_underscores(rule)
                || modes.syntax(rule, "", self.editor)?.joins_underscores()))
    }
}
