//! The definitions of one file, in the form that its memo and the cache keep.
//!
//! The alphabet in sixteen bytes.  Three strings, each after its length: the mode that chose the
//! language, or nothing if the extension did; the vocabulary; the scopes, one a line.  Then the
//! entries, sorted by name: how much of the previous name is kept, the rest of the name after its
//! length, its offset in the text, and its scope's number times eight plus its role's.  Numbers
//! are LEB128.
//!
//! The bytes may come from disk.  Damaged ones give wrong or no entries, never a panic.

use std::collections::{HashMap, HashSet};

use rxref_facts::{Definition, MAX_NAME, Role};

#[derive(Clone, Copy)]
pub struct Table<'a> {
    /// A bit for each ASCII character in the names.
    pub alphabet: u128,
    pub mode: &'a [u8],
    /// Every run of ASCII letters and digits in the names, in lower case, with spaces between.
    /// It is small, and rules the file out of most searches by name.
    pub vocabulary: &'a [u8],
    scopes: &'a [u8],
    entries: &'a [u8],
}

/// One definition.  Its name is the first `kept` bytes of the previous one, and then `suffix`.
pub struct Entry<'a> {
    pub kept: usize,
    pub suffix: &'a [u8],
    start: usize,
    scope_and_role: usize,
}

pub fn encode(mode: &str, text: &str, definitions: &[Definition]) -> Box<[u8]> {
    let name = |it: &Definition| text.get(it.range.clone()).filter(|it| it.len() <= MAX_NAME);
    let mut named: Vec<_> =
        definitions.iter().filter_map(|it| Some((name(it)?.as_bytes(), it))).collect();
    named.sort_by_key(|(name, _)| *name);
    let (mut alphabet, mut words, mut vocabulary) = (0u128, HashSet::new(), Vec::new());
    let (mut numbers, mut scopes) = (HashMap::from([("", 0)]), Vec::new());
    let (mut entries, mut previous) = (Vec::new(), &[][..]);
    for (name, Definition { range, role, scope }) in named {
        let kept = common_length(name, previous);
        name[kept..].iter().filter(|it| it.is_ascii()).for_each(|it| alphabet |= 1 << it);
        let new = name[..kept].iter().rposition(|it| !it.is_ascii_alphanumeric()).unwrap_or(0);
        for word in self::words(&name[new..]).filter(|word| words.insert(*word)) {
            vocabulary.extend(word.iter().map(u8::to_ascii_lowercase).chain([b' ']));
        }
        let count = numbers.len();
        let scope = *numbers.entry(scope).or_insert_with(|| {
            scopes.extend([b'\n'].into_iter().chain(scope.bytes().filter(|&it| it != b'\n')));
            count
        });
        put_number(&mut entries, kept);
        put_string(&mut entries, &name[kept..]);
        put_number(&mut entries, range.start);
        put_number(&mut entries, scope * Role::ALL.len() + *role as usize);
        previous = name;
    }
    let mut bytes = alphabet.to_le_bytes().to_vec();
    for string in [mode.as_bytes(), &vocabulary, &scopes] {
        put_string(&mut bytes, string);
    }
    [bytes, entries].concat().into()
}

impl Entry<'_> {
    pub fn role(&self) -> Role {
        Role::ALL[self.scope_and_role % Role::ALL.len()].0
    }

    /// Its index in [`Table::scopes`].
    pub fn scope(&self) -> usize {
        self.scope_and_role / Role::ALL.len()
    }
}

impl<'a> Table<'a> {
    pub fn new(mut bytes: &'a [u8]) -> Option<Self> {
        let alphabet = u128::from_le_bytes(*bytes.split_off(..16)?.as_array()?);
        let [mode, vocabulary, scopes] = [(); 3].map(|()| take_string(&mut bytes));
        Some(Self {
            alphabet,
            mode: mode?,
            vocabulary: vocabulary?,
            scopes: scopes?,
            entries: bytes,
        })
    }

    pub fn scopes(&self) -> Vec<&'a [u8]> {
        self.scopes.split(|&byte| byte == b'\n').collect()
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'a>> {
        let mut rest = self.entries;
        std::iter::from_fn(move || {
            let (kept, suffix) = (take_number(&mut rest)?, take_string(&mut rest)?);
            Some(Entry {
                kept,
                suffix,
                start: take_number(&mut rest)?,
                scope_and_role: take_number(&mut rest)?,
            })
        })
    }

    /// Shows `visit` each name in order.
    pub fn scan(&self, mut visit: impl FnMut(&[u8], Entry<'a>)) {
        let mut name = Vec::new();
        for entry in self.entries() {
            name.truncate(entry.kept);
            name.extend_from_slice(entry.suffix);
            visit(&name, entry);
        }
    }

    pub fn has(&self, name: &[u8]) -> bool {
        let mut found = false;
        self.scan(|it, _| found |= it == name);
        found
    }

    /// The definitions whose names are wanted, in order, or `None` if `text` lacks one of them.
    pub fn select(
        &self,
        text: &str,
        mut is_wanted: impl FnMut(&[u8]) -> bool,
    ) -> Option<Vec<Definition>> {
        let (scopes, mut found) = (self.scopes(), Vec::new());
        self.scan(|name, entry @ Entry { start, .. }| {
            if is_wanted(name) {
                let range = start..start.saturating_add(name.len());
                let is_there = text.get(range.clone()).is_some_and(|it| it.as_bytes() == name);
                let scope = scopes.get(entry.scope()).filter(|_| is_there);
                let role = entry.role();
                let scope = scope.map(|scope| String::from_utf8_lossy(scope).into_owned());
                found.push(scope.map(|scope| Definition { range, role, scope }));
            }
        });
        let mut found: Vec<_> = found.into_iter().collect::<Option<_>>()?;
        found.sort_by_key(|it| it.range.start);
        Some(found)
    }
}

/// The runs of `name` that a vocabulary holds, but in their own case.
pub fn words(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    name.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

pub fn common_length<T: PartialEq>(a: &[T], b: &[T]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

fn put_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn put_string(bytes: &mut Vec<u8>, string: &[u8]) {
    put_number(bytes, string.len());
    bytes.extend_from_slice(string);
}

#[inline]
fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    let mut number = 0;
    for shift in (0..usize::BITS).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

#[inline]
fn take_string<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = take_number(bytes)?;
    bytes.split_off(..length)
}

#[cfg(test)]
pub(super) mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    pub fn definitions(text: &str) -> Vec<Definition> {
        let definition = |(index, name): (usize, &str)| {
            let start = name.as_ptr().addr() - text.as_ptr().addr();
            let (role, scope) = (Role::ALL[index % 8].0, "A.b"[..index % 4].to_owned());
            Definition { range: start..start + name.len(), role, scope }
        };
        text.split_whitespace().enumerate().map(definition).collect()
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), ..Config::with_cases(500) })]

        #[test]
        fn a_table_gives_back_what_it_was_made_of(text in "[aB_é ]{0,300}") {
            let bytes = encode("c-mode", &text, &definitions(&text));
            let table = Table::new(&bytes).unwrap();
            prop_assert_eq!(table.select(&text, |_| true), Some(definitions(&text)));
            let known: Vec<_> = words(table.vocabulary).collect();
            prop_assert!(words(text.to_lowercase().as_bytes()).all(|word| known.contains(&word)));
        }

        #[test]
        fn a_damaged_table_names_only_what_the_text_has(
            text in "[aB_é ]{1,100}", at: prop::sample::Index, damage: Vec<u8>,
        ) {
            let mut bytes = encode("", &text, &definitions(&text)).into_vec();
            let at = at.index(bytes.len());
            bytes.splice(at..=at, damage);
            let found = Table::new(&bytes).and_then(|table| table.select(&text, |_| true));
            prop_assert!(found.iter().flatten().all(|it| text.get(it.range.clone()).is_some()));
        }
    }
}
