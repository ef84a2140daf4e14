//! File names as bytes, safe opening, and telling whether a file has changed.

use std::fs::{self, DirEntry, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use bstr::{ByteSlice, ByteVec};

/// The path that Emacs means by the encoded file name `name`.
pub fn path(name: &[u8]) -> PathBuf {
    name.to_path_lossy().into_owned()
}

/// The encoded file name that Emacs would use for `path`.
pub fn name(path: &Path) -> Vec<u8> {
    let name = Vec::from_path_lossy(path);
    if cfg!(windows) { windows_name(&name) } else { name.into_owned() }
}

/// Emacs writes `\\?\C:\a` as `c:/a`, and `\\?\UNC\host\a` as `//host/a`.
fn windows_name(name: &[u8]) -> Vec<u8> {
    let name = name.replace(r"\", "/").replacen("//?/UNC/", "//", 1);
    let mut name = name.strip_prefix(b"//?/").unwrap_or(&name).to_vec();
    if let [drive, b':', ..] = name.as_mut_slice() {
        drive.make_ascii_lowercase();
    }
    name
}

/// `name` with every symbolic link resolved.
pub fn true_name(name: &[u8]) -> io::Result<Vec<u8>> {
    fs::canonicalize(path(name)).map(|path| self::name(&path))
}

/// The true name of `dir`, with a final slash.
pub fn true_directory(dir: &[u8]) -> io::Result<Vec<u8>> {
    true_name(dir).map(as_directory)
}

/// `name` with the symbolic links resolved in as much of it as exists.
pub fn resolve(name: &[u8]) -> Vec<u8> {
    let path = path(name);
    let resolve = |dir| Some(fs::canonicalize(dir).ok()?.join(path.strip_prefix(dir).ok()?));
    let resolved = path.ancestors().find_map(resolve);
    resolved.map_or_else(|| name.into(), |it| self::name(&it.components().collect::<PathBuf>()))
}

/// The same, with a final slash.
pub fn resolve_directory(dir: &[u8]) -> Vec<u8> {
    as_directory(resolve(dir))
}

/// `name` with a final slash.
pub fn as_directory(mut name: Vec<u8>) -> Vec<u8> {
    if !name.ends_with(b"/") {
        name.push(b'/');
    }
    name
}

/// Opens a path that a directory listing or `metadata` has shown to be a regular file.
pub fn open_regular(path: &Path) -> io::Result<(File, Metadata)> {
    let file = super::system::open(path)?;
    let metadata = regular(file.metadata()?)?;
    Ok((file, metadata))
}

/// Opens any path, but never a FIFO or a device.
pub fn open(path: &Path) -> io::Result<(File, Metadata)> {
    regular(fs::metadata(path)?)?;
    open_regular(path)
}

fn regular(metadata: Metadata) -> io::Result<Metadata> {
    if metadata.is_file() {
        Ok(metadata)
    } else {
        Err(io::Error::new(io::ErrorKind::NotFound, "not a regular file"))
    }
}

/// The bytes of a regular file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let (file, metadata) = open(path)?;
    if metadata.len() > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(metadata.len() as usize)?;
    file.take(metadata.len()).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Makes `dir` and its parents, for this user's eyes alone.
pub fn make_private_dir(dir: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(dir)
}

/// A digest of a file's size, times and inode: while it holds, the contents are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(pub u64);

impl Stamp {
    /// The file changed so recently that a further change could leave its times as they are.
    pub const UNSETTLED: Self = Self(0);
    const MISSING: Self = Self(1);

    /// That of an open `file`, which has `metadata`.
    pub fn of_open(file: &File, metadata: &Metadata) -> Self {
        Self::new(metadata, inode(Some(file), metadata))
    }

    pub fn of(path: &Path) -> Self {
        inspect(path).map_or(Self::MISSING, |(metadata, inode)| Self::new(&metadata, inode))
    }

    /// That of an entry that is no link.  On Unix this spares the walk from the root.
    pub fn of_entry(entry: &DirEntry) -> Self {
        if cfg!(windows) {
            return Self::of(&entry.path());
        }
        entry.metadata().map_or(Self::MISSING, |it| Self::new(&it, inode(None, &it)))
    }

    fn new(metadata: &Metadata, inode: Option<Inode>) -> Self {
        let modified = since_epoch(metadata.modified());
        let (inode, changed) = inode.unwrap_or((0, modified));
        // Whole seconds suggest a coarse file system; FAT counts in twos.
        let tick = Duration::from_millis(if changed.subsec_nanos() == 0 { 2100 } else { 25 });
        if since_epoch(Ok(SystemTime::now())).abs_diff(changed) < tick {
            return Self::UNSETTLED;
        }
        let fields = [metadata.len(), inode, modified.as_nanos() as u64, changed.as_nanos() as u64];
        Self(xxhash_rust::xxh3::xxh3_64(fields.map(u64::to_le_bytes).as_flattened()))
    }

    /// Whether `path` is certain to be as it was when this stamp was taken.
    pub fn holds(self, path: &Path) -> bool {
        self != Self::UNSETTLED && self == Self::of(path)
    }
}

/// What tells a directory from another that later takes its name.
pub fn identity(path: &Path) -> Option<u64> {
    inspect(path)?.1.map(|(inode, _)| inode)
}

fn since_epoch(time: io::Result<SystemTime>) -> Duration {
    time.ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default()
}

/// The number of a file, and when it last changed.
type Inode = (u64, Duration);

fn inspect(path: &Path) -> Option<(Metadata, Option<Inode>)> {
    #[cfg(windows)]
    if let Ok(file) = super::system::inspect(path) {
        return Some((file.metadata().ok()?, super::system::inode(&file)));
    }
    let metadata = fs::metadata(path).ok()?;
    let inode = inode(None, &metadata);
    Some((metadata, inode))
}

#[cfg(unix)]
fn inode(_: Option<&File>, metadata: &Metadata) -> Option<Inode> {
    use std::os::unix::fs::MetadataExt;
    let seconds = metadata.ctime().try_into().ok()?;
    Some((metadata.ino(), Duration::new(seconds, metadata.ctime_nsec() as u32)))
}

#[cfg(windows)]
fn inode(file: Option<&File>, _: &Metadata) -> Option<Inode> {
    super::system::inode(file?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_paths_are_spelled_as_emacs_spells_them() {
        assert_eq!(windows_name(br"\\?\C:\Src\a.c"), b"c:/Src/a.c");
        assert_eq!(windows_name(br"\\?\UNC\host\share\a.c"), b"//host/share/a.c");
    }

    #[test]
    fn a_device_is_not_read() {
        assert!(read(Path::new("/dev/zero"), 10).is_err());
    }
}
