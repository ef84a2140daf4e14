//! Whether `go build` would take a file on this machine, by its name and its `//go:build` line.

use std::env::consts::{ARCH, OS};
use std::path::Path;

use rxref_facts::lists;

const PLATFORMS: &str = "aix android darwin dragonfly freebsd hurd illumos ios js linux netbsd \
    openbsd plan9 solaris wasip1 windows zos 386 amd64 arm arm64 loong64 mips mips64 mips64le \
    mipsle ppc64 ppc64le riscv64 s390x sparc64 wasm";

/// A longer constraint is taken to hold.  This bounds the stack.
const MAX_LENGTH: usize = 500;

pub fn is_built(path: &Path, text: &str) -> bool {
    let stem = path.file_stem().and_then(|it| it.to_str()).unwrap_or_default();
    let suffixes: Vec<_> = stem.trim_end_matches("_test").split('_').skip(1).collect();
    let mut platforms = suffixes.into_iter().rev().take(2).take_while(|it| lists(PLATFORMS, it));
    let mut head = text.lines().take_while(|line| !line.starts_with("package "));
    let line = head.find_map(|line| line.strip_prefix("//go:build "));
    platforms.all(is_set) && line.is_none_or(|mut line| line.len() > MAX_LENGTH || any(&mut line))
}

fn is_set(tag: &str) -> bool {
    match tag {
        "gc" | "cgo" => true,
        "unix" => cfg!(unix),
        "darwin" => OS == "macos",
        "amd64" => ARCH == "x86_64",
        "arm64" => ARCH == "aarch64",
        "386" => ARCH == "x86",
        _ => tag == OS || tag == ARCH || tag.starts_with("go1."),
    }
}

/// Reads alternatives from the start of `rest`, and tells whether one holds.
fn any(rest: &mut &str) -> bool {
    let mut holds = term(rest);
    while skip(rest, "&&") {
        holds &= term(rest);
    }
    if skip(rest, "||") { any(rest) || holds } else { holds }
}

fn term(rest: &mut &str) -> bool {
    if skip(rest, "!") {
        return !term(rest);
    } else if skip(rest, "(") {
        return (any(rest), skip(rest, ")")).0;
    }
    let end = rest.find(|it: char| !it.is_alphanumeric() && !"_.".contains(it));
    let (tag, after) = rest.split_at(end.unwrap_or(rest.len()));
    *rest = after;
    is_set(tag)
}

fn skip(rest: &mut &str, mark: &str) -> bool {
    *rest = rest.trim_start();
    rest.strip_prefix(mark).map(|after| *rest = after).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_lines_both_constrain() {
        let built = |name, line| is_built(Path::new(name), &format!("//go:build {line}\r\n"));
        assert!(built("plan9.go", "!plan9 && (x || go1.18)"));
        assert!(built("a_plan9_b.go", "x && y || gc"));
        assert!(!built("a_plan9_amd64_test.go", "gc"));
        assert!(!built("a.go", "ignore"));
        assert!(!built("a.go", "!(gc || x) || gc && ("));
        assert!(is_built(Path::new("a.go"), "package a\n//go:build ignore\n"));
    }
}
