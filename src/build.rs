//! Hashes all that decides a file's definitions, so that neither a cache nor a companion
//! program is used with other readers than its own.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    // An installed package has its Lisp at the top.
    let paths = [
        "src/languages",
        "src/names/table.rs",
        "src/companion/wire.rs",
        "lisp/rxref-imenu.el",
        "rxref-imenu.el",
    ]
    .map(Path::new);
    for path in paths.into_iter().filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        hash_files(path, &mut hasher)?;
    }
    println!("cargo::rerun-if-changed=Cargo.lock");
    let lock = fs::read_to_string("Cargo.lock")?;
    let grammars = lock.split("[[package]]").filter(|it| it.contains("\"tree-sitter"));
    grammars.for_each(|package| package.hash(&mut hasher));
    env::var("CARGO_CFG_FEATURE").ok().hash(&mut hasher);
    println!("cargo::rustc-env=SYMBOLS_FORMAT={:x}", hasher.finish());
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut paths: Vec<_> = path.read_dir()?.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        paths.iter().try_for_each(|path| hash_files(path, hasher))?;
    } else if path.is_file() {
        // An editor's lock is a link to nothing.
        fs::read(path)?.hash(hasher);
    }
    Ok(())
}
