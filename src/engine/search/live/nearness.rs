//! Which files are near the one that the user is in.

use std::cmp::Reverse;
use std::ops::Range;

use memchr::{memrchr, memrchr_iter};
use rxref_core::files::{File, Listing};

/// Orders files: `near` itself, then those of its directory, those below, and so on outwards.
pub fn distance(near: &[u8], listing: &Listing, file: &File) -> impl Ord + Copy + Send + use<> {
    let inside = near.strip_prefix(&*listing.top);
    let (near, path) = (inside.unwrap_or_default(), &*file.path);
    let common = near.iter().zip(path).take_while(|(a, b)| a == b).count();
    let shared = memrchr(b'/', &path[..common]).map_or(0, |slash| slash + 1);
    let depth = inside.map(|_| listing.top.len() + shared);
    (path != near, Reverse(depth), path[shared..].contains(&b'/'))
}

/// The positions of the `count` files around `near`, or of all if there are no more.
///
/// A directory is a stretch of the listing, so this takes whole ones while they fit.  The
/// result for a count includes that for any smaller one.
pub fn around(near: &[u8], listing: &Listing, count: usize) -> Range<usize> {
    let (near, files) = (near.strip_prefix(&*listing.top).unwrap_or_default(), listing.files());
    let position = |path: &[u8]| files.partition_point(|file| *file.path < *path);
    let mut inner = position(near);
    for length in memrchr_iter(b'/', near).map(|slash| slash + 1).chain([0]) {
        let (dir, start) = (&near[..length], position(&near[..length]));
        let size = files[start..].partition_point(|file| file.path.starts_with(dir));
        if size > count {
            let end = (start + size).min(inner + count);
            return end - count..end;
        }
        inner = start;
    }
    0..files.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_files_around_grow_by_directories() {
        let paths = ["a", "d/a", "d/e/a", "d/e/b", "d/e/c", "d/z", "x", "y"];
        let files = paths.iter().map(|path| File::new(path.as_bytes(), false)).collect();
        let listing = Listing::new(b"/top/", files, Vec::new());
        let grown = |near: &[u8]| [1, 2, 3, 4, 5, 6, 8, 9].map(|it| around(near, &listing, it));
        assert_eq!(grown(b"/top/d/e/b"), [3..4, 3..5, 2..5, 2..6, 1..6, 1..7, 0..8, 0..8]);
        assert_eq!(grown(b"/top/d/f/new"), [5..6, 4..6, 3..6, 2..6, 1..6, 1..7, 0..8, 0..8]);
        assert_eq!(grown(b"/elsewhere"), [0..1, 0..2, 0..3, 0..4, 0..5, 0..6, 0..8, 0..8]);
    }
}
