//! Git's globs, in which only `**` crosses a slash.
//!
//! Not with `gix-glob`: like Git, it backtracks, and `**/a/**/a/…` takes it exponential time.
//! Here only the latest `*` and the latest `**` are ever tried again.

/// The bytes that make a glob more than a name.
pub const SPECIAL: &[u8] = br"*?[\";

/// Whether `glob` matches all of `text`, in time within the product of their lengths.
pub fn matches(glob: &[u8], text: &[u8], ignore_case: bool) -> bool {
    // For each kind of star: where the glob goes on after it, and where its match ends.
    let (mut star, mut deep) = (None::<(usize, usize)>, None::<(usize, usize)>);
    let (mut at, mut done) = (0, 0);
    loop {
        if glob.get(at) == Some(&b'*') {
            let end = at + glob[at..].iter().take_while(|&&byte| byte == b'*').count();
            let is_deep = end - at > 1 && (at == 0 || glob[at - 1] == b'/');
            match &glob[end..] {
                [] if is_deep => return true,
                [b'/', ..] if is_deep => (star, deep) = (None, Some((end + 1, done))),
                // With its slash escaped, it matches at least one directory.
                [b'\\', b'/', ..] if is_deep => {
                    let Some(slash) = memchr::memchr(b'/', &text[done..]) else { return false };
                    (star, deep) = (None, Some((end + 2, done + slash + 1)));
                }
                _ => star = Some((end, done)),
            }
        } else if at == glob.len() && done == text.len() {
            return true;
        } else if let Some(&byte) = text.get(done)
            && let Some(length) = step(&glob[at..], byte, ignore_case)
        {
            (at, done) = (at + length, done + 1);
            star = star.filter(|_| byte != b'/');
            continue;
        } else if let Some((_, end)) = &mut star
            && text.get(*end).is_some_and(|&byte| byte != b'/')
        {
            *end += 1;
        } else if let Some((_, end)) = &mut deep
            && let Some(slash) = memchr::memchr(b'/', &text[*end..])
        {
            *end += slash + 1;
            star = None;
        } else {
            return false;
        }
        (at, done) = star.or(deep).unwrap_or_default();
    }
}

/// A glob that matches just `name`.
pub fn escape(name: &[u8]) -> Vec<u8> {
    let escaped = |byte: &u8| SPECIAL.contains(byte).then_some(b'\\').into_iter().chain([*byte]);
    name.iter().flat_map(escaped).collect()
}

/// The length of the first element of `glob`, if that matches `byte`.
fn step(glob: &[u8], byte: u8, ignore_case: bool) -> Option<usize> {
    let fold = |byte: u8| if ignore_case { byte.to_ascii_lowercase() } else { byte };
    match *glob {
        [] | [b'\\'] => None,
        [b'\\', escaped, ..] => (escaped == fold(byte)).then_some(2),
        [b'?' | b'[', ..] if byte == b'/' => None,
        [b'?', ..] => Some(1),
        [b'[', ..] => bracket(glob, fold(byte), ignore_case),
        [plain, ..] => (fold(plain) == fold(byte)).then_some(1),
    }
}

/// The length of the set that starts `glob`, if it is well formed and has `byte`.
fn bracket(glob: &[u8], byte: u8, ignore_case: bool) -> Option<usize> {
    let is_negated = matches!(glob.get(1), Some(b'!' | b'^'));
    let other_case = if ignore_case { byte.to_ascii_uppercase() } else { byte };
    let mut rest = &glob[1 + usize::from(is_negated)..];
    let (mut has, mut previous) = (false, None);
    // What is left from the next `]` on, kept so that a run of `[:` is scanned once.
    let mut closing = usize::MAX;
    loop {
        if rest.starts_with(b"[:") && closing > rest.len() - 2 {
            closing = rest.len() - memchr::memchr(b']', rest)?;
        }
        if let Some(low) = previous.take().filter(|_| matches!(rest, [b'-', it, ..] if *it != b']'))
        {
            rest = &rest[1..];
            let range = low..=literal(&mut rest)?;
            has |= range.contains(&byte) || range.contains(&other_case);
        } else if rest.starts_with(b"[:")
            && let Some(name) = rest[2..rest.len() - closing].strip_suffix(b":")
        {
            has |= class(name)?(&byte) || class(name)?(&other_case);
            rest = &rest[name.len() + 4..];
        } else {
            has |= *previous.insert(literal(&mut rest)?) == byte;
        }
        if *rest.first()? == b']' {
            return (has != is_negated).then_some(glob.len() - rest.len() + 1);
        }
    }
}

fn literal(rest: &mut &[u8]) -> Option<u8> {
    match *rest.split_off_first()? {
        b'\\' => rest.split_off_first().copied(),
        byte => Some(byte),
    }
}

fn class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| b" \t".contains(byte),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| (b' '..=b'~').contains(byte),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| b" \t\n\r".contains(byte),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stars_that_would_backtrack_without_end_are_decided() {
        let (deep, flat) = ("**/a/".repeat(40), "*a".repeat(100));
        let (dirs, name) = ("a/".repeat(200), "a".repeat(250));
        for (glob, text) in [(deep, dirs), (flat, name)] {
            let glob = glob + "b";
            assert!(!matches(glob.as_bytes(), format!("{text}c").as_bytes(), false));
            assert!(matches(glob.as_bytes(), format!("{text}b").as_bytes(), false));
        }
    }
}
