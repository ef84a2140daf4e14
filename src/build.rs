//! Hashes the sources, so that neither a cache nor a companion program is used with other
//! code than its own.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // An installed package has its Lisp at the top.
    let readers = [
        "src/languages",
        "src/names/table.rs",
        "src/companion/wire.rs",
        "lisp/rxref-imenu.el",
        "rxref-imenu.el",
    ];
    let mut bytes = contents(&readers)?;
    println!("cargo::rerun-if-changed=Cargo.lock");
    let lock = fs::read_to_string("Cargo.lock")?;
    let grammars = lock.split("[[package]]").filter(|it| it.contains("\"tree-sitter"));
    bytes.extend(grammars.flat_map(str::bytes));
    bytes.extend(env::var("CARGO_CFG_FEATURE").unwrap_or_default().bytes());
    println!("cargo::rustc-env=SYMBOLS_FORMAT={:016x}", hash(&bytes));
    println!("cargo::rustc-env=SOURCES={:016x}", hash(&contents(&["src"])?));
    Ok(())
}

/// The bytes of the files at or under those of `paths` that exist.
fn contents(paths: &[&str]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for path in paths.iter().map(Path::new).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        append(path, &mut bytes)?;
    }
    Ok(bytes)
}

fn append(path: &Path, bytes: &mut Vec<u8>) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if name.starts_with(['.', '#']) || name.ends_with('~') {
        // An editor left it.
    } else if path.is_dir() {
        let mut paths: Vec<_> = path.read_dir()?.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        paths.iter().try_for_each(|path| append(path, bytes))?;
    } else {
        // A checkout on Windows may have other line endings.
        bytes.extend(fs::read(path)?.into_iter().filter(|&byte| byte != b'\r'));
    }
    Ok(())
}

/// FNV-1a.  The standard library's hash may differ between two machines' versions of Rust.
fn hash(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}
