//! The files that Maven or Gradle has downloaded.

use std::path::{Path, PathBuf};

use rxref_core::platform::fs;

use super::maven::Dependency;
use crate::Disk;

/// The name of the top directory of the archive `file`.
pub fn inside(file: &Path) -> PathBuf {
    fs::path(&rxref_core::files::archive::name(&fs::name(file)))
}

/// The file of an artifact whose name ends in `suffix`.  Without a version, the newest is taken.
pub fn stored(disk: &Disk, dependency: &Dependency, suffix: &str) -> Option<PathBuf> {
    let Dependency { group, artifact, version, .. } = dependency;
    let home = disk.variable("HOME")?;
    let gradle = disk.variable("GRADLE_USER_HOME").unwrap_or_else(|| home.join(".gradle"));
    let stores = [
        disk.once(|| Repository::of(disk, &home)).0.join(group.replace('.', "/")),
        gradle.join("caches/modules-2/files-2.1").join(group),
    ];
    let versions =
        |dir: PathBuf| if version.is_empty() { disk.list(&dir) } else { vec![dir.join(version)] };
    let mut versions: Vec<_> = stores.iter().flat_map(|it| versions(it.join(artifact))).collect();
    versions.sort_by_cached_key(|dir| {
        crate::version(&dir.file_name().unwrap_or_default().to_string_lossy())
    });
    versions.iter().rev().find_map(|dir| {
        let name = format!("{artifact}-{}{suffix}", dir.file_name()?.to_str()?);
        // Gradle keeps each file under its checksum.
        let maven = disk.first([dir.join(&name)]);
        maven.or_else(|| disk.first(disk.list(dir).iter().map(|it| it.join(&name))))
    })
}

/// Maven's local repository.
struct Repository(PathBuf);

impl Repository {
    fn of(disk: &Disk, home: &Path) -> Self {
        let settings = disk.read(&home.join(".m2/settings.xml")).unwrap_or_default();
        let named =
            settings.split("<localRepository>").skip(1).filter_map(|it| it.split('<').next());
        let mut named = named.map(|it| home.join(it.trim().trim_start_matches("${user.home}/")));
        Self(named.find(|it| it.is_dir()).unwrap_or_else(|| home.join(".m2/repository")))
    }
}
