//! The character set that a file of markup or of translations declares, as Emacs reads that.

use std::sync::LazyLock;

use regex::bytes::Regex;

/// The character sets that every version of Emacs decodes alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Charset {
    Utf8,
    Latin1,
}

/// What the user's settings say of the coding system for a file's name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodingRule {
    /// Nothing, or no more than that valid UTF-8 is UTF-8.
    Detect,
    /// The header of a Gettext catalog decides.
    Gettext,
    /// Only Emacs can tell.
    Other,
}

struct Patterns {
    markup: Regex,
    xml_declaration: Regex,
    attribute: Regex,
    first_message: Regex,
    content_type: Regex,
}

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| {
    let compile = |pattern| Regex::new(pattern).expect("the pattern is valid");
    Patterns {
        markup: compile(r"(?i-u)\A\s*<(?:\?xml|!doctype|html)"),
        xml_declaration: compile(
            r#"(?-u)\A<\?xml version=["'][\d.]+["'](?: +encoding=["']([\w-]+)["'])?(?: +standalone=["']\w+["'])? *\?>"#,
        ),
        attribute: compile(r#"(?i-u)(?:encoding|charset)=["']?([^"'\s/>]*)"#),
        first_message: compile(r"(?im-u)^msgid"),
        content_type: compile(r#"(?im-u)^"Content-Type:[ \t]*text/plain;[ \t]*charset=(.*)\\n""#),
    }
});

/// Emacs may look no further than this past a catalog's first `msgid`.
const HEADER_SIZE: usize = 1024;

impl Charset {
    /// That of a file with no coding cookie, unless there is any doubt.  UTF-8 holds only if the
    /// bytes are valid in it.
    pub fn declared(bytes: &[u8], rule: CodingRule) -> Option<Self> {
        match rule {
            CodingRule::Other => None,
            _ if bytes.starts_with("\u{feff}".as_bytes()) => Some(Self::Utf8),
            CodingRule::Detect if PATTERNS.markup.is_match(bytes) => Self::of_markup(bytes),
            CodingRule::Detect => Some(Self::Utf8),
            CodingRule::Gettext if PATTERNS.markup.is_match(bytes) => None,
            CodingRule::Gettext => Self::of_catalog(bytes),
        }
    }

    fn of_markup(bytes: &[u8]) -> Option<Self> {
        if let Some(declaration) = PATTERNS.xml_declaration.captures(bytes) {
            return declaration.get(1).map_or(Some(Self::Utf8), |it| Self::named(it.as_bytes()));
        }
        // Which attribute counts is no matter if they all agree with the default.
        let mut attributes = PATTERNS.attribute.captures_iter(bytes);
        attributes.all(|it| Self::named(&it[1]) == Some(Self::Utf8)).then_some(Self::Utf8)
    }

    fn of_catalog(bytes: &[u8]) -> Option<Self> {
        let rest = &bytes[PATTERNS.first_message.find(bytes)?.start()..];
        Self::named(&PATTERNS.content_type.captures(&rest[..rest.len().min(HEADER_SIZE)])?[1])
    }

    fn named(name: &[u8]) -> Option<Self> {
        match &*name.to_ascii_lowercase() {
            b"utf-8" => Some(Self::Utf8),
            b"iso-8859-1" => Some(Self::Latin1),
            _ => None,
        }
    }
}
