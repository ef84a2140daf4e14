//! What the text of a Gradle script says, without running it.
//!
//! A path counts only if it is one whole string, which may be relative to a directory that Gradle
//! itself defines.  A part of a longer path would make a root of what is not the project's.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::roots::tokens::Token::{self, Mark, Text, Word};
use crate::roots::tokens::{GRADLE, arguments, elements, group, option, statement};

/// A build script or a settings script.
#[derive(Debug, Default, PartialEq)]
pub struct Script {
    /// The projects that it includes, as `a:b`.  In a build script, `include` means files.
    pub included: Vec<String>,
    /// The projects that it refers to.
    pub projects: Vec<String>,
    /// The directories of the projects that are not where their names say; `None` if computed.
    pub moved: BTreeMap<String, Option<Place>>,
    /// The directories of included builds.
    pub builds: Vec<Place>,
    /// The files and directories that it depends on.
    pub files: Vec<Place>,
    pub trees: Vec<Tree>,
}

#[derive(Debug, PartialEq)]
pub struct Place {
    /// It is relative to the top of the build, and not to the script.
    from_top: bool,
    path: String,
}

/// A `fileTree` among the dependencies.
#[derive(Debug, Default, PartialEq)]
pub struct Tree {
    pub dir: Option<Place>,
    /// Globs, unless it has all files.
    pub included: Option<Vec<String>>,
    pub excluded: Vec<String>,
}

pub fn parse(text: &str) -> Result<Script> {
    let tokens = GRADLE.tokens(text);
    let (mut rest, mut script) = (&tokens[..], Script::default());
    // How many braces are open, from that of `dependencies` on.
    let mut depth = 0;
    while let Some(token) = rest.split_off_first() {
        match (token, rest) {
            (Word("dependencies"), [Mark('{'), after @ ..]) if depth == 0 => {
                (depth, rest) = (1, after)
            }
            (Mark('{'), _) if depth > 0 => depth += 1,
            (Mark('}'), _) if depth > 0 => depth -= 1,
            (Word("include"), _) => script.included.extend(names(arguments(&mut rest)?)),
            (Word("includeBuild"), _) => {
                script.builds.extend(elements(arguments(&mut rest)?).next().and_then(Place::new));
            }
            (Word("includeFlat"), _) => {
                for name in names(arguments(&mut rest)?) {
                    let place = Place { from_top: true, path: format!("../{name}") };
                    script.moved.insert(name.clone(), Some(place));
                    script.included.push(name);
                }
            }
            (Word("project" | "findProject"), [Mark('('), ..]) => script.read_project(&mut rest)?,
            (Word("files" | "fileTree"), [Mark('('), ..]) if depth > 0 => {
                script.read_files(token, &mut rest, false)?;
            }
            (Word(owner), [Mark('.'), method @ Word("files" | "fileTree"), Mark('('), ..])
                if depth > 0 && ["project", "rootProject"].contains(owner) =>
            {
                rest = &rest[2..];
                script.read_files(method, &mut rest, *owner == "rootProject")?;
            }
            // Those of another project are relative to that.
            (Mark('.'), [Word("files" | "fileTree"), after @ ..]) => rest = after,
            _ => {}
        }
    }
    Ok(script)
}

impl Script {
    /// Takes what follows the word `project`.
    fn read_project(&mut self, rest: &mut &[Token]) -> Result<()> {
        let name = elements(group(rest)?).find_map(|argument| match option(argument) {
            Some(("path", value)) => names(value).next(),
            _ => names(argument).next(),
        });
        let Some(name) = name else { return Ok(()) };
        while let [Mark('?' | '!'), after @ ..] = *rest {
            *rest = after;
        }
        let value = match *rest {
            [Mark('.'), Word("projectDir"), Mark('='), Mark('='), ..] => None,
            [Mark('.'), Word("projectDir"), Mark('='), value @ ..]
            | [Mark('.'), Word("setProjectDir"), value @ ..] => Some(value),
            _ => None,
        };
        if let Some(value) = value {
            *rest = value;
            self.moved.insert(name.clone(), Place::new(statement(rest)?));
        }
        self.projects.push(name);
        Ok(())
    }

    /// Takes what follows `method`, which is `files` or `fileTree`.
    fn read_files(&mut self, method: &Token, rest: &mut &[Token], from_top: bool) -> Result<()> {
        let rebase = |place: Place| Place { from_top: from_top || place.from_top, ..place };
        let is_whole =
            |rest: &[Token]| !matches!(rest, [Mark('.'), Word(it), ..] if *it != "builtBy");
        if *method == Word("files") {
            let list = group(rest)?;
            if is_whole(rest) {
                self.files.extend(elements(list).filter_map(Place::new).map(rebase));
            }
        } else {
            let tree = Tree::read(rest)?;
            if is_whole(rest) {
                self.trees.push(Tree { dir: tree.dir.map(rebase), ..tree });
            }
        }
        Ok(())
    }
}

impl Tree {
    /// Takes the arguments of `fileTree`, and the blocks and calls that go on to configure it.
    fn read(rest: &mut &[Token]) -> Result<Self> {
        let mut tree = Self::default();
        for argument in elements(group(rest)?) {
            match option(argument) {
                Some((name, value)) => tree.set(name, value),
                None if tree.dir.is_none() => tree.set("dir", argument),
                None => tree.read_block(argument)?,
            }
        }
        loop {
            match *rest {
                [Mark('{'), ..] => tree.read_block(group(rest)?)?,
                [Mark('.'), Word("matching" | "apply"), after @ ..] => *rest = after,
                [Mark('.'), Word(name @ ("include" | "exclude")), after @ ..] => {
                    *rest = after;
                    tree.set(name, arguments(rest)?);
                }
                _ => return Ok(tree),
            }
        }
    }

    fn read_block(&mut self, mut block: &[Token]) -> Result<()> {
        while let Some(token) = block.split_off_first() {
            if let Word(name @ ("include" | "includes" | "exclude" | "excludes")) = token {
                block = block.strip_prefix(&[Mark('=')]).unwrap_or(block);
                self.set(name, arguments(&mut block)?);
            }
        }
        Ok(())
    }

    fn set(&mut self, name: &str, value: &[Token]) {
        // A final slash stands for all that is under it.
        let complete = |glob: String| if glob.ends_with('/') { glob + "**" } else { glob };
        let globs = elements(value).filter_map(literal).map(complete);
        match name {
            "dir" => self.dir = Place::new(value),
            "include" | "includes" => self.included.get_or_insert_default().extend(globs),
            "exclude" | "excludes" => self.excluded.extend(globs),
            _ => {}
        }
    }
}

impl Place {
    /// What an expression such as `file('a')`, `"$rootDir/a"` or `new File(rootDir, 'a')` names.
    fn new(mut expression: &[Token]) -> Option<Self> {
        // Where these brackets are not mates, what is left between them names nothing.
        loop {
            expression = match expression {
                [Text(text)] => return Self::in_string(text),
                [Word("File"), Mark('('), base @ .., Mark(','), name @ Text(_), Mark(')')]
                | [
                    base @ ..,
                    Mark('.'),
                    Word("resolve" | "file" | "dir"),
                    Mark('('),
                    name @ Text(_),
                    Mark(')'),
                ] => {
                    let words = base.iter().filter(|token| **token != Mark('.'));
                    let words =
                        words.map(|it| if let Word(word) = it { Some(*word) } else { None });
                    return Self::under(&words.collect::<Option<Vec<_>>>()?, literal(&[*name])?);
                }
                [Word("new"), inner @ ..]
                | [inner @ .., Word("as"), Word("File")]
                | [inner @ .., Mark('.'), Word("absoluteFile" | "absolutePath" | "path")]
                | [inner @ .., Mark('.'), Word("canonicalFile" | "canonicalPath")]
                | [Word("file" | "File"), Mark('('), inner @ .., Mark(')')]
                | [Mark('('), inner @ .., Mark(')')] => inner,
                _ => return None,
            }
        }
    }

    fn in_string(text: &str) -> Option<Self> {
        let Some((variable, path)) = text.strip_prefix('$').and_then(|it| it.split_once('/'))
        else {
            return Self::under(&["project"], literal(&[Text(text)])?);
        };
        let variable =
            variable.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or(variable);
        Self::under(&variable.split('.').collect::<Vec<_>>(), literal(&[Text(path)])?)
    }

    /// `path`, from the directory that the chain of properties `base` stands for.
    fn under(mut base: &[&str], path: String) -> Option<Self> {
        let mut up = String::new();
        while let [inner @ .., "parentFile" | "parent"] = base {
            // The parent of a project is another project.
            inner.last().filter(|it| !["project", "rootProject"].contains(it))?;
            base = inner;
            up.push_str("../");
        }
        if let ["project" | "settings", _, ..] = base {
            base = &base[1..];
        }
        let from_top = match base {
            ["project" | "projectDir"] | ["layout", "projectDirectory"] => false,
            ["rootDir" | "settingsDir" | "rootProject"]
            | ["rootProject", "projectDir" | "rootDir"] => true,
            _ => return None,
        };
        Some(Self { from_top, path: up + &path })
    }

    /// The path, for a script in `dir` of the build at `top`.
    pub fn locate(&self, dir: &Path, top: &Path) -> PathBuf {
        if self.from_top { top } else { dir }.join(&self.path)
    }
}

/// The string that is the whole of `expression`, unless something is interpolated in it.
fn literal(expression: &[Token]) -> Option<String> {
    match expression {
        [Text(text)] if !text.contains('$') => Some(text.replace(r"\\", "/")),
        _ => None,
    }
}

/// The projects that `list` names.
fn names(list: &[Token]) -> impl Iterator<Item = String> {
    elements(list).filter_map(literal).map(|name| name.trim_start_matches(':').into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paths<'a>(places: impl IntoIterator<Item = &'a Place>) -> Vec<String> {
        let locate = |place: &Place| place.locate(Path::new("own"), Path::new("top"));
        places.into_iter().map(|place| locate(place).display().to_string()).collect()
    }

    /// Scripts that each use `value` as a path.
    fn uses(value: &str) -> [String; 6] {
        [
            format!("includeBuild({value}) {{ }}"),
            format!("includeBuild(\n  {value}\n)"),
            format!("project(':a').projectDir =\n  {value}\nx()"),
            format!("findProject(':a')?.setProjectDir({value})"),
            format!("dependencies\n{{ api files({value}) }}"),
            format!("dependencies {{ api fileTree(dir:\n {value}, include: '*.jar') }}"),
        ]
    }

    fn all_paths(text: &str) -> Vec<String> {
        let script = parse(text).unwrap();
        let dirs = script.moved.values().chain(script.trees.iter().map(|tree| &tree.dir));
        paths(dirs.flatten().chain(&script.builds).chain(&script.files))
    }

    #[test]
    fn groovy_and_kotlin_read_alike() {
        let groovy = "include ':a',\n 'b:c' // ':no'\nproject(':a').projectDir = new File('../x')\n\
                      /* includeBuild 'no' */ includeBuild '../y'\nsrcDirs = files('no')\n\
                      dependencies { api files('l.jar'); api project(path: ':a', configuration: 'c') }";
        let kotlin = r#"include(listOf(":a", "b:c")); project(":a").projectDir = file("../x")
                        includeBuild("../y") { }
                        dependencies { api(files("l.jar")) { }
                          api(project(configuration = "c", path = ":a")) }
                        files("no")"#;
        let script = parse(groovy).unwrap();
        assert_eq!(script.included, ["a", "b:c"]);
        assert_eq!(script.projects, ["a", "a"]);
        assert_eq!(all_paths(groovy), ["own/../x", "own/../y", "own/l.jar"]);
        assert_eq!(parse(kotlin).unwrap(), script);
    }

    #[test]
    fn a_whole_string_counts_from_any_directory_that_gradle_defines() {
        for (value, path) in [
            ("'../a'", "own/../a"),
            (r#"file("..\\a").absolutePath"#, "own/../a"),
            ("'a' as File", "own/a"),
            ("\"$projectDir/a\"", "own/a"),
            ("layout.projectDirectory.dir('a')", "own/a"),
            ("file(\"${rootProject.projectDir}/a\")", "top/a"),
            ("\"${project.rootDir.parent}/a\"", "top/../a"),
            ("new File(settingsDir,\n 'a')", "top/a"),
            ("File(rootDir.parentFile.parentFile, \"a\")", "top/../../a"),
            ("rootDir\n  .resolve(\"a\")", "top/a"),
            ("rootProject.file('a')", "top/a"),
        ] {
            uses(value).iter().for_each(|text| assert_eq!(all_paths(text), [path], "{text}"));
        }
        assert_eq!(all_paths("dependencies { api rootProject.files('a') }"), ["top/a"]);
    }

    #[test]
    fn no_part_of_a_computed_path_counts() {
        for value in [
            "'../a' + name",
            "'../a' +\n name",
            "'../a'\n + name",
            "name + '../a'",
            "\"../$name/..\"",
            "\"$base/../a\"",
            "\"../${f(\"a\")}\"",
            "file('../a').resolve('b')",
            "file('../a') // note\n\n  .resolve(name)",
            "(file('../a')).resolve('b')",
            "file('../a').parentFile",
            "file('../a') + file('b')",
            "new File(base, '../a')",
            "new File('../a', name)",
            "new File('../a', 'b')",
            "new File(rootDir, '../a' + name)",
            "project.parent.file('a')",
            "Paths.get('../a', 'b')",
            "property('../a')",
            "listOf('../a', 'b').reduce(f)",
            "local ? '../a' : '../b'",
            "base ?: '../a'",
        ] {
            let more = [format!("includeFlat {value}"), format!("includeBuild {value}")];
            // Without its own parentheses, a call would take those of the value.
            for text in uses(value).iter().chain(more.iter().filter(|_| !value.starts_with('('))) {
                assert_eq!(all_paths(text), [""; 0], "{text}");
            }
        }
        let text = "includeFlat 'a'\nproject(':a').projectDir = elsewhere\ninclude 'b' + c\n\
                    dependencies { api files('../d').filter { }; api other.files('../e') }";
        assert_eq!(all_paths(text), [""; 0]);
        assert_eq!(parse(text).unwrap().included, ["a"]);
    }

    #[test]
    fn a_tree_has_its_globs_in_any_style() {
        for value in [
            "fileTree(include: ['*.jar', 'a/'], dir: 'libs', exclude: 'b')",
            "fileTree([dir: 'libs', includes: ['*.jar', 'a/**'], excludes: ['b']])",
            r#"fileTree(mapOf("dir" to "libs", "include" to listOf("*.jar", "a/"), "exclude" to "b"))"#,
            "fileTree('libs')\n{\n  include '*.jar', 'a/'\n  exclude 'b'\n}",
            "fileTree('libs', { include '*.jar'; include 'a/'; excludes = ['b'] })",
            "fileTree('libs').matching { include('*.jar', 'a/') }.exclude('b')",
        ] {
            let script = parse(&format!("dependencies {{ api {value} }}")).unwrap();
            let [tree] = &script.trees[..] else { panic!("{value}") };
            assert_eq!(paths(&tree.dir), ["own/libs"], "{value}");
            assert_eq!(tree.included.as_deref().unwrap(), ["*.jar", "a/**"], "{value}");
            assert_eq!(tree.excluded, ["b"], "{value}");
        }
    }
}
