//! Makes a line that is being typed fit for a reader: it puts a name at point if there is none,
//! closes what the line has left open, and blanks what is left of a statement that it has cut.

mod last_name;
mod levels;
mod line;
mod operands;
mod tokens;

use std::ops::Range;

use rxref_languages::{Language, edges};

/// Stands in for a name that has not been typed yet.
pub const MARKER: &str = "rxrefMarker";

/// How a mended text differs from the buffer's.  Lines keep their numbers.
#[derive(Clone, Default)]
pub struct Mending {
    /// The name at point, in the mended text.  It is empty if point follows an operand, as in `f(a()`.
    pub name: Range<usize>,
    /// The line was unfinished.
    is_needed: bool,
    /// The buffer's line ends with the name.
    is_name_last: bool,
    /// What was put in, as ranges of the mended text, in order.
    insertions: Vec<Range<usize>>,
}

/// `text` with the line of `place` completed.  That is a name, or else the empty range at point.
/// Finished code comes back as it is.
pub fn mend(language: &Language, text: &str, place: Range<usize>) -> (String, Mending) {
    let name = Some(place.clone()).filter(|it| !it.is_empty());
    let name = name.or_else(|| edges::name_at(language.is_in_name, text, place.start));
    let mut text = text.to_owned();
    let mut mending = Mending { name: name.unwrap_or(place), ..Mending::default() };
    let at = mending.name.start;
    if mending.name.is_empty() && !follows_operand(&text[..at]) {
        mending.insert(&mut text, at, MARKER);
        mending.name.end += MARKER.len();
    }
    let after = text[mending.name.end..].trim_start_matches([' ', '\t']);
    mending.is_name_last = after.is_empty() || after.starts_with(['\r', '\n']);
    if let Some(syntax) = language.syntax {
        let repair = line::repair(syntax, &text, at);
        let blank = |it| if matches!(it, b'\r' | b'\n') { char::from(it) } else { ' ' };
        let blanks: String = text[repair.orphan.clone()].bytes().map(blank).collect();
        mending.is_needed |= !blanks.is_empty();
        text.replace_range(repair.orphan, &blanks);
        // In a comment, point may be past the line's code.
        if repair.at >= mending.name.end {
            mending.insert(&mut text, repair.at, &repair.ending);
        }
    }
    (text, mending)
}

impl Mending {
    /// Where the byte `at` of the buffer's text is in the mended one.
    pub fn to_mended(&self, at: usize) -> usize {
        self.insertions.iter().fold(at, |at, it| if it.start <= at { at + it.len() } else { at })
    }

    /// Where the byte `at` of the mended text is in the buffer's.  What was put in has no width.
    pub fn to_buffer(&self, at: usize) -> usize {
        at - self.insertions.iter().map(|it| at.clamp(it.start, it.end) - it.start).sum::<usize>()
    }

    pub fn range_in_buffer(&self, range: Range<usize>) -> Range<usize> {
        self.to_buffer(range.start)..self.to_buffer(range.end)
    }

    fn insert(&mut self, text: &mut String, at: usize, insertion: &str) {
        if !insertion.is_empty() {
            self.is_needed = true;
            text.insert_str(at, insertion);
            self.insertions.push(at..at + insertion.len());
        }
    }
}

/// Whether `before` ends in a bracket or a quote that it has closed.
fn follows_operand(before: &str) -> bool {
    before.ends_with([')', ']', '}', '"', '\'', '`'])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mended `text`, where `|` is point.
    fn mended(language: &str, text: &str) -> String {
        let (language, at) = (Language::called(language).unwrap(), text.find('|').unwrap());
        mend(language, &text.replacen('|', "", 1), at..at).0.replace(MARKER, "M")
    }

    #[test]
    fn what_is_open_is_closed() {
        for (language, text, wanted) in [
            ("Java", "void f() {\n  a.|\n  b();\n}", "void f() {\n  a.M;\n  b();\n}"),
            ("Java", "void f() {\n  a.run(|\n}", "void f() {\n  a.run(M);\n}"),
            ("Java", "void f() {\n  a.run(\"x|\n}", "void f() {\n  a.run(\"x\");\n}"),
            (
                "Rust",
                "fn f() {\n  if a.|\n    b();\n  }\n}",
                "fn f() {\n  if a.M {\n    b();\n  }\n}",
            ),
            (
                "Java",
                "void f() {\n  for (int i = 0; i < a.|\n}",
                "void f() {\n  for (int i = 0; i < a.M;) { }\n}",
            ),
            ("Java", "void f() {\n  x = a ? new B|\n}", "void f() {\n  x = a ? new B() : M;\n}"),
            (
                "Java",
                "class A {\n  List<Cart|\n  int b;\n}",
                "class A {\n  List<Cart> M;\n  int b;\n}",
            ),
            ("Go", "var a = T{\n  Na|me\n  B: 1,\n}", "var a = T{\n  Name: M,\n  B: 1,\n}"),
            ("Python", "if a.run(1, |\n  b", "if a.run(1, M) : \n  b"),
            ("Python", "x = f\"{a.|\ny = 1", "x = f\"{a.M}\"\ny = 1"),
            ("Lua", "if a.|\nb()", "if a.M then  end\nb()"),
            ("Lua", "a.|\nb()", "a.M()\nb()"),
            ("JavaScript", "a.|\n  b();\n});", "a.M\n      \n  ;"),
        ] {
            assert_eq!(mended(language, text), wanted);
        }
    }

    #[test]
    fn finished_code_is_untouched() {
        for (language, text) in [
            ("Java", "class A {\n  @Over|ride\n  void f() {}\n}"),
            ("Java", "void f() {\n  if (a.|b)\n    c();\n}"),
            ("Java", "void f() {\n  a.|b\n    .c(')');\n}"),
            ("Java", "void f() {\n  g(a.|b,\n    c);\n}\nvoid g() {"),
            ("C", "static fo|o\nf(void)\n{\n}"),
            ("Rust", "fn f<'a>() {\n  a.|b\n}"),
            ("Rust", "fn f() {\n  a.|b(\"\n(\");\n}"),
            ("Go", "func f() {\n  a.|b().\n    c()\n}"),
            ("Python", "x = [a.|b\n  for a in c\n  if a]"),
            ("Ruby", "module A\nclass B\na.|b if c\nend\nend"),
            ("JavaScript", "a.|b(/[(]/, `${c}(`)\nd()"),
        ] {
            assert_eq!(mended(language, text), text.replace('|', ""));
        }
    }

    #[test]
    fn offsets_map_both_ways() {
        let text = "void f() {\n  g(a., é\n  b();\n}";
        let at = text.find(',').unwrap();
        let (mended, mending) = mend(Language::called("Java").unwrap(), text, at..at);
        assert_eq!(&mended[mending.name.clone()], MARKER);
        assert_eq!(mending.range_in_buffer(mending.name.clone()), at..at);
        for (at, byte) in text.bytes().enumerate() {
            assert_eq!(mended.as_bytes()[mending.to_mended(at)], byte);
            assert_eq!(mending.to_buffer(mending.to_mended(at)), at);
        }
    }

    #[test]
    fn text_may_end_anywhere() {
        let text = "if (é \"a\\é${b(`${'\\''} /[/ #{ {{ do ?é end ]) '''f\"{ \\";
        for language in Language::all() {
            for (end, _) in text.char_indices() {
                for at in [0, end] {
                    let (mended, mending) = mend(language, &text[..end], at..at);
                    assert_eq!(mending.to_buffer(mended.len()), end);
                }
            }
        }
    }
}
