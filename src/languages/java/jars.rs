//! The source jars that Maven or Gradle has downloaded for a project's declared dependencies.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;
use rxref_core::platform::fs;

use crate::Disk;

const MANIFESTS: [&str; 4] =
    ["pom.xml", "build.gradle", "build.gradle.kts", "gradle/libs.versions.toml"];

#[derive(Debug, PartialEq)]
struct Dependency {
    group: String,
    artifact: String,
    /// Empty if it is not written beside the others.
    version: String,
}

/// The insides of the jars, for the manifests above `from`, or for a library's file the project's.
pub fn sources(disk: &Disk, from: &Path) -> Vec<PathBuf> {
    let is_ours = |dir: &&Path| disk.roots.iter().any(|root| dir.starts_with(root));
    let mut dirs: Vec<_> = from.ancestors().skip(1).filter(is_ours).collect();
    if dirs.is_empty() {
        dirs.extend(disk.roots.iter().map(PathBuf::as_path));
    }
    let files = dirs.iter().flat_map(|dir| MANIFESTS.map(|name| dir.join(name)));
    let manifests = files.filter(|it| disk.is_file(it));
    let all: Vec<_> =
        manifests.filter_map(|it| disk.parsed(&it, |it| it.whole().map(parse))).collect();
    all.iter()
        .flat_map(|it| it.iter())
        .filter_map(|it| jar(disk, it))
        .map(|it| inside(&it))
        .collect()
}

/// The name of the top directory of the archive `file`.
pub fn inside(file: &Path) -> PathBuf {
    fs::path(&rxref_core::files::archive::name(&fs::name(file)))
}

/// That of the version that is asked for, or if that is not known the newest on disk.
fn jar(disk: &Disk, Dependency { group, artifact, version }: &Dependency) -> Option<PathBuf> {
    let home = disk.variable("HOME")?;
    let gradle = disk.variable("GRADLE_USER_HOME").unwrap_or_else(|| home.join(".gradle"));
    let stores = [
        home.join(".m2/repository").join(group.replace('.', "/")),
        gradle.join("caches/modules-2/files-2.1").join(group),
    ];
    let mut versions: Vec<_> = stores.iter().flat_map(|it| disk.list(&it.join(artifact))).collect();
    versions.retain(|dir| version.is_empty() || dir.ends_with(version));
    versions.sort_by_cached_key(|dir| {
        let name = dir.file_name().unwrap_or_default().to_string_lossy();
        name.split(['.', '-']).map(|it| it.parse::<u64>().ok()).collect::<Vec<_>>()
    });
    versions.iter().rev().find_map(|dir| {
        let name = format!("{artifact}-{}-sources.jar", dir.file_name()?.to_str()?);
        // Gradle keeps each file under its checksum.
        let maven = disk.first([dir.join(&name)]);
        maven.or_else(|| disk.first(disk.list(dir).iter().map(|it| it.join(&name))))
    })
}

/// The coordinates in a POM, a Gradle script or a version catalog.
fn parse(text: &str) -> Vec<Dependency> {
    static SPELLINGS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        [
            r"<groupId>([\w.-]+)</groupId>\s*<artifactId>([\w.-]+)</artifactId>\s*(?:<version>([^<]*))?",
            r#"["']([\w.-]+):([\w.-]+)(?::([^"':@]*))?["':@]"#,
            r#"group\s*[:=]\s*["']([\w.-]+)["'],\s*name\s*[:=]\s*["']([\w.-]+)["'](?:,\s*version\s*[:=]\s*["']([^"']*))?"#,
        ]
        .map(|it| Regex::new(it).expect("the pattern is valid"))
    });
    let property = |name: &str| text.split_once(&format!("<{name}>"))?.1.split('<').next();
    let dependency = |found: regex::Captures| {
        let written = found.get(3).map_or("", |it| it.as_str());
        let name = written.strip_prefix("${").and_then(|it| it.strip_suffix('}'));
        let version = name.and_then(property).unwrap_or(written);
        let version =
            if version.len() > 255 || version.contains(['$', '+', ',']) { "" } else { version };
        Dependency { group: found[1].into(), artifact: found[2].into(), version: version.into() }
    };
    // Each property takes a pass over the text.
    SPELLINGS.iter().flat_map(|it| it.captures_iter(text)).take(2000).map(dependency).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_gives_coordinates() {
        let pom = "<v>1.2</v><groupId>a.b</groupId>\r\n <artifactId>c</artifactId><version>${v}</version>";
        for (text, version) in [
            (pom, "1.2"),
            ("api 'a.b:c:1.2'", "1.2"),
            ("api(\"a.b:c:$v\")", ""),
            ("api group: 'a.b', name: 'c', version: '1.2'", "1.2"),
            ("c = { module = \"a.b:c\", version.ref = \"v\" }", ""),
        ] {
            let (group, artifact, version) = ("a.b".into(), "c".into(), version.into());
            assert_eq!(parse(text), [Dependency { group, artifact, version }]);
        }
    }
}
