//! Watching against a stream that misbehaves.  A tree that is read afresh is the oracle.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use proptest::prelude::*;

use super::*;
use crate::files::File;
use crate::platform::fs;
use crate::platform::watch::barrier::{Barrier, Event, Sink, Stream};

const NAMES: [&str; 8] = ["a", "b", "d", "d/a", "d/e", "d/e/a", "f/a", "out/x/a"];

/// What the fake stream does with the event of a change.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Prompt,
    /// It comes just before the next cookie's, after those of later changes.
    Late,
    /// The next cookie overtakes it, while another change comes in time.
    Overtaken,
    /// The stream says that it has lost events.
    Lost,
    /// It names its directory in another case.
    Misspelled,
    /// Nothing comes, cookies included, until a query has given up.
    Stalled,
    Dropped,
}

#[derive(Default)]
struct Fake {
    sink: Option<Sink>,
    late: Vec<Event>,
    overtaken: Vec<Event>,
    is_stalled: bool,
}

struct Handle;

impl Stream for Handle {
    fn settle(&mut self) {}
}

struct Rig {
    _dir: tempfile::TempDir,
    tree: Tree,
    fake: Arc<Mutex<Fake>>,
    /// What was read of each version of a file, as an index keeps it.
    learned: Vec<(Arc<File>, Vec<u8>)>,
}

impl Rig {
    fn new(watch_limit: Option<usize>) -> Self {
        let dir = tempfile::tempdir().unwrap();
        let top = fs::true_directory(&fs::name(dir.path())).unwrap();
        std::fs::create_dir(dir.path().join(".git")).unwrap();
        std::fs::write(dir.path().join(".gitignore"), "out/").unwrap();
        let tree = Tree::new(Spec { top, watch_limit, ..Spec::default() });
        Self { _dir: dir, tree, fake: Arc::default(), learned: Vec::new() }
    }

    fn faked() -> Self {
        let mut rig = Self::new(None);
        let fake = rig.fake.clone();
        rig.tree.start_watcher = Box::new(move |spec| {
            let fake = fake.clone();
            let open = move |_: &_, sink| {
                *fake.lock() = Fake { sink: Some(sink), ..Fake::default() };
                Ok(Box::new(Handle) as Box<dyn Stream>)
            };
            Box::new(Barrier::new(&spec.top, None, Box::new(open)))
        });
        rig.check();
        rig
    }

    fn path(&self, name: &str) -> PathBuf {
        self.tree.spec.absolute(name.as_bytes())
    }

    /// Writes `text` to the file `name`, or without any removes what has that name.
    fn change(&self, name: &str, text: Option<&str>, fate: Fate) {
        let (path, mut events) = (self.path(name), Vec::new());
        let spelled = |name: &str| {
            let (dir, base) = name.split_at(parent(name.as_bytes()).len());
            let dir = if fate == Fate::Misspelled { dir.to_uppercase() } else { dir.into() };
            [&self.tree.spec.top, dir.as_bytes(), base.as_bytes()].concat()
        };
        for (end, _) in name.match_indices('/') {
            let dir = self.path(&name[..end]);
            if !dir.is_dir() {
                _ = std::fs::remove_file(&dir);
                std::fs::create_dir(&dir).unwrap();
                events.push(Event::Replaced(spelled(&name[..end])));
            }
        }
        let make = if text.is_some() && path.is_file() { Event::Written } else { Event::Replaced };
        events.push(make(spelled(name)));
        _ = std::fs::remove_dir_all(&path);
        _ = text.map_or_else(|| std::fs::remove_file(&path), |text| std::fs::write(&path, text));

        let fake = &mut *self.fake.lock();
        let Some(sink) = &fake.sink else { return };
        fake.is_stalled |= fate == Fate::Stalled;
        match fate {
            Fate::Prompt | Fate::Misspelled => events.into_iter().for_each(|it| sink.send(it)),
            Fate::Late | Fate::Stalled => fake.late.extend(events),
            Fate::Overtaken => {
                sink.send(Event::Written(spelled("other")));
                fake.overtaken.extend(events);
            }
            Fate::Lost => sink.send(Event::Lost),
            Fate::Dropped => {}
        }
    }

    /// Runs `work` while the fake stream answers cookies.
    fn streaming<T: Send>(&mut self, work: impl FnOnce(&mut Tree) -> T + Send) -> T {
        let (tree, fake) = (&mut self.tree, &self.fake);
        std::thread::scope(|scope| {
            let work = scope.spawn(|| work(tree));
            while !work.is_finished() {
                let fake = &mut *fake.lock();
                if let Some(sink) = fake.sink.as_ref().filter(|_| !fake.is_stalled)
                    && let Some(cookie) = sink.awaited()
                {
                    fake.late.drain(..).rev().for_each(|event| sink.send(event));
                    sink.send(Event::Replaced(cookie));
                    fake.late.append(&mut fake.overtaken);
                }
                std::thread::yield_now();
            }
            fake.lock().is_stalled = false;
            work.join().unwrap()
        })
    }

    /// Each file's text as the tree has it: only a new version of a file is read again.
    fn contents(&mut self, occasion: Occasion) -> BTreeMap<Vec<u8>, Vec<u8>> {
        let listing = self.streaming(|tree| tree.refresh_on(occasion, &Job::default()).unwrap());
        let text = |file: &Arc<File>| {
            let known = self.learned.iter().find(|(it, _)| Arc::ptr_eq(it, file));
            let mut text = known.map(|(_, text)| text.clone()).unwrap_or_default();
            if known.is_none() {
                listing.read(file, 1 << 20, &mut text, |_, _, _| Ok(true)).ok();
            }
            (file.clone(), text)
        };
        self.learned = listing.files().iter().map(text).collect();
        self.learned.iter().map(|(file, text)| (file.path.to_vec(), text.clone())).collect()
    }

    fn truth(&self) -> BTreeMap<Vec<u8>, Vec<u8>> {
        let spec = Spec { watch_limit: Some(0), ..self.tree.spec.clone() };
        let listing = Tree::new(spec).refresh(&Job::default()).unwrap();
        let read = |file: &File| std::fs::read(fs::path(&listing.absolute(file))).unwrap();
        listing.files().iter().map(|file| (file.path.to_vec(), read(file))).collect()
    }

    #[track_caller]
    fn check(&mut self) {
        assert_eq!(self.contents(Occasion::default()), self.truth());
    }

    /// Writes `name`, and has the tree read it once it is old enough to have a stamp.
    fn learn(&mut self, name: &str) {
        self.change(name, Some("old"), Fate::Prompt);
        while fs::Stamp::of(&self.path(name)) == fs::Stamp::UNSETTLED {
            std::thread::sleep(Duration::from_millis(10));
        }
        self.check();
    }

    fn audit(&mut self) {
        self.streaming(|tree| std::iter::successors(Some(Vec::new()), |it| tree.audit(it)).count());
    }

    fn play(&mut self, rounds: &[Vec<Step>]) {
        for round in rounds {
            round.iter().for_each(|(name, text, fate)| self.change(name, *text, *fate));
            self.check();
        }
    }
}

type Step = (&'static str, Option<&'static str>, Fate);

fn rounds() -> impl Strategy<Value = Vec<Vec<Step>>> {
    use Fate::*;
    let names = prop::sample::select([&NAMES[..], &["d/.gitignore"]].concat());
    let texts = prop::sample::select(&[None, Some("a"), Some("e"), Some("x")]);
    let fates = prop::sample::select(&[Prompt, Prompt, Late, Late, Overtaken, Lost, Misspelled]);
    prop::collection::vec(prop::collection::vec((names, texts, fates), 0..4), 1..12)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, ..<_>::default() })]

    #[test]
    fn a_stream_that_delays_reorders_and_loses_leaves_nothing_stale(rounds in rounds()) {
        Rig::faked().play(&rounds);
    }

    #[test]
    fn the_watcher_of_this_system_leaves_nothing_stale(rounds in rounds()) {
        Rig::new(None).play(&rounds);
    }

    #[test]
    fn polling_leaves_nothing_stale(rounds in rounds()) {
        Rig::new(Some(0)).play(&rounds);
    }
}

#[test]
fn the_watcher_of_this_system_watches_and_leaves_no_cookie() {
    let mut rig = Rig::new(None);
    rig.check();
    rig.learn("d/a");
    assert_eq!(rig.tree.watched(), (2, 2));
    assert_eq!(rig.path(".git").read_dir().unwrap().count(), 0);
    // A busy machine can make a cookie late, but not every one.
    assert!((0..100).any(|_| (rig.check(), rig.tree.why_polled()).1.is_none()));
}

#[test]
fn a_stalled_stream_is_polled_until_it_has_caught_up() {
    let mut rig = Rig::faked();
    rig.learn("d/a");
    rig.change("d/a", Some("new"), Fate::Stalled);
    rig.check();
    assert_eq!(rig.tree.why_polled(), Some("the cookie did not come back"));
    let sink = rig.fake.lock().sink.clone().unwrap();
    sink.send(Event::Replaced(sink.awaited().unwrap()));
    assert_eq!(rig.tree.why_polled(), None);
}

#[test]
fn a_burst_is_polled() {
    let mut rig = Rig::faked();
    rig.learn("a");
    let sink = rig.fake.lock().sink.clone().unwrap();
    (0..30_000).for_each(|n| sink.send(Event::Written(fs::name(&rig.path(&format!("out/{n}"))))));
    rig.change("a", Some("new"), Fate::Prompt);
    rig.check();
}

#[test]
fn a_tree_is_polled_while_it_has_no_place_for_a_cookie() {
    let mut rig = Rig::faked();
    rig.learn("a");
    std::fs::remove_dir(rig.path(".git")).unwrap();
    rig.check();
    rig.change("a", Some("new"), Fate::Dropped);
    rig.check();
    assert_eq!(rig.tree.watched(), (0, 1));
    std::fs::create_dir(rig.path(".hg")).unwrap();
    rig.check();
    assert_eq!(rig.tree.watched(), (1, 1));
}

#[test]
fn a_visited_file_is_fresh_though_its_event_is_dropped() {
    let mut rig = Rig::faked();
    rig.learn("d/a");
    for name in ["d/a", "b"] {
        rig.change(name, Some("new"), Fate::Dropped);
        let visited = &[&fs::name(&rig.path(name))[..]];
        assert_eq!(rig.contents(Occasion { visited, prompt: None }), rig.truth());
    }
}

#[test]
fn an_audit_ends_watching_only_for_a_change_that_was_not_reported() {
    let mut rig = Rig::faked();
    rig.learn("d/a");
    rig.change("d/a", Some("new"), Fate::Late);
    rig.audit();
    rig.learn("d/a");
    assert_eq!(rig.tree.watched(), (2, 2));
    rig.change("d/a", Some("new"), Fate::Dropped);
    rig.audit();
    rig.check();
    assert_eq!(rig.tree.watched(), (0, 2));
    assert_eq!(rig.tree.why_polled(), Some("the system did not report a change in ./d/"));
}

#[test]
fn a_prompt_polls_once() {
    let mut rig = Rig::new(Some(0));
    let at = |prompt| Occasion { prompt: Some(prompt), visited: &[] };
    let before = rig.contents(at(1));
    rig.change("a", Some("new"), Fate::Dropped);
    assert_eq!(rig.contents(at(1)), before);
    assert_eq!(rig.contents(at(2)), rig.truth());
    rig.change("b", Some("new"), Fate::Dropped);
    rig.check();
}

#[test]
fn a_rename_over_a_file_of_equal_size_and_time_is_seen() {
    let mut rig = Rig::new(Some(0));
    for (name, text) in [("a", "one"), ("b", "two")] {
        rig.change(name, Some(text), Fate::Dropped);
        let file = std::fs::File::options().write(true).open(rig.path(name)).unwrap();
        file.set_modified(std::time::UNIX_EPOCH + Duration::from_secs(1 << 30)).unwrap();
    }
    rig.learn("d");
    std::fs::rename(rig.path("b"), rig.path("a")).unwrap();
    rig.check();
}
