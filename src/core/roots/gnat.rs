//! GNAT projects: the source directories of a project and of those that it imports.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::tokens::Token::{self, Mark, Text, Unclosed, Word};
use super::tokens::{ADA, texts};
use super::walk::Walk;
use super::{Kind, parent};

/// Where compilers look for installed projects.
const INSTALLED: [&str; 3] = ["/usr/local/share/gpr", "/usr/share/gpr", "/usr/lib/gnat"];

#[derive(Debug, Default, PartialEq)]
pub struct Project {
    /// The projects that it imports, extends or aggregates.
    pub imports: Vec<String>,
    /// Those of every scenario.  `None` means the directory of the project file.
    pub source_dirs: Option<Vec<String>>,
    pub is_external: bool,
}

pub fn parse(text: &str) -> Result<Project> {
    let (tokens, mut project) = (ADA.tokens(text), Project::default());
    if let Some(Unclosed(line)) = tokens.iter().find(|token| matches!(token, Unclosed(_))) {
        bail!("line {line}: a string is not closed");
    }
    ensure!(matches!(tokens[..], [.., Word(_), Mark(';')]), "the project has no end");
    let mut rest = &tokens[..];
    while let Some(token) = rest.split_off_first() {
        let Word(word) = token else { continue };
        match (word.to_ascii_lowercase().as_str(), rest) {
            ("with", _) => project.imports.extend(texts(statement(&mut rest)).map(String::from)),
            ("extends", [Text(base), ..] | [Word(_), Text(base), ..]) => {
                project.imports.push(base.to_string());
            }
            ("abstract" | "aggregate", _) => _ = project.source_dirs.get_or_insert_default(),
            ("for", [Word(attribute), ..]) => {
                let value = statement(&mut rest);
                match attribute.to_ascii_lowercase().as_str() {
                    "source_dirs" => {
                        project.source_dirs.get_or_insert_default().extend(list(value))
                    }
                    "project_files" => project.imports.extend(list(value)),
                    "externally_built" => {
                        project.is_external =
                            texts(value).any(|it| it.eq_ignore_ascii_case("true"));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
    Ok(project)
}

/// Takes the tokens before the next semicolon.
fn statement<'t, 'a>(rest: &mut &'t [Token<'a>]) -> &'t [Token<'a>] {
    let end = rest.iter().position(|token| *token == Mark(';')).unwrap_or(rest.len());
    rest.split_off(..end).unwrap_or_default()
}

/// The elements of the lists in `value` that are plain strings.
fn list(value: &[Token]) -> Vec<String> {
    let (mut depth, mut strings) = (0, Vec::new());
    for window in value.windows(3) {
        match window {
            [Mark('('), ..] => depth += 1,
            [Mark(')'), ..] => depth -= 1,
            _ => {}
        }
        if let (1, [Mark('(' | ','), Text(text), Mark(',' | ')')]) = (depth, window) {
            strings.push(text.replace('\\', "/"));
        }
    }
    strings
}

pub(super) fn read(walk: &mut Walk, start: &Path) {
    let variables = ["GPR_PROJECT_PATH", "ADA_PROJECT_PATH"];
    let mut path: Vec<_> = variables.iter().flat_map(|name| walk.search_path(name)).collect();
    path.extend(INSTALLED.map(PathBuf::from));
    let mut files = vec![(start.to_path_buf(), Kind::Sibling)];
    while let Some((file, kind)) = files.pop() {
        let Some(project) = walk.follow(&file, parse) else { continue };
        let (dir, kind) = (parent(&file), if project.is_external { Kind::Library } else { kind });
        for source in project.source_dirs.unwrap_or_else(|| vec![".".into()]) {
            walk.add(&dir.join(source.trim_end_matches("**")), kind, Some(&file));
        }
        for name in project.imports {
            let name = if name.ends_with(".gpr") { name } else { name + ".gpr" };
            let mut places = [dir].into_iter().chain(path.iter().map(PathBuf::as_path));
            files.extend(places.find_map(|place| {
                let is_installed = INSTALLED.iter().any(|it| place == Path::new(it));
                let file = walk.disk.resolve(&place.join(&name))?;
                Some((file, if is_installed { Kind::Library } else { kind }))
            }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_scenario_counts_and_computed_names_do_not() {
        let text = r#"limited WITH "a", "../b.gpr"; -- with "no";
            project P extends all "c" is
               for Source_Dirs use ("src/**", Root & "/no", external ("NO", "no"));
               case OS is
                  when "unix" => for source_dirs use project'Source_Dirs & ("..\unix");
               end case;
            end P;"#;
        let project = parse(text).unwrap();
        assert_eq!(project.imports, ["a", "../b.gpr", "c"]);
        assert_eq!(project.source_dirs.unwrap(), ["src/**", "../unix"]);
    }
}
