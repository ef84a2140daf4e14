//! The file that a URI names.

use bstr::ByteSlice;
use percent_encoding::percent_decode_str;

/// The encoded file name in a `file:` URI, as Emacs spells it on Windows or elsewhere.
///
/// It is lenient, since servers leave spaces, letters of any script and backslashes unescaped.
pub fn file_name(uri: &str, is_windows: bool) -> Option<Vec<u8>> {
    let (scheme, rest) = uri.split_once(':')?;
    let rest: Vec<u8> = percent_decode_str(rest.split('#').next()?).collect();
    if !scheme.eq_ignore_ascii_case("file") || rest.contains(&0) {
        return None;
    }
    let rest = if is_windows { rest.replace(r"\", "/") } else { rest };
    let (host, path) = match rest.strip_prefix(b"//") {
        Some(rest) if is_windows && has_drive(rest) => (&b""[..], rest),
        Some(rest) => rest.split_at(rest.find_byte(b'/')?),
        None => (&b""[..], &rest[..]),
    };
    let bare = path.strip_prefix(b"/").unwrap_or(path);
    if !matches!(host, b"" | b"localhost") {
        is_windows.then_some(rest)
    } else if is_windows && has_drive(bare) {
        Some([&[bare[0].to_ascii_lowercase()], &bare[1..]].concat())
    } else {
        path.starts_with(b"/").then(|| path.to_vec())
    }
}

fn has_drive(path: &[u8]) -> bool {
    matches!(path, [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(is_windows: bool, cases: &[(&str, Option<&str>)]) {
        for (uri, name) in cases {
            assert_eq!(file_name(uri, is_windows), name.map(Vec::from), "{uri}");
        }
    }

    #[test]
    fn escapes_are_undone_once_and_other_schemes_name_no_file() {
        let cases = [
            ("file:///p/%E4%BD%A0%20a+b%2525.py", Some("/p/你 a+b%25.py")),
            ("file:///p/你 a%23b.py#L1", Some("/p/你 a#b.py")),
            ("FILE:/p/a", Some("/p/a")),
            ("file://localhost/p/a", Some("/p/a")),
            (r"file:///C:/a\b%5Cc", Some(r"/C:/a\b\c")),
            ("file://host/p/a", None),
            ("file:a", None),
            ("file:///a%00", None),
            ("jar:file:///x.jar!/A.java", None),
            ("zipfile:///x.jar::A.java", None),
            ("", None),
        ];
        check(false, &cases);
    }

    #[test]
    fn windows_has_drives_backslashes_and_shares() {
        let cases = [
            ("file:///C:/Src/a.c", Some("c:/Src/a.c")),
            ("file:///c%3A/Src/a.c", Some("c:/Src/a.c")),
            (r"file:///C:\Src%5Ca.c", Some("c:/Src/a.c")),
            (r"file://C:\Src\a.c", Some("c:/Src/a.c")),
            ("file:C:/a.c", Some("c:/a.c")),
            ("file://host/share/a.c", Some("//host/share/a.c")),
            ("file:////host/share/a.c", Some("//host/share/a.c")),
        ];
        check(true, &cases);
    }
}
