//! Where the flags of a compiler have it look for headers.

use std::path::{Path, PathBuf};

use crate::Disk;

/// In the order in which their directories are searched, and then the others that matter.
const FLAGS: [(&str, Kind); 9] = [
    ("-iquote", Kind::Quoted),
    ("-I", Kind::Plain),
    ("/I", Kind::Plain),
    ("-isystem", Kind::System),
    ("-idirafter", Kind::Last),
    ("--sysroot=", Kind::Root),
    ("--sysroot", Kind::Root),
    ("-isysroot", Kind::Root),
    ("@", Kind::Response),
];

/// How many response files one command may have.  They can name each other.
const MAX_RESPONSES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A directory that serves `#include "…"` alone.
    Quoted,
    Plain,
    System,
    Last,
    /// The directory that stands for `/`.
    Root,
    /// A file with more flags.
    Response,
}

/// The flags of a command that bear on includes.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// Where it is run.
    pub dir: PathBuf,
    pub given: Vec<(Kind, String)>,
}

/// What those come to.
#[derive(Default)]
pub struct Search {
    pub directories: Vec<(Kind, PathBuf)>,
    pub root: Option<PathBuf>,
}

/// The flags in a response file.
struct Response(Vec<(Kind, String)>);

/// The flags that matter among `words`.
pub fn pick(words: impl IntoIterator<Item = String>) -> Vec<(Kind, String)> {
    let (mut words, mut all) = (words.into_iter(), Vec::new());
    while let Some(word) = words.next() {
        let mut flags =
            FLAGS.iter().filter_map(|(flag, kind)| Some((*kind, word.strip_prefix(flag)?)));
        all.extend(match flags.next() {
            Some((kind, "")) => words.next().map(|value| (kind, value)),
            found => found.map(|(kind, value)| (kind, value.into())),
        });
    }
    all
}

/// The words of a command.  What comes before a quote that is not closed still counts.
pub fn split(command: &str) -> Vec<String> {
    let command = if cfg!(windows) { &command.replace('\\', "/") } else { command };
    shlex::Shlex::new(command).collect()
}

impl Flags {
    /// Response files are read now, since they change apart from the database.
    pub fn search(&self, disk: &Disk) -> Search {
        let mut given = self.given.clone();
        for _ in 0..MAX_RESPONSES {
            let Some(at) = given.iter().position(|it| it.0 == Kind::Response) else { break };
            let file = self.dir.join(&given[at].1);
            let more = disk.parsed(&file, |it| Ok(Response(pick(split(it.whole()?)))));
            given.splice(at..=at, more.iter().flat_map(|it| it.0.clone()));
        }
        let join = |dir: &Path, path: &str| Disk::tidy(&dir.join(path));
        let root = given.iter().rfind(|it| it.0 == Kind::Root).map(|it| join(&self.dir, &it.1));
        given.retain(|it| it.0 < Kind::Root);
        given.sort_by_key(|it| it.0);
        let directory = |(kind, path): (Kind, String)| match (path.strip_prefix('='), &root) {
            (Some(rest), Some(root)) => (kind, join(root, rest.trim_start_matches('/'))),
            _ => (kind, join(&self.dir, &path)),
        };
        Search { directories: given.into_iter().map(directory).collect(), root }
    }
}
