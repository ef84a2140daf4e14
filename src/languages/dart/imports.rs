//! Dart's URIs, and the files that they mean.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use percent_encoding::percent_decode_str;
use rxref_core::manifest::Reading;
use serde_json::Value;

use crate::{Disk, Located};

pub fn locate(disk: &Disk, from: &Path, uri: &str) -> Located {
    if let Some(library) = uri.strip_prefix("dart:") {
        let sdks = disk.installations("dart").into_iter();
        let sdks = sdks.flat_map(|home| [home.join("bin/cache/dart-sdk"), home]);
        let name = library.trim_start_matches('_');
        let file = disk.first(sdks.map(|sdk| sdk.join(format!("lib/{name}/{name}.dart"))));
        return Located::Standard(file.into_iter().collect());
    }
    match uri.strip_prefix("package:").and_then(|it| it.split_once('/')) {
        Some((package, rest)) => {
            disk.first(lib(disk, from, package).map(|dir| dir.join(rest))).into()
        }
        None => disk.first([from.with_file_name(uri)]).into(),
    }
}

/// The `lib` of `package`: as `pub get` has recorded it, or else by the project's manifests.
fn lib(disk: &Disk, from: &Path, package: &str) -> Option<PathBuf> {
    const CONFIG: &str = ".dart_tool/package_config.json";
    let config = disk
        .above(from, CONFIG)
        .or_else(|| disk.first(disk.roots.iter().map(|it| it.join(CONFIG))));
    let recorded = config.and_then(|file| {
        Some(file.with_file_name("").join(disk.parsed(&file, packages)?.get(package)?))
    });
    let is_named = |manifest: &PathBuf| {
        let text = disk.read(manifest).unwrap_or_default();
        let name =
            text.lines().find_map(|line| line.strip_prefix("name:")?.split_whitespace().next());
        name.is_some_and(|name| name.trim_matches(['\'', '"']) == package)
    };
    let own = || disk.above(from, "pubspec.yaml").filter(is_named);
    let other = || disk.ending_in(from, "pubspec.yaml").into_iter().find(is_named);
    recorded.or_else(|| Some(own().or_else(other)?.with_file_name("lib")))
}

fn packages(reading: &Reading) -> Result<HashMap<String, PathBuf>> {
    let top = reading.json("packages.name packages.rootUri packages.packageUri")?;
    let entry = |package: &Value| {
        let root = percent_decode_str(package["rootUri"].as_str()?).decode_utf8().ok()?;
        let root = root.trim_start_matches(if cfg!(windows) { "file:///" } else { "file://" });
        let lib = Path::new(root).join(package["packageUri"].as_str().unwrap_or_default());
        Some((package["name"].as_str()?.to_owned(), lib))
    };
    Ok(top["packages"].as_array().into_iter().flatten().filter_map(entry).collect())
}
