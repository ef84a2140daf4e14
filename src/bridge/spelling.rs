//! Lisp's file names for the encoded ones of a machine.
//!
//! Every name from a host passes through here, and comes out as a name on that host.

use std::borrow::Cow;
use std::cell::Cell;

use anyhow::{Context, ensure};
use bstr::ByteSlice;
use emacs::{Env, IntoLisp, Result, Value};

/// How many names and hits one answer of a host may have.
const MAX_COUNT: usize = 4_000_000;

/// What precedes the name of the archive in that of an entry.
const ARCHIVE: &[u8] = b"jar:file://";

pub struct Names<'e> {
    pub env: &'e Env,
    is_utf8: bool,
    /// TRAMP's prefix, encoded.
    host: Option<Vec<u8>>,
    count: Cell<usize>,
}

impl<'e> Names<'e> {
    /// For this machine.
    pub fn new(env: &'e Env) -> Result<Self> {
        Self::on(env, None)
    }

    pub fn on(env: &'e Env, host: Option<&str>) -> Result<Self> {
        let host = host.map(|it| env.call("rxref--encode-name", (it,))?.into_rust()).transpose()?;
        let is_utf8 = env.call("rxref--utf-8-names-p", [])?.is_not_nil();
        Ok(Self { env, is_utf8, host, count: Cell::new(0) })
    }

    /// The name of a file, or of an entry in an archive.
    pub fn decode(&self, name: &[u8]) -> Result<Value<'e>> {
        let Some(host) = &self.host else { return self.string(name) };
        self.string(&on_host(host, name).with_context(|| refusal(name))?)
    }

    /// The name that is `path` under `dir`.  Lisp has spelled that one, and it may be empty.
    pub fn join(&self, dir: &[u8], path: &[u8], room: &mut Vec<u8>) -> Result<Value<'e>> {
        room.clear();
        room.extend_from_slice(dir);
        if self.host.is_some() {
            ensure!(is_plain(path), refusal(path));
            room.extend(b"./".iter().filter(|_| dir.is_empty() && seems_absolute(path)));
        }
        room.extend_from_slice(path);
        self.string(room)
    }

    /// The encoded name by which Emacs knows the `name` that Lisp has spelled for this machine.
    pub fn with_host(&self, name: &[u8]) -> Vec<u8> {
        let scheme = [ARCHIVE, b"zipfile://"].into_iter().find(|it| name.starts_with(it));
        let (scheme, rest) = name.split_at(scheme.map_or(0, <[u8]>::len));
        [scheme, self.host.as_deref().unwrap_or_default(), rest].concat()
    }

    /// Fails if `count` more things would be too many from a host.
    pub fn admit(&self, count: usize) -> Result<()> {
        self.count.set(self.count.get().saturating_add(count));
        let is_bounded = self.host.is_none() || self.count.get() <= MAX_COUNT;
        ensure!(is_bounded, "The host gave more than {MAX_COUNT} names and hits");
        Ok(())
    }

    /// How many things have been made.
    pub fn count(&self) -> usize {
        self.count.get()
    }

    fn string(&self, name: &[u8]) -> Result<Value<'e>> {
        self.admit(1)?;
        match str::from_utf8(name) {
            Ok(name) if self.is_utf8 || name.is_ascii() => name.into_lisp(self.env),
            _ => self.env.call("rxref--decode-name", (name,)),
        }
    }
}

fn refusal(name: &[u8]) -> String {
    format!(
        "The host gave a name that is none of its files: {:?}",
        name[..name.len().min(200)].as_bstr()
    )
}

/// TRAMP takes no name with a newline for its own, so `..` could lead to this machine's files.
fn on_host(host: &[u8], name: &[u8]) -> Option<Vec<u8>> {
    let (scheme, name) = name.strip_prefix(ARCHIVE).map_or((&b""[..], name), |it| (ARCHIVE, it));
    let path = name.strip_prefix(b"/")?;
    let path: Cow<[u8]> = if is_plain(path) { path.into() } else { settle(path)?.into() };
    // Such a name is decoded once more.
    let hides_parent =
        !scheme.is_empty() && !is_plain(&Cow::from(percent_encoding::percent_decode(&path)));
    (!hides_parent).then(|| [scheme, host, b"/", &path].concat())
}

/// Whether `path` is relative, and leads only down.
fn is_plain(path: &[u8]) -> bool {
    let mut parts = path.strip_suffix(b"/").unwrap_or(path).split_str("/");
    path.is_empty() || !path.contains(&0) && parts.all(|part| !matches!(part, b"" | b"." | b".."))
}

/// `path` without its empty, `.` and `..` parts, unless it leads above where it starts.
fn settle(path: &[u8]) -> Option<Vec<u8>> {
    let mut parts = Vec::new();
    for part in path.split_str("/") {
        match part {
            b"" | b"." => {}
            b".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    parts.extend(path.ends_with(b"/").then_some(&b""[..]));
    Some(parts.join(&b'/')).filter(|path| is_plain(path))
}

/// Whether Emacs might take `path` for a home, a drive or a URI.
fn seems_absolute(path: &[u8]) -> bool {
    matches!(path, [b'~' | b'\\', ..])
        || path.split_str("/").next().is_some_and(|it| it.ends_with(b":"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(name: &str) -> Option<String> {
        on_host(b"/ssh:h:", name.as_bytes()).map(|it| it.to_str_lossy().into())
    }

    #[test]
    fn a_name_gets_the_prefix_of_its_host() {
        assert_eq!(spelled("/a b/'c'\n").unwrap(), "/ssh:h:/a b/'c'\n");
        assert_eq!(spelled("/sudo::/etc/").unwrap(), "/ssh:h:/sudo::/etc/");
        assert_eq!(spelled("//a/./b/../c/").unwrap(), "/ssh:h:/a/c/");
        assert_eq!(
            spelled("jar:file:///a.jar!/A.java").unwrap(),
            "jar:file:///ssh:h:/a.jar!/A.java"
        );
    }

    #[test]
    fn no_name_leads_off_its_host() {
        for name in [
            "",
            "~/a",
            "a|sudo::/b",
            "/\n/../../etc",
            "/a\0",
            "zipfile:///a::b",
            "jar:file:///%2e%2e/a!/b",
        ] {
            assert_eq!(spelled(name), None, "{name:?}");
        }
        assert!(["/a", "../a", "a/../..", "a//b"].iter().all(|it| !is_plain(it.as_bytes())));
        assert!(["~/a", "c:/a", "jar:file:/a!/b"].iter().all(|it| seems_absolute(it.as_bytes())));
    }
}
