//! What Gradle's scripts and catalogs depend on, as far as they write it in literals.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use regex::Regex;
use serde_json::Value;

use super::maven::{Dependency, Pom};
use crate::Disk;

pub const SCRIPTS: [&str; 2] = ["build.gradle", "build.gradle.kts"];

/// How many of each thing a script may have.
const MAX_FOUND: usize = 2000;

#[derive(Default)]
pub struct Script {
    dependencies: Vec<Dependency>,
    variables: HashMap<String, String>,
    /// The paths of the projects that it depends on, in small letters and with only slashes.
    pub projects: Vec<String>,
}

/// What the scripts, locks and catalogs in `dirs` name, the nearest first, in the form of a POM.
pub fn dependencies(disk: &Disk, dirs: &[&Path]) -> Pom {
    let names = ["gradle.lockfile", SCRIPTS[0], SCRIPTS[1], "gradle.properties"];
    let files = dirs.iter().flat_map(|dir| names.map(|it| dir.join(it)));
    let scripts: Vec<_> = files.filter_map(|it| script(disk, &it)).collect();
    let variable = |name: &str| scripts.iter().find_map(|it| it.variables.get(name)).cloned();
    let mut all: Vec<_> = scripts.iter().flat_map(|it| it.dependencies.clone()).collect();
    all.extend(dirs.iter().flat_map(|dir| catalog(disk, &dir.join("gradle/libs.versions.toml"))));
    for Dependency { version, .. } in &mut all {
        if let Some(name) = version.strip_prefix('$') {
            let name = name.trim_matches(['{', '}']).rsplit('.').next().unwrap_or_default();
            *version = variable(name).unwrap_or_default();
        }
        if version.contains(['$', '+', ',']) {
            version.clear();
        }
    }
    let mut pom = Pom::default();
    (pom.managed, pom.dependencies) = all.into_iter().partition(|it| it.scope == "import");
    pom.import(disk, 0);
    pom
}

pub fn script(disk: &Disk, file: &Path) -> Option<Arc<Script>> {
    disk.parsed(file, |it| it.whole().map(parse))
}

fn parse(text: &str) -> Script {
    static PATTERNS: LazyLock<[Regex; 5]> = LazyLock::new(|| {
        [
            r#"(?m)(?:^|["'])([A-Za-z0-9_.-]+):([A-Za-z0-9_.-]+)(?::([^"':@=\n]{0,100}))?["':@=]"#,
            r#"group *[:=] *["']([^"'\n]+)["'], *name *[:=] *["']([^"'\n]+)["'](?:, *version *[:=] *["']([^"'\n]{0,100}))?"#,
            r#"["'](org\.springframework\.boot)["']()\)? version[ (]["']([0-9][^"'\n]{0,100})"#,
            r#"([A-Za-z0-9_]+)["'\]]* *[=:,] *["']?([0-9][A-Za-z0-9_.+-]{0,100})"#,
            r#"project\((?:path *[:=] *)?["']([^"'\n]+)|projects\.([A-Za-z0-9.]+)"#,
        ]
        .map(|it| Regex::new(it).expect("the pattern is valid"))
    });
    let [spellings @ .., variables, projects] = &*PATTERNS;
    let coordinates = spellings.iter().flat_map(|it| it.captures_iter(text)).take(MAX_FOUND);
    let dependencies = coordinates.map(|found| {
        // Spring Boot's plugin brings its list of versions.
        let artifact = if found[2].is_empty() { "spring-boot-dependencies" } else { &found[2] };
        dependency(&found[1], artifact, found.get(3).map_or("", |it| it.as_str()))
    });
    let variables =
        variables.captures_iter(text).take(MAX_FOUND).map(|it| (it[1].into(), it[2].into()));
    let projects =
        projects.captures_iter(text).take(MAX_FOUND).filter_map(|it| it.get(1).or(it.get(2)));
    let projects = projects.map(|it| plain(it.as_str().trim_start_matches(':')));
    Script {
        dependencies: dependencies.collect(),
        variables: variables.collect(),
        projects: projects.collect(),
    }
}

/// A project's path in the form that its spellings share: `:a:b-c`, `a.bC` and `a/b-c`.
pub fn plain(path: &str) -> String {
    path.replace([':', '.', '\\'], "/").replace(['-', '_'], "").to_lowercase()
}

fn catalog(disk: &Disk, file: &Path) -> Vec<Dependency> {
    let Some(table) = disk.parsed(file, |it| it.toml::<Value>("versions libraries")) else {
        return Vec::new();
    };
    let library = |entry: &Value| {
        let mut written =
            entry.as_str().or(entry["module"].as_str()).into_iter().flat_map(|it| it.split(':'));
        let group = written.next().or(entry["group"].as_str())?;
        let artifact = written.next().or(entry["name"].as_str())?;
        let version =
            entry["version"]["ref"].as_str().map_or(&entry["version"], |it| &table["versions"][it]);
        let rich = ["strictly", "require", "prefer"].iter().find_map(|&it| version[it].as_str());
        Some(dependency(
            group,
            artifact,
            written.next().or(version.as_str()).or(rich).unwrap_or(""),
        ))
    };
    table["libraries"]
        .as_object()
        .into_iter()
        .flat_map(|it| it.values())
        .filter_map(library)
        .collect()
}

/// A platform is known by its name.
fn dependency(group: &str, artifact: &str, version: &str) -> Dependency {
    let is_platform = artifact.ends_with("bom") || artifact.ends_with("-dependencies");
    let scope = if is_platform { "import" } else { "" }.into();
    Dependency { group: group.into(), artifact: artifact.into(), version: version.into(), scope }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_gives_coordinates() {
        for (text, version) in [
            ("api 'a.b:c:1.2'", "1.2"),
            ("api(\"a.b:c:$v\")", "$v"),
            ("api group: 'a.b', name: 'c', version: '1.2'", "1.2"),
            ("a.b:c:1.2=compileClasspath", "1.2"),
        ] {
            assert_eq!(parse(text).dependencies, [dependency("a.b", "c", version)]);
        }
    }
}
