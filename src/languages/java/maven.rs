//! POMs, and the artifacts that they lead to: through parents, imports and other artifacts.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use xmlparser::{ElementEnd, Token, Tokenizer};

use super::jars;
use crate::Disk;

/// How many POMs may lead to one another, and how many artifacts a module may have.
const MAX_DEPTH: usize = 16;
const MAX_ARTIFACTS: usize = 2000;

/// The longest value, in bytes.  Properties multiply them.
const MAX_VALUE: usize = 255;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dependency {
    pub group: String,
    pub artifact: String,
    /// Empty if it is not known.
    pub version: String,
    /// `import` for a list of versions.  One that is optional has that for its scope.
    pub scope: String,
}

/// A POM as it is written, or with all that it inherits.
#[derive(Clone, Default)]
pub struct Pom {
    /// Its properties, and its own fields as in `project.parent.version`.
    values: HashMap<String, String>,
    pub dependencies: Vec<Dependency>,
    /// The versions for the dependencies that write none.  The first for an artifact counts.
    pub managed: Vec<Dependency>,
}

/// The POMs of one query, with their properties replaced and their imports read.
#[derive(Default)]
struct Effective(RefCell<HashMap<PathBuf, Option<Rc<Pom>>>>);

/// What `root` depends on, near and far, the nearest first.  In Gradle the highest version wins.
pub fn closure(disk: &Disk, root: &Pom, prefers_highest: bool) -> Vec<Dependency> {
    let mut pending: VecDeque<_> =
        root.dependencies.iter().map(|it| root.versioned(it, false)).collect();
    let (mut all, mut seen) = (Vec::<Dependency>::new(), HashSet::new());
    while let Some(mut next) = pending.pop_front().filter(|_| seen.len() < MAX_ARTIFACTS) {
        let known = all.iter().position(|it| it.is(&next));
        let is_better = |at: usize| {
            let old = &all[at].version;
            (prefers_highest || old.is_empty())
                && crate::version(&next.version) > crate::version(old)
        };
        if !known.is_none_or(is_better)
            || !seen.insert([&next.group, &next.artifact, &next.version].map(String::clone))
        {
            continue;
        }
        let pom = jars::stored(disk, &next, ".pom").and_then(|it| effective(disk, &it, 0));
        let needed = pom.iter().flat_map(|it| &it.dependencies);
        let needed = needed.filter(|it| matches!(&*it.scope, "" | "compile" | "runtime"));
        pending.extend(needed.map(|it| root.versioned(it, true)));
        match known {
            Some(at) => all[at].version = std::mem::take(&mut next.version),
            None => all.push(next),
        }
    }
    all
}

/// The POM in `file` as Maven sees it.
pub fn effective(disk: &Disk, file: &Path, depth: usize) -> Option<Rc<Pom>> {
    let known = disk.once(Effective::default);
    if let Some(pom) = known.0.borrow().get(file) {
        return pom.clone();
    }
    // This ends a cycle.
    known.0.borrow_mut().insert(file.into(), None);
    let mut pom = inherited(disk, file, depth)?;
    let expand = |all: &[Dependency]| all.iter().map(|it| pom.expanded(it)).collect();
    (pom.dependencies, pom.managed) = (expand(&pom.dependencies), expand(&pom.managed));
    pom.import(disk, depth);
    pom.dependencies = pom.dependencies.iter().map(|it| pom.versioned(it, false)).collect();
    let pom = Some(Rc::new(pom));
    known.0.borrow_mut().insert(file.into(), pom.clone());
    pom
}

/// The name of the artifact that the POM in `file` builds.
pub fn artifact(disk: &Disk, file: &Path) -> String {
    written(disk, file).map_or(String::new(), |it| it.artifact().into())
}

fn written(disk: &Disk, file: &Path) -> Option<Arc<Pom>> {
    disk.parsed(file, |it| Pom::parse(it.whole()?))
}

/// The POM in `file`, followed by what its parents write.
fn inherited(disk: &Disk, file: &Path, depth: usize) -> Option<Pom> {
    let mut pom = Pom::clone(&*written(disk, file).filter(|_| depth < MAX_DEPTH)?);
    let [group, artifact, version, path] = ["groupId", "artifactId", "version", "relativePath"]
        .map(|it| pom.value(&format!("project.parent.{it}")).to_owned());
    let near = file.with_file_name("").join(if path.is_empty() { ".." } else { &path });
    let is_parent = |it: &PathBuf| {
        written(disk, it).is_some_and(|it| [&*artifact, ""].contains(&it.artifact()))
    };
    let near = disk.first([near.join("pom.xml"), near]).filter(is_parent);
    let parent = Dependency { group, artifact: artifact.clone(), version, scope: String::new() };
    let file = (!artifact.is_empty()).then(|| near.or_else(|| jars::stored(disk, &parent, ".pom")));
    if let Some(above) = file.flatten().and_then(|it| inherited(disk, &it, depth + 1)) {
        let values = above
            .values
            .into_iter()
            .filter(|it| !it.0.starts_with("project.") || it.0.matches('.').count() > 1);
        values.for_each(|(key, value)| _ = pom.values.entry(key).or_insert(value));
        pom.dependencies.extend(above.dependencies);
        pom.managed.extend(above.managed);
    }
    pom.values.entry("project.groupId".into()).or_insert(parent.group);
    pom.values.entry("project.version".into()).or_insert(parent.version);
    Some(pom)
}

impl Pom {
    fn artifact(&self) -> &str {
        self.value("project.artifactId")
    }

    /// Adds the versions of the lists that it imports.
    pub fn import(&mut self, disk: &Disk, depth: usize) {
        let lists = self.managed.iter().filter(|it| it.scope == "import");
        let lists: Vec<_> = lists
            .filter_map(|it| effective(disk, &jars::stored(disk, it, ".pom")?, depth + 1))
            .collect();
        let more = lists.iter().flat_map(|it| &it.managed).take(8 * MAX_ARTIFACTS);
        self.managed.extend(more.cloned());
    }

    fn value(&self, key: &str) -> &str {
        self.values.get(key).map_or("", |it| it)
    }

    /// `dependency` with its managed version, if it has none or that `overrides` its own.
    fn versioned(&self, dependency: &Dependency, overrides: bool) -> Dependency {
        let may_manage = overrides || dependency.version.is_empty();
        let managed =
            may_manage.then(|| self.managed.iter().find(|it| it.is(dependency))).flatten();
        Dependency { version: managed.unwrap_or(dependency).version.clone(), ..dependency.clone() }
    }

    fn expanded(&self, Dependency { group, artifact, version, scope }: &Dependency) -> Dependency {
        let expand = |text: &String| {
            let mut text = text.clone();
            for _ in 0..MAX_DEPTH {
                let Some((before, rest)) =
                    text.split_once("${").filter(|_| text.len() <= MAX_VALUE)
                else {
                    break;
                };
                let (key, after) = rest.split_once('}').unwrap_or((rest, ""));
                text = [before, self.value(key), after].concat();
            }
            text
        };
        // A range leaves the version open.
        let version = Some(expand(version)).filter(|it| !it.contains(',')).unwrap_or_default();
        let version = version.trim_matches(['[', ']']).into();
        Dependency {
            group: expand(group),
            artifact: expand(artifact),
            version,
            scope: scope.clone(),
        }
    }

    fn parse(text: &str) -> Result<Self> {
        let (mut pom, mut path, mut next) = (Self::default(), Vec::new(), Dependency::default());
        for token in Tokenizer::from(text) {
            match token? {
                Token::ElementStart { local, .. } => path.push(local.as_str()),
                Token::ElementEnd { end: ElementEnd::Open, .. } => {}
                Token::ElementEnd { .. } => {
                    let done =
                        (path.pop() == Some("dependency")).then(|| std::mem::take(&mut next));
                    match path[..] {
                        [_, "dependencies"] => pom.dependencies.extend(done),
                        [_, "dependencyManagement", "dependencies"] => pom.managed.extend(done),
                        _ => {}
                    }
                }
                Token::Text { text } if (1..=MAX_VALUE).contains(&text.trim().len()) => {
                    let value = text.trim().to_owned();
                    match path[..] {
                        [.., "dependency", "groupId"] => next.group = value,
                        [.., "dependency", "artifactId"] => next.artifact = value,
                        [.., "dependency", "version"] => next.version = value,
                        [.., "dependency", "scope"] if next.scope.is_empty() => next.scope = value,
                        [.., "dependency", "optional"] if value == "true" => {
                            next.scope = "optional".into()
                        }
                        [_, "properties", key] => _ = pom.values.insert(key.into(), value),
                        [_, _] | [_, "parent", _] => _ = pom.values.insert(path.join("."), value),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        pom.dependencies.truncate(MAX_ARTIFACTS);
        pom.managed.truncate(2 * MAX_ARTIFACTS);
        Ok(pom)
    }
}

impl Dependency {
    fn is(&self, other: &Self) -> bool {
        self.artifact == other.artifact && self.group == other.group
    }
}
