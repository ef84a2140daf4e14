//! Tells whether a directory is as it was read, without applying any rule again.

use super::Spec;
use super::dir::{Census, Dir, Entry};
use crate::platform::fs::Stamp;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Same,
    /// Something in it was read too soon after a change to have a stamp.
    Unsure,
    Changed,
}

impl Dir {
    /// Compares it with the directory `path` on disk.  Its repository is not looked at.
    pub fn poll(&self, path: &[u8], spec: &Spec) -> Verdict {
        let Some(known) = self.census else { return Verdict::Unsure };
        let Ok(entries) = spec.absolute(path).read_dir() else { return Verdict::Changed };
        let (mut census, mut verdict, mut file) = (Census::default(), Verdict::Same, path.to_vec());
        for entry in entries {
            let Ok(entry) = entry else { return Verdict::Unsure };
            let (name, Ok(kind)) = (entry.file_name(), entry.file_type()) else { continue };
            census.count(&name, kind);
            file.truncate(path.len());
            file.extend_from_slice(name.as_encoded_bytes());
            let listed = self.position(&file).and_then(|at| match &self.entries[at] {
                Entry::File(file) => file.stamp.get().copied(),
                Entry::Dir(_) => None,
            });
            let rules = self.gitignore_stamp.filter(|_| name == ".gitignore");
            for stamp in listed.into_iter().chain(rules) {
                if stamp == Stamp::UNSETTLED {
                    verdict = Verdict::Unsure;
                } else if stamp != Stamp::of_entry(&entry) {
                    return Verdict::Changed;
                }
            }
        }
        if census == known { verdict } else { Verdict::Changed }
    }
}
