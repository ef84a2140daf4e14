//! Gradle, in Groovy or Kotlin: other projects and builds, and the files among dependencies.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::tokens::Token::{self, Mark, Word};
use super::tokens::{GRADLE, arguments, texts};
use super::walk::Walk;
use super::{Kind, is_archive, parent};

/// A build script or a settings script.  Paths may start with a variable, such as `$rootDir`.
#[derive(Debug, Default, PartialEq)]
pub struct Script {
    /// The projects that it includes, as `a:b`.  In a build script, `include` means files.
    pub included: Vec<String>,
    /// The projects that it refers to.
    pub projects: Vec<String>,
    /// The directories of the projects that are not where their names say.
    pub moved: BTreeMap<String, String>,
    /// The directories of included builds.
    pub builds: Vec<String>,
    /// Globs for the files that it depends on.
    pub files: Vec<String>,
}

pub fn parse(text: &str) -> Result<Script> {
    let tokens = GRADLE.tokens(text);
    let (mut rest, mut script) = (&tokens[..], Script::default());
    // How many braces are open, from that of `dependencies` on.
    let mut depth = 0;
    let name = |text: &str| text.trim_start_matches(':').to_owned();
    while let Some(token) = rest.split_off_first() {
        match (token, rest) {
            (Word("dependencies"), [Mark('{'), after @ ..]) if depth == 0 => {
                (depth, rest) = (1, after)
            }
            (Mark('{'), _) if depth > 0 => depth += 1,
            (Mark('}'), _) if depth > 0 => depth -= 1,
            (Word("include"), _) => script.included.extend(texts(arguments(&mut rest)?).map(name)),
            (Word("includeBuild"), _) => script.builds.extend(path(arguments(&mut rest)?)),
            (Word("includeFlat"), _) => {
                for project in texts(arguments(&mut rest)?) {
                    script.moved.insert(name(project), format!("../{project}"));
                    script.included.push(name(project));
                }
            }
            (Word("project"), [Mark('('), ..]) => {
                let Some(project) = texts(arguments(&mut rest)?).next().map(name) else { continue };
                if let [Mark('.'), Word("projectDir"), Mark('='), value @ ..] = rest {
                    rest = value;
                    script
                        .moved
                        .extend(path(arguments(&mut rest)?).map(|it| (project.clone(), it)));
                }
                script.projects.push(project);
            }
            (Word("files"), [Mark('('), ..]) if depth > 0 => {
                script.files.extend(texts(arguments(&mut rest)?).map(String::from));
            }
            (Word("fileTree"), [Mark('('), ..]) if depth > 0 => {
                let is_dir = |it: &&str| !["dir", "include"].contains(it) && !it.contains('*');
                let dir = texts(arguments(&mut rest)?).find(is_dir);
                script.files.extend(dir.map(|dir| format!("{dir}/*.jar")));
            }
            _ => {}
        }
    }
    Ok(script)
}

/// The path in an expression such as `file('a')` or `new File(rootDir, 'a')`.
fn path(expression: &[Token]) -> Option<String> {
    let up = if expression.contains(&Word("parentFile")) { "../" } else { "" };
    texts(expression).next().map(|text| format!("{up}{text}"))
}

pub(super) fn read(walk: &mut Walk, start: &Path) {
    let mut builds = vec![parent(start).to_path_buf()];
    while let Some(dir) = builds.pop() {
        let file = dir.ancestors().find_map(|dir| script_in(walk, dir, "settings"));
        let settings = file.as_ref().and_then(|file| walk.parse(file, parse)).unwrap_or_default();
        let top = file.as_deref().map_or(&*dir, parent);
        let add_projects = |walk: &mut Walk, names: &[String], source: &Path| -> Vec<PathBuf> {
            let place = |name: &String| match settings.moved.get(name) {
                Some(path) => locate(path, top, top),
                None => top.join(name.replace(':', "/")),
            };
            let dirs = names.iter().map(place);
            dirs.filter_map(|dir| walk.add(&dir, Kind::Sibling, Some(source))).collect()
        };
        let mut projects = vec![dir.clone()];
        // A project that is a part of a larger build has only the parts that it depends on.
        if let Some(file) = file.as_ref().filter(|file| top == dir && walk.visit(file)) {
            projects.extend(add_projects(walk, &settings.included, file));
            let dirs = settings.builds.iter().map(|path| locate(path, top, top));
            builds.extend(dirs.filter_map(|dir| walk.add(&dir, Kind::Sibling, Some(file))));
        }
        while let Some(dir) = projects.pop() {
            let Some(file) = script_in(walk, &dir, "build") else { continue };
            let Some(script) = walk.follow(&file, parse) else { continue };
            projects.extend(add_projects(walk, &script.projects, &file));
            for glob in &script.files {
                let (base, glob) = split_variable(glob, &dir, top);
                walk.disk.glob(base, glob).iter().for_each(|path| add_file(walk, path, &file));
            }
        }
    }
}

fn script_in(walk: &mut Walk, dir: &Path, stem: &str) -> Option<PathBuf> {
    let files = ["gradle", "gradle.kts"].map(|suffix| dir.join(format!("{stem}.{suffix}")));
    files.into_iter().find(|file| walk.disk.is_file(file))
}

fn locate(path: &str, dir: &Path, top: &Path) -> PathBuf {
    let (base, path) = split_variable(path, dir, top);
    base.join(path)
}

/// The directory that `path` is relative to, and the rest of it.
fn split_variable<'a>(path: &'a str, dir: &'a Path, top: &'a Path) -> (&'a Path, &'a str) {
    let Some((variable, rest)) = path.strip_prefix('$').and_then(|it| it.split_once('/')) else {
        return (dir, path);
    };
    match variable.trim_matches(['{', '}']).trim_start_matches("project.") {
        "rootDir" | "settingsDir" | "rootProject.projectDir" | "rootProject.rootDir" => (top, rest),
        "projectDir" => (dir, rest),
        _ => (dir, path),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groovy_and_kotlin_read_alike() {
        let groovy = "include ':a',\n 'b:c' // ':no'\nproject(':a').projectDir = new File(rootDir, '../x')\n\
                      /* includeBuild 'no' */ includeBuild '../y'\nsrcDirs = files('no')\n\
                      dependencies { api files('l.jar'); api fileTree(include: ['*.jar'], dir: 'libs') }";
        let kotlin = r#"include(":a", "b:c"); project(":a").projectDir = file("../x")
                        includeBuild("../y") { }
                        dependencies { api(files("l.jar")) { }
                          api(fileTree(mapOf("dir" to "libs", "include" to listOf("*.jar")))) }
                        files("no")"#;
        let script = parse(groovy).unwrap();
        assert_eq!(script.included, ["a", "b:c"]);
        assert_eq!(script.moved["a"], "../x");
        assert_eq!(script.builds, ["../y"]);
        assert_eq!(script.files, ["l.jar", "libs/*.jar"]);
        assert_eq!(parse(kotlin).unwrap(), script);
    }
}
