//! Links the program statically where that works, so that it can be copied to an older Linux.
//!
//! `crt-static` would hold for the module too, or need a build of its own.  So the linker is
//! given scripts, under the names of the shared libraries, that lead to the static ones.

use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

const LIBRARIES: [&str; 7] = ["c", "dl", "gcc_s", "m", "pthread", "rt", "util"];

const SCRIPT: &str = "GROUP(-l:libc.a -l:libm.a -l:libpthread.a -l:libdl.a -l:librt.a \
                      -l:libutil.a -l:libgcc_eh.a -l:libgcc.a)";

/// Threads and unwinding are what a static glibc may get wrong.
const PROBE: &str = "fn main() { assert!(std::thread::spawn(|| panic!()).join().is_err()) }";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let variable = |name| env::var(name).unwrap_or_default();
    let is_native = variable("TARGET") == variable("HOST") && variable("RUSTC_LINKER").is_empty();
    if !is_native || !variable("TARGET").ends_with("-linux-gnu") {
        return Ok(());
    }
    let out = variable("OUT_DIR");
    let (source, probe) = (Path::new(&out).join("probe.rs"), Path::new(&out).join("probe"));
    for library in LIBRARIES {
        fs::write(Path::new(&out).join(format!("lib{library}.so")), SCRIPT)?;
    }
    fs::write(&source, PROBE)?;
    let arguments = ["-static-pie".into(), format!("-L{out}")];
    let mut build = Command::new(variable("RUSTC"));
    build.arg(source).arg("-o").arg(&probe);
    build.args(arguments.iter().map(|it| format!("-Clink-arg={it}")));
    let succeeds = |command: &mut Command| command.output().is_ok_and(|it| it.status.success());
    if succeeds(&mut build) && succeeds(&mut Command::new(probe)) {
        arguments.iter().for_each(|it| println!("cargo::rustc-link-arg-bins={it}"));
    }
    Ok(())
}
