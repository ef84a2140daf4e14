//! The file of a class that the project lacks: in the JDK, a library or a source jar.

use std::path::{Path, PathBuf};

use super::jars;
use super::modules::Module;
use crate::{Disk, Located};

/// The packages of the JDK start with one of these.  Libraries also use `javax`.
const STANDARD: [&str; 8] =
    ["java.", "javax.", "jdk.", "sun.", "com.sun.", "org.w3c.dom.", "org.xml.sax.", "org.ietf."];

/// The project may define a class in a file with one of these extensions.
const SIBLINGS: [&str; 3] = ["kt", "scala", "groovy"];

pub fn locate_in(disk: &Disk, from: &Path, package: &str, name: &str) -> Located {
    let (dir, folder) = (from.parent().unwrap_or(from), package.replace('.', "/"));
    let file = format!("{name}.java");
    let (module, relative) = (|| Module::of(disk, from), format!("{folder}/{file}"));
    if package.is_empty() || dir.ends_with(&folder) {
        let may_be_generated = !package.is_empty() && name.starts_with(char::is_uppercase);
        let generated = || may_be_generated.then(module)?.generated(disk, &relative);
        return disk.first([dir.join(file)]).or_else(generated).into();
    }
    let generated = || module().generated_anywhere(disk, &relative);
    let is_standard = STANDARD.iter().any(|start| format!("{package}.").starts_with(start));
    let jdk = is_standard.then(|| jdk(disk)).flatten();
    if let Some(file) = jdk.as_ref().and_then(|zip| in_jdk(disk, zip, &folder, &relative)) {
        return Located::Standard(vec![file]);
    } else if package.starts_with("java.") {
        return if jdk.is_some() { Located::Unknown } else { Located::Standard(Vec::new()) };
    }
    let near = dir.ancestors().map(Path::to_owned).chain(disk.libraries.iter().cloned());
    let far = || disk.first(module().jars(disk).iter().map(|jar| jar.join(&relative)));
    match disk.first(near.map(|root| root.join(&relative))).or_else(generated).or_else(far) {
        Some(file) => Located::Files(vec![file]),
        None if is_standard => Located::Standard(Vec::new()),
        // A lone name may be a variable, and the project's own package may get generated classes.
        None if !package.contains('.')
            || dir.ancestors().any(|it| disk.is_dir(&it.join(&folder))) =>
        {
            Located::Unknown
        }
        None if SIBLINGS
            .iter()
            .any(|it| !disk.ending_in(from, &format!("{name}.{it}")).is_empty()) =>
        {
            Located::Unknown
        }
        None => Located::Outside,
    }
}

/// The same for the other languages of the family, whose packages also have functions and values.
pub fn locate_class(disk: &Disk, from: &Path, package: &str, name: &str) -> Located {
    let is_class = name.starts_with(char::is_uppercase);
    if is_class { locate_in(disk, from, package, name) } else { Located::Unknown }
}

/// The source of the JDK that `JAVA_HOME` names, or else of the first on `PATH` that has it.
fn jdk(disk: &Disk) -> Option<PathBuf> {
    let source = |home: PathBuf| disk.first(["lib/src.zip", "src.zip"].map(|it| home.join(it)));
    let on_path = || disk.installations("javac").into_iter().find_map(source);
    disk.variable("JAVA_HOME").and_then(source).or_else(on_path).map(|zip| jars::inside(&zip))
}

/// Since Java 9 each module has a directory, and a package is in only one of them.
fn in_jdk(disk: &Disk, zip: &Path, folder: &str, relative: &str) -> Option<PathBuf> {
    let usual = [zip.join("java.base"), zip.into()];
    let has_package = |root: &PathBuf| disk.is_file(&root.join(folder).join("package-info.java"));
    let roots = usual.iter().find(|it| has_package(it)).map(|it| vec![it.clone()]);
    let roots = roots.unwrap_or_else(|| disk.list(zip).into_iter().chain(usual).collect());
    disk.first(roots.into_iter().map(|root| root.join(relative)))
}
