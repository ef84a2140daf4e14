//! Python: the packages of an environment, and those installed there as editable.

mod choice;

use std::path::{Path, PathBuf};

pub use choice::{Choice, OPTION, Probe, choose};

use super::tokens::Token::{Mark, Text, Word};
use super::tokens::{SCRIPT, statement};
use super::walk::Walk;
use super::{Kind, parent};

/// The directories that a `.pth` file adds to the path.  Python would run its `import` lines.
pub fn parse_paths(text: &str) -> Vec<String> {
    let is_other = |line: &str| ["#", "import ", "import\t"].iter().any(|it| line.starts_with(it));
    let lines = text.lines().map(str::trim_end);
    lines.filter(|line| !line.is_empty() && !is_other(line)).map(String::from).collect()
}

/// The names and the paths of the packages in a finder that setuptools wrote for an editable install.
pub fn parse_finder(text: &str) -> Vec<(String, String)> {
    let tokens = SCRIPT.tokens(text);
    let mut from = tokens.iter().skip_while(|token| **token != Word("MAPPING")).copied();
    from.find(|token| *token == Mark('='));
    let value: Vec<_> = from.collect();
    let pairs = statement(&mut &value[..]).unwrap_or_default().windows(3);
    let path = |pair: &[_]| match pair {
        &[Text(name), Mark(':'), Text(path)] => Some((name.into(), path.replace(r"\\", "/"))),
        _ => None,
    };
    pairs.filter_map(path).collect()
}

/// Reads `dir` if it is a virtual environment, or one of Conda's.
pub(super) fn read(walk: &mut Walk, dir: &Path) {
    let marks = ["pyvenv.cfg", "conda-meta"].map(|it| dir.join(it));
    let Some(config) = marks.into_iter().find(|it| walk.exists(it)).filter(|it| walk.visit(it))
    else {
        return;
    };
    for pattern in ["lib*/py*/site-packages", "Lib/site-packages"] {
        for packages in walk.matches(dir, pattern) {
            walk.add(&packages, Kind::Library, Some(&config));
            read_editable(walk, &packages, "*.pth", parse_paths);
            read_editable(walk, &packages, "__editable__*finder.py", |text| {
                parse_finder(text).into_iter().map(|it| it.1).collect()
            });
        }
    }
}

/// Reads the environment that would run `file`, which shows its directory to be in Python.
pub(super) fn read_chosen(walk: &mut Walk, file: &Path) {
    let (main, dir) = (walk.main.clone(), parent(file));
    if walk.visit(&dir.join("*.py"))
        && let Some(choice) = choose(walk, &main, dir)
    {
        read(walk, &choice.prefix);
    }
}

impl Probe for Walk<'_> {
    fn exists(&mut self, path: &Path) -> bool {
        self.disk.is_file(path) || self.disk.is_dir(path)
    }

    fn names(&mut self, dir: &Path, choose: fn(&str) -> bool) -> Vec<String> {
        self.disk.select(dir, choose)
    }

    fn text(&mut self, file: &Path) -> Option<String> {
        self.disk.text(file).ok()?
    }

    fn variable(&self, name: &str) -> Option<PathBuf> {
        Walk::variable(self, name)
    }
}

fn read_editable(walk: &mut Walk, packages: &Path, glob: &str, parse: fn(&str) -> Vec<String>) {
    for file in walk.disk.glob(packages, glob) {
        for path in walk.follow(&file, |text| Ok(parse(text))).unwrap_or_default() {
            let path = packages.join(path);
            // A finder names a lone module without its suffix.
            let is_module =
                walk.disk.is_file(&path.with_extension("py")) && !walk.disk.is_dir(&path);
            let dir = walk.disk.resolve(if is_module { parent(&path) } else { &path });
            if let Some(dir) = dir.filter(|dir| !dir.starts_with(packages)) {
                let is_installed =
                    dir.iter().any(|it| it == "site-packages" || it == "dist-packages");
                walk.add(
                    &dir,
                    if is_installed { Kind::Library } else { Kind::Sibling },
                    Some(&file),
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_is_passed_over() {
        assert_eq!(parse_paths("# a\nimport os; os.abort()\n\n/src/a b \n"), ["/src/a b"]);
        let finder = "import sys\nMAPPING: dict[str, str] = {'a': '/src/a'}\nOTHER = {'b': '/no'}";
        assert_eq!(parse_finder(finder), [("a".into(), "/src/a".into())]);
    }
}
