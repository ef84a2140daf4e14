//! Go: `replace` and `use` directories, and required modules in the module cache.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::LazyLock;

use anyhow::{Result, bail, ensure};
use regex::Regex;

use super::walk::Walk;
use super::{Kind, parent};

const MANIFEST: &str = "go.mod";

static WORD: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#""[^"]*"|`[^`]*`|[()]|[^\s()]+"#).expect("the pattern is valid"));

/// A `go.mod` or a `go.work`.
#[derive(Debug, Default, PartialEq)]
pub struct Manifest {
    pub module: Option<String>,
    pub required: Vec<Module>,
    pub replaced: Vec<(Module, Module)>,
    pub used: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Module {
    pub path: String,
    /// Without one, the left of a replacement means any version, and the right is a directory.
    pub version: Option<String>,
}

pub fn parse(text: &str) -> Result<Manifest> {
    let (mut manifest, mut block) = (Manifest::default(), None);
    for (number, line) in (1..).zip(text.lines()) {
        ensure!(!line.starts_with("<<<<<<<"), "line {number}: a merge conflict");
        let code = line.split_once("//").map_or(line, |(code, _)| code);
        let words = WORD.find_iter(code).map(|it| it.as_str());
        let words: Vec<_> =
            block.into_iter().chain(words).map(|it| it.trim_matches(['"', '`'])).collect();
        let module = |words: &[&str]| match words {
            [path] | [path, _] => Ok(Module {
                path: path.to_string(),
                version: words.get(1).map(|it| it.to_string()),
            }),
            _ => bail!("line {number}: expected a module and its version"),
        };
        match words[..] {
            [_] | [_, "(", ")"] => {}
            [verb, "("] => block = Some(verb),
            [_, ")"] => block = None,
            ["require", ref rest @ ..] => manifest.required.push(module(rest)?),
            ["module", path] => manifest.module = Some(path.into()),
            ["use", dir] => manifest.used.push(dir.into()),
            ["replace", ref rest @ ..] => {
                let Some(arrow) = rest.iter().position(|&word| word == "=>") else {
                    bail!("line {number}: expected =>");
                };
                manifest.replaced.push((module(&rest[..arrow])?, module(&rest[arrow + 1..])?));
            }
            _ => {}
        }
    }
    ensure!(block.is_none(), "a parenthesis is not closed");
    Ok(manifest)
}

pub(super) fn read(walk: &mut Walk, start: &Path) {
    let works = parent(start).ancestors().map(|dir| dir.join("go.work"));
    let work = works.into_iter().find(|file| walk.disk.is_file(file));
    let mut files: Vec<_> = [start.into()].into_iter().chain(work).collect();
    let (mut required, mut replaced) = (Vec::new(), HashMap::new());
    while let Some(file) = files.pop() {
        let Some(manifest) = walk.follow(&file, parse) else { continue };
        let dirs = manifest.used.iter().map(|dir| parent(&file).join(dir));
        files.extend(dirs.filter_map(|dir| walk.need_package(&dir, MANIFEST, &file)));
        let source = Rc::<Path>::from(&*file);
        required.extend(manifest.required.into_iter().map(|module| (module, source.clone())));
        for (old, new) in manifest.replaced {
            // Go heeds no replacement in such a directory's own `go.mod`, so it is not followed.
            if new.version.is_none() {
                walk.need_package(&parent(&file).join(&new.path), MANIFEST, &file);
            }
            replaced.entry(old).or_insert(new);
        }
    }
    let cache = module_cache(walk);
    for (module, file) in required {
        if walk.disk.is_spent() {
            break;
        }
        let any = Module { path: module.path.clone(), version: None };
        let module = replaced.get(&module).or(replaced.get(&any)).unwrap_or(&module);
        if let Some(version) = &module.version {
            let dir = cache.join(escape(&format!("{}@{version}", module.path)));
            walk.add(&dir, Kind::Library, Some(&file));
        }
    }
}

fn module_cache(walk: &mut Walk) -> PathBuf {
    // What `go env -w` has saved.
    let config = walk.environment().settings().unwrap_or_else(|| walk.at_home(".config"));
    let saved = walk.parse(&config.join("go/env"), |text| Ok(text.to_owned())).unwrap_or_default();
    let setting = |name: &str| {
        let mut values = saved.lines().filter_map(|it| it.strip_prefix(name)?.strip_prefix('='));
        walk.variable(name).or_else(|| values.next().map(PathBuf::from))
    };
    setting("GOMODCACHE").unwrap_or_else(|| {
        let first = setting("GOPATH").and_then(|path| std::env::split_paths(&path).next());
        first.unwrap_or_else(|| walk.at_home("go")).join("pkg/mod")
    })
}

/// The cache writes each capital as `!` and the small letter.
pub fn escape(name: &str) -> String {
    let marked = |it: char| it.is_ascii_uppercase().then_some('!').into_iter().chain([it]);
    name.chars().flat_map(marked).collect::<String>().to_ascii_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directives_stand_alone_or_in_blocks() {
        let module = |path: &str, version: Option<&str>| Module {
            path: path.into(),
            version: version.map(String::from),
        };
        let text = "module m\nrequire (\n\tx/a v1.0.0// indirect\n\n\t// x/no v1\n)\n\
                    exclude x/e v2\nreplace x/a => \"../a b\"\nreplace x/b v1 => ../\nuse .";
        let manifest = parse(text).unwrap();
        assert_eq!(manifest.required, [module("x/a", Some("v1.0.0"))]);
        assert_eq!(manifest.replaced[0], (module("x/a", None), module("../a b", None)));
        assert_eq!(manifest.replaced[1], (module("x/b", Some("v1")), module("../", None)));
        assert_eq!(manifest.used, ["."]);
    }
}
