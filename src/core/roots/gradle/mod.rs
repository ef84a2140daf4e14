//! Gradle, in Groovy or Kotlin: other projects and builds, and the files among dependencies.

mod script;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use self::script::parse;
use self::script::{Script, Tree};
use super::walk::Walk;
use super::{Kind, is_archive, parent};

pub(super) fn read(walk: &mut Walk, start: &Path) {
    let mut builds = vec![parent(start).to_path_buf()];
    let mut seen = HashSet::new();
    // Many builds can lie under one settings script.
    let mut scripts: HashMap<PathBuf, Rc<Script>> = HashMap::new();
    while let Some(dir) = builds.pop() {
        if !seen.insert(dir.clone()) {
            continue;
        }
        let file = dir.ancestors().find_map(|dir| script_in(walk, dir, "settings"));
        let settings = file.as_ref().map_or_else(Rc::default, |file| {
            let parse = || walk.parse(file, parse).unwrap_or_default().into();
            scripts.entry(file.clone()).or_insert_with(parse).clone()
        });
        let build = Build { top: file.as_deref().map_or(&*dir, parent), settings: &settings };
        let mut projects = vec![dir.clone()];
        // A project that is a part of a larger build has only the parts that it depends on.
        if let Some(file) = file.as_ref().filter(|file| build.top == dir && walk.visit(file)) {
            projects.extend(build.add_projects(walk, &settings.included, file));
            let dirs = settings.builds.iter().map(|place| place.locate(&dir, &dir));
            builds.extend(dirs.filter_map(|dir| walk.add(&dir, Kind::Sibling, Some(file))));
        }
        while let Some(dir) = projects.pop() {
            projects.extend(build.read_project(walk, &dir).unwrap_or_default());
        }
    }
}

fn script_in(walk: &mut Walk, dir: &Path, stem: &str) -> Option<PathBuf> {
    let files = ["gradle", "gradle.kts"].map(|suffix| dir.join(format!("{stem}.{suffix}")));
    files.into_iter().find(|file| walk.disk.is_file(file))
}

struct Build<'a> {
    top: &'a Path,
    settings: &'a Script,
}

impl Build<'_> {
    /// Adds what the project in `dir` depends on, and returns the projects among that.
    fn read_project(&self, walk: &mut Walk, dir: &Path) -> Option<Vec<PathBuf>> {
        let file = script_in(walk, dir, "build")?;
        let script = walk.follow(&file, parse)?;
        let projects = self.add_projects(walk, &script.projects, &file);
        script.files.iter().for_each(|place| add_file(walk, &place.locate(dir, self.top), &file));
        for tree in &script.trees {
            let Some(place) = &tree.dir else { continue };
            add_tree(walk, &place.locate(dir, self.top), tree, &file);
        }
        Some(projects)
    }

    /// Adds the projects called `names`, and returns their directories.
    fn add_projects(&self, walk: &mut Walk, names: &[String], source: &Path) -> Vec<PathBuf> {
        let add = |name: &String| {
            let dir = match self.settings.moved.get(name).filter(|_| !walk.disk.is_spent()) {
                Some(place) => place.as_ref()?.locate(self.top, self.top),
                None => self.top.join(name.replace(':', "/")),
            };
            walk.add(&dir, Kind::Sibling, Some(source))
        };
        names.iter().filter_map(add).collect()
    }
}

/// Adds the archives of `tree`, which is in `dir`.
fn add_tree(walk: &mut Walk, dir: &Path, tree: &Tree, source: &Path) {
    let all = ["**/*.jar".to_owned()];
    for glob in tree.included.as_deref().unwrap_or(&all) {
        if walk.disk.is_spent() {
            break;
        }
        let glob = if glob.ends_with("**") { format!("{glob}/*") } else { glob.clone() };
        for path in walk.disk.glob(dir, &glob).iter().filter(|path| is_archive(path)) {
            let name = path.strip_prefix(dir).unwrap_or(path);
            if !tree.excluded.iter().any(|glob| walk.disk.covers(glob, name)) {
                add_file(walk, path, source);
            }
        }
    }
}

fn add_file(walk: &mut Walk, path: &Path, source: &Path) {
    if is_archive(path) {
        let mut name = path.with_extension("").into_os_string();
        name.push("-sources.jar");
        let mut choices = [Path::new(&name), path].into_iter();
        choices.find_map(|path| walk.add(path, Kind::Library, Some(source)));
    } else if walk.disk.resolve(path).is_some_and(|dir| !dir.starts_with(&walk.main)) {
        // One of the project's own directories must not turn read-only.
        walk.add(path, Kind::Library, Some(source));
    }
}
