//! Python: the packages of a virtual environment, and those installed there as editable.

use std::path::Path;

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

/// The directories of the packages in a finder that setuptools wrote for an editable install.
pub fn parse_finder(text: &str) -> Vec<String> {
    let tokens = SCRIPT.tokens(text);
    let mut from = tokens.iter().skip_while(|token| **token != Word("MAPPING")).copied();
    from.find(|token| *token == Mark('='));
    let value: Vec<_> = from.collect();
    let pairs = statement(&mut &value[..]).unwrap_or_default().windows(2);
    let path = |pair: &[_]| match pair {
        [Mark(':'), Text(path)] => Some(path.replace(r"\\", "/")),
        _ => None,
    };
    pairs.filter_map(path).collect()
}

/// Reads `dir` if it is a virtual environment.
pub(super) fn read(walk: &mut Walk, dir: &Path) {
    let config = dir.join("pyvenv.cfg");
    if !walk.disk.is_file(&config) || !walk.visit(&config) {
        return;
    }
    for pattern in ["lib*/py*/site-packages", "Lib/site-packages"] {
        for packages in walk.matches(dir, pattern) {
            walk.add(&packages, Kind::Library, Some(&config));
            read_editable(walk, &packages, "*.pth", parse_paths);
            read_editable(walk, &packages, "__editable__*finder.py", parse_finder);
        }
    }
}

/// Reads the active environment, now that a file has shown the project to be in Python.
pub(super) fn read_active(walk: &mut Walk, _: &Path) {
    if let Some(dir) = walk.variable("VIRTUAL_ENV") {
        read(walk, &dir);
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
        assert_eq!(parse_finder(finder), ["/src/a"]);
    }
}
