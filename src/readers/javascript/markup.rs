//! Finds the code in the markup of HTML, Vue and Svelte, in one pass.

use std::ops::Range;

use rxref_facts::lists;
use rxref_languages::javascript::pages::is_code;

/// The elements that have no closing tag.
const VOID: &str = "area base br col embed hr img input link meta source track wbr";

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Html,
    Vue,
    Svelte,
}

#[derive(Debug, PartialEq)]
pub enum Piece {
    /// With the name of its language.
    Script(Range<usize>, &'static str),
    /// The path of a script that is loaded.
    Source(Range<usize>),
    Comment(Range<usize>),
    /// An expression or a handler.
    Code(Range<usize>),
    /// The name in a component's tag.
    Component(Range<usize>),
    /// Names that last until the matching [`Self::Leave`], and what they loop over.
    Enter(Range<usize>, Option<Range<usize>>),
    Leave,
}

struct Scanner<'t> {
    text: &'t str,
    at: usize,
    dialect: Dialect,
    pieces: Vec<Piece>,
    /// The tags of the open elements that bind names, each with how many of its kind are open in it.
    binders: Vec<(&'t str, usize)>,
}

/// An attribute's name and value.
type Attribute = (Range<usize>, Option<Range<usize>>);

pub fn scan(text: &str, dialect: Dialect) -> Vec<Piece> {
    let mut scanner = Scanner { text, at: 0, dialect, pieces: Vec::new(), binders: Vec::new() };
    while let Some(skipped) = scanner.rest().find(['<', '{']) {
        scanner.at += skipped;
        scanner.construct();
    }
    scanner.pieces
}

impl<'t> Scanner<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn skip(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.at += if is_there { mark.len() } else { 0 };
        is_there
    }

    /// Moves over `length` bytes, or else all.
    fn take(&mut self, length: Option<usize>) -> Range<usize> {
        let start = self.at;
        self.at = length.map_or(self.text.len(), |length| start + length);
        start..self.at
    }

    /// The text up to `end`, which is skipped.
    fn until(&mut self, end: &str) -> Range<usize> {
        let range = self.take(self.rest().find(end));
        self.skip(end);
        range
    }

    fn word(&mut self, ends: &str) -> Range<usize> {
        self.take(self.rest().find(|it: char| it.is_whitespace() || ends.contains(it)))
    }

    fn space(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    fn construct(&mut self) {
        if self.skip("<!--") {
            let comment = self.until("-->");
            self.pieces.push(Piece::Comment(comment));
        } else if self.dialect == Dialect::Vue && self.skip("{{") {
            let code = self.until("}}");
            self.pieces.push(Piece::Code(code));
        } else if self.dialect == Dialect::Svelte && self.skip("{") {
            self.braces();
        } else if self.skip("</") {
            let name = self.tag_name();
            self.close(name);
        } else if !self.skip("{") && self.skip("<") && self.rest().starts_with(char::is_alphabetic)
        {
            self.element();
        }
    }

    fn tag_name(&mut self) -> &'t str {
        let name = self.word("/><");
        let spelling = &self.text[name.clone()];
        if self.dialect != Dialect::Html && spelling.starts_with(char::is_uppercase) {
            self.pieces.push(Piece::Component(name));
        }
        spelling
    }

    fn element(&mut self) {
        let (name, attributes) = (self.tag_name(), self.attributes());
        let is_empty = self.text[..self.at].ends_with("/>") || lists(VOID, name);
        // Names are bound for all the attributes, whatever their order.
        if let Some(binder) = attributes.iter().find_map(|it| self.binder(it)) {
            self.pieces.push(binder);
            self.binders.push((name, 0));
        } else if let Some((_, depth)) = self.binders.last_mut().filter(|it| it.0 == name) {
            *depth += 1;
        }
        let code: Vec<_> = attributes.iter().filter_map(|it| self.code(it)).collect();
        self.pieces.extend(code.into_iter().map(Piece::Code));
        if name.eq_ignore_ascii_case("script") {
            self.script(&attributes, is_empty);
        } else if is_empty {
            self.close(name);
        } else if name.eq_ignore_ascii_case("style") {
            self.raw("style");
        }
    }

    fn close(&mut self, name: &str) {
        match self.binders.last_mut() {
            Some((tag, 0)) if *tag == name => {
                self.binders.pop();
                self.pieces.push(Piece::Leave);
            }
            Some((tag, depth)) if *tag == name => *depth -= 1,
            _ => {}
        }
    }

    fn attributes(&mut self) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        loop {
            self.space();
            if self.rest().is_empty() || self.skip(">") {
                return attributes;
            } else if self.dialect == Dialect::Svelte && self.skip("{") {
                self.braces();
            } else if !self.skip("/") {
                let name = self.word("=/>");
                self.space();
                attributes.push((name, self.skip("=").then(|| self.value())));
            }
        }
    }

    fn value(&mut self) -> Range<usize> {
        self.space();
        let (start, is_svelte) = (self.at, self.dialect == Dialect::Svelte);
        let Some(quote) = ["\"", "'"].into_iter().find(|quote| self.skip(quote)) else {
            return if is_svelte && self.rest().starts_with('{') {
                start..start
            } else {
                self.word(">")
            };
        };
        loop {
            self.take(self.rest().find(|it| quote.contains(it) || is_svelte && it == '{'));
            if !self.skip("{") {
                let end = self.at;
                self.skip(quote);
                return start + 1..end;
            }
            self.braces();
        }
    }

    /// The names that one of Vue's attributes binds.
    fn binder(&self, (name, value): &Attribute) -> Option<Piece> {
        let (name, value) = (&self.text[name.clone()], value.clone()?);
        if self.dialect != Dialect::Vue {
            return None;
        } else if name == "v-for" {
            let (names, all) = self.split(&value, " in ").or_else(|| self.split(&value, " of "))?;
            return Some(Piece::Enter(names, Some(all)));
        }
        (name.starts_with('#') || name.starts_with("v-slot")).then_some(Piece::Enter(value, None))
    }

    /// The code in an attribute.
    fn code(&self, attribute: &Attribute) -> Option<Range<usize>> {
        let (name, value) = (&self.text[attribute.0.clone()], attribute.1.clone());
        match (self.dialect, name.split_once(':')) {
            (Dialect::Svelte, Some((directive, _))) => {
                let is_name = lists("use transition in out animate", directive)
                    || value.is_none() && lists("bind class style", directive);
                let name = attribute.0.start + directive.len() + 1..attribute.0.end;
                is_name.then(|| self.split(&name, "|").map_or(name, |it| it.0))
            }
            (Dialect::Svelte, None) => None,
            _ => value.filter(|_| is_code(name) && self.binder(attribute).is_none()),
        }
    }

    fn script(&mut self, attributes: &[Attribute], is_empty: bool) {
        let value = |wanted: &str| {
            let is_wanted = |it: &&Attribute| self.text[it.0.clone()].eq_ignore_ascii_case(wanted);
            attributes.iter().find(is_wanted)?.1.clone()
        };
        let kind = value("lang").or(value("type")).map_or("", |it| &self.text[it]);
        self.pieces.extend(value("src").map(Piece::Source));
        let language = match kind.to_ascii_lowercase().rsplit('/').next().unwrap_or("") {
            "ts" | "typescript" => "TypeScript",
            "tsx" => "TSX",
            "" | "js" | "jsx" | "module" | "javascript" | "ecmascript" | "babel" => "JavaScript",
            // Data, or a template.
            _ => return,
        };
        if !is_empty {
            let code = self.raw("script");
            self.pieces.push(Piece::Script(code, language));
        }
    }

    /// The text up to the closing tag of `name`.
    fn raw(&mut self, name: &str) -> Range<usize> {
        let rest = self.rest();
        let closes = |&at: &usize| {
            rest.get(at + 2..at + 2 + name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name))
        };
        self.take(rest.match_indices("</").map(|it| it.0).find(closes))
    }

    /// Svelte's `{expression}` or `{#block ...}`, after its first brace.
    fn braces(&mut self) {
        let is_block = self.rest().starts_with(['#', ':', '/', '@']);
        let keyword = if is_block { &self.text[self.word("}")] } else { "" };
        self.skip("...");
        let code = self.take(closing_brace(self.rest()));
        self.skip("}");
        let after = |mark| self.split(&code, mark);
        let pieces = match keyword {
            "#each" if let Some((all, names)) = after(" as ") => match self.split(&names, "(") {
                Some((names, key)) => {
                    vec![Piece::Enter(names, Some(all)), Piece::Code(key.start - 1..key.end)]
                }
                None => vec![Piece::Enter(names, Some(all))],
            },
            "#await" if let Some((promise, names)) = after(" then ") => {
                vec![Piece::Code(promise), Piece::Enter(names, None)]
            }
            "#snippet" if let Some((_, names)) = after("(") => {
                vec![Piece::Enter(names.start - 1..names.end, None)]
            }
            ":then" | ":catch" => vec![Piece::Leave, Piece::Enter(code, None)],
            ":else" => vec![Piece::Code(after("if ").map_or(code.clone(), |it| it.1))],
            "@const" => vec![Piece::Code(code.start - "const".len()..code.end)],
            _ if keyword.starts_with('/') => vec![Piece::Leave],
            _ if keyword.starts_with('#') => {
                vec![Piece::Code(code.clone()), Piece::Enter(code.end..code.end, None)]
            }
            _ => vec![Piece::Code(code)],
        };
        self.pieces.extend(pieces);
    }

    /// What `range` has before its first `mark`, and after it.
    fn split(&self, range: &Range<usize>, mark: &str) -> Option<(Range<usize>, Range<usize>)> {
        let at = range.start + self.text[range.clone()].find(mark)?;
        Some((range.start..at, at + mark.len()..range.end))
    }
}

/// Where the brace is that ends the code at the start of `text`.
fn closing_brace(text: &str) -> Option<usize> {
    let (mut depth, mut quote, mut bytes) = (0_usize, None, text.bytes().enumerate());
    while let Some((at, byte)) = bytes.next() {
        match (byte, quote) {
            (b'\\', _) => _ = bytes.next(),
            (b'\n', Some(b'"' | b'\'')) => quote = None,
            (_, Some(open)) => quote = Some(open).filter(|&open| open != byte),
            (b'"' | b'\'' | b'`', None) => quote = Some(byte),
            (b'{', None) => depth += 1,
            (b'}', None) if depth == 0 => return Some(at),
            (b'}', None) => depth -= 1,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_may_end_anywhere() {
        let page = "<!-- é --><a b = 'é{c}' {...d} v-for=\"e in f\" use:g|h/>{{ é }}{#each i as j (k)}\
            {@const l = '\\é'}{:else if m}{/each}<style>é</style><script lang=ts>é</SCRIPT> <é =>";
        for dialect in [Dialect::Html, Dialect::Vue, Dialect::Svelte] {
            for piece in page.char_indices().flat_map(|(end, _)| scan(&page[..end], dialect)) {
                if let Piece::Code(range) | Piece::Script(range, _) | Piece::Enter(range, _) = piece
                {
                    assert!(page.get(range).is_some());
                }
            }
        }
    }
}
