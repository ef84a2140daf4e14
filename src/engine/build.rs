//! Hashes the sources, so that neither a cache nor a companion program is used with other
//! code than its own.  Comments, layout and tests make no difference.

mod digest;

use std::path::Path;
use std::{fs, io};

use digest::Digest;

/// What decides the facts of a text, and the form in which they are sent and stored.
const READERS: &str = "../facts ../languages ../readers names/table.rs companion/wire.rs";

/// The rest of what a host's program is made of.
const PROGRAM: &str = "../core ../resolve ../engine ../companion";

/// It surveys the modes that have no reader.  An installed package has its Lisp at the top.
const IMENU: &str = "../../lisp/rxref-imenu.el ../../rxref-imenu.el";

const LOCK: &str = "../../Cargo.lock";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={LOCK}");
    let lock = fs::read_to_string(LOCK).unwrap_or_default();
    let mut readers = Digest::default();
    let grammars = lock.split("[[package]]").filter(|it| it.contains("checksum"));
    grammars.filter(|it| it.contains("\"tree-sitter")).for_each(|it| readers.add(it));
    add_all(&mut readers, READERS)?;
    let mut program = readers;
    add_all(&mut program, PROGRAM)?;
    add_all(&mut readers, IMENU)?;
    println!("cargo::rustc-env=READERS={readers}");
    println!("cargo::rustc-env=SOURCES={program}");
    Ok(())
}

fn add_all(digest: &mut Digest, paths: &str) -> io::Result<()> {
    for path in paths.split(' ').map(Path::new).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        add(digest, path)?;
    }
    Ok(())
}

fn add(digest: &mut Digest, path: &Path) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_litter = name.starts_with(['.', '#']) || name.ends_with('~');
    if is_litter
        || name.ends_with("cases.txt")
        || ["tests", "tests.rs", "Cargo.toml"].contains(&&*name)
    {
        return Ok(());
    } else if path.is_dir() {
        let mut paths: Vec<_> = path.read_dir()?.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        return paths.iter().try_for_each(|path| add(digest, path));
    }
    let text = fs::read_to_string(path)?;
    if name.ends_with(".rs") {
        digest.add_rust(&text)
    } else {
        digest.add(&text)
    }
    Ok(())
}
