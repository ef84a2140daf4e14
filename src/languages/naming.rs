//! What a language asks of a name, which a rename has to keep.

/// A language's folder gives what differs from [`Naming::PLAIN`].  Lists have spaces in them.
#[derive(Clone, Copy)]
pub struct Naming {
    pub initials: Initials,
    pub shorthands: Shorthands,
    pub file_names: FileNames,
    /// The names that the language or its standard library calls.  A `*` stands for any text.
    pub prescribed: &'static str,
    /// An extension that has a base defines only the members of that.
    pub extensions_only_implement: bool,
    /// What a definition's name can have around the `*` that others call it by.
    pub affixes: &'static str,
    /// The endings of files that describe one module, as a stub does its source.
    pub twins: &'static str,
    /// The variable whose strings name what a module exports.
    pub exports: &'static str,
}

/// What it means that a name starts with a capital.
#[derive(Clone, Copy, PartialEq)]
pub enum Initials {
    Nothing,
    /// Other packages can name it.
    Export,
    /// It is another kind of thing, such as a constant.
    Kind,
}

/// What a name is that stands for both a key and a variable, as in `{ name }`.
#[derive(Clone, Copy, PartialEq)]
pub enum Shorthands {
    /// There are none, so two things that are written as one have one name.
    None,
    /// Short for `name: name`.
    Colon,
    /// Short for something else.
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub enum FileNames {
    Free,
    /// A file that is called as its type must stay so.
    ByType,
    /// The modules inside one are in a directory that is called as its file.
    ByModule,
}

impl Naming {
    pub const PLAIN: Self = Self {
        initials: Initials::Nothing,
        shorthands: Shorthands::None,
        file_names: FileNames::Free,
        prescribed: "",
        extensions_only_implement: false,
        affixes: "",
        twins: "",
        exports: "",
    };

    pub fn prescribes(&self, name: &str) -> bool {
        self.prescribed.split_whitespace().any(|it| it == name || starred(it, name).is_some())
    }

    /// The shorter names that others may call the definition `name` by.
    pub fn stems(&self, name: &str) -> impl Iterator<Item = String> {
        self.affixes.split_whitespace().filter_map(move |pattern| {
            let stem = starred(pattern, name).filter(|it| it.starts_with(char::is_uppercase))?;
            Some(if pattern.starts_with('*') { stem.into() } else { with_initial(stem, false) })
        })
    }
}

/// What the `*` of `pattern` stands for in `name`.
fn starred<'n>(pattern: &str, name: &'n str) -> Option<&'n str> {
    let (start, end) = pattern.split_once('*')?;
    name.strip_prefix(start)?.strip_suffix(end).filter(|it| !it.is_empty())
}

fn with_initial(name: &str, is_capital: bool) -> String {
    let (initial, rest) = name.split_at(name.ceil_char_boundary(1));
    (if is_capital { initial.to_uppercase() } else { initial.to_lowercase() }) + rest
}

/// What `other`, which convention makes of the name `old`, becomes when that is renamed to `new`.
pub fn respell(other: &str, old: &str, new: &str) -> Option<String> {
    let is_capital = |name: &str| name.starts_with(char::is_uppercase);
    let longer = |short: &str, long: &str| {
        let (start, end) = long.split_once(&with_initial(short, true)).or(long.split_once(short))?;
        Some((start.to_owned(), end.to_owned()))
    };
    if other == old {
        Some(new.into())
    } else if let Some((start, end)) = longer(old, other) {
        Some([&*start, &with_initial(new, is_capital(&other[start.len()..])), &end].concat())
    } else {
        let (start, end) = longer(other, old)?;
        let stem = starred(&format!("{start}*{end}"), new).filter(|it| is_capital(it))?;
        Some(with_initial(stem, is_capital(other)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_convention_is_kept_in_both_directions() {
        assert_eq!(respell("setSize", "size", "count").as_deref(), Some("setCount"));
        assert_eq!(respell("size", "getSize", "getCount").as_deref(), Some("count"));
        assert_eq!(respell("Tag", "TagAttribute", "MarkAttribute").as_deref(), Some("Mark"));
        assert_eq!(respell("size", "getSize", "count"), None);
    }
}
