//! Composer: the directory of installed packages, and repositories of type `path`.

use std::path::Path;

use anyhow::Result;

use super::glob::Members;
use super::walk::Walk;
use super::{Kind, parent};
use crate::manifest::Reading;

const MANIFEST: &str = "composer.json";
const FIELDS: &str = "config.vendor-dir repositories.type repositories.url repositories.*.type \
    repositories.*.url";

#[derive(Debug, PartialEq)]
pub struct Manifest {
    pub vendor: String,
    /// Globs.
    pub paths: Vec<String>,
}

pub fn parse(text: &str) -> Result<Manifest> {
    let top = Reading::new(text).json(FIELDS)?;
    let listed = top["repositories"].as_array().into_iter().flatten();
    let named = top["repositories"].as_object().into_iter().flat_map(|table| table.values());
    let local = listed.chain(named).filter(|repository| repository["type"] == "path");
    Ok(Manifest {
        vendor: top["config"]["vendor-dir"].as_str().unwrap_or("vendor").into(),
        paths: local.filter_map(|it| it["url"].as_str()).map(String::from).collect(),
    })
}

/// Composer heeds neither setting in a dependency's own manifest, so none is followed.
pub(super) fn read(walk: &mut Walk, file: &Path) {
    let Some(manifest) = walk.follow(file, parse) else { return };
    let dir = parent(file);
    let vendor = walk.disk.resolve(&walk.expand(dir, &manifest.vendor));
    // The package itself must not turn read-only.
    if let Some(vendor) = vendor.filter(|vendor| !dir.starts_with(vendor)) {
        walk.add(&vendor, Kind::Library, Some(file));
    }
    let globs: Vec<_> = manifest.paths.iter().map(|it| walk.expand(Path::new(""), it)).collect();
    match Members::new(globs.iter().filter_map(|glob| glob.to_str())) {
        Ok(members) => _ = walk.add_members(&members, MANIFEST, file),
        Err(error) => walk.complain(file, error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repositories_are_a_list_or_a_table() {
        for text in [
            r#"{"repositories": [{"type": "path", "url": "a"}, {"type": "vcs", "url": "no"}]}"#,
            r#"{"repositories": {"a": {"type": "path", "url": "a"}, "off": false}, "config": []}"#,
        ] {
            let expected = Manifest { vendor: "vendor".into(), paths: vec!["a".into()] };
            assert_eq!(parse(text).unwrap(), expected);
        }
    }
}
