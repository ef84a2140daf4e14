//! What is shown of a symbol.  A signature is the text of its header, so no language has a printer.

use std::ops::Range;

use rxref_facts::{Sort, Span, is_word, lists};

use super::comments;
use crate::MARKER;
use crate::value::{Def, Env, Ty, Unit};
use crate::walk::Walk;

/// A longer header is cut.
const MAX_HEADER: usize = 4000;

/// A constant or a global is shown with its value if all of it is no longer than this.
const MAX_CONSTANT: usize = 100;

/// How deep type arguments are shown.
const MAX_NESTING: usize = 4;

/// The words that can stand beside the name of a variable that has no written type.
const BINDERS: &str = "auto const export final late lazy let local mut my our private protected
    pub public readonly self static this val var";

/// A header on one line.
#[derive(Clone, Default)]
pub struct Line {
    pub text: String,
    /// The bytes of the part that was asked about.
    pub part: Option<Range<usize>>,
}

impl Line {
    /// The text at `span`, without its comments and line breaks.  `part` is a span within it.
    pub fn of(unit: &Unit, span: Span, part: Option<Span>) -> Self {
        let source = unit.text.get(span.range()).unwrap_or_default();
        let source = &source[..source.floor_char_boundary(MAX_HEADER)];
        let (mut text, mut found) = (String::new(), None::<Range<usize>>);
        let (mut next, mut gap, mut is_quoted) = (0, None, false);
        for (at, character) in source.char_indices() {
            let rest = &source[at..];
            if at >= next && rest.starts_with(MARKER) {
                next = at + MARKER.len();
            } else if at >= next
                && !is_quoted
                && let Some(length) = comment(unit, source, at)
            {
                next = at + length;
            }
            if at < next {
                continue;
            } else if character.is_whitespace() {
                gap = Some(gap == Some(true) || character == '\n');
                continue;
            } else if character == '\\' && rest[1..].starts_with(['\r', '\n']) {
                continue;
            }
            match gap.take() {
                Some(true) if character == ')' => text.truncate(text.trim_end_matches(',').len()),
                Some(true) if text.ends_with('(') => {}
                Some(_) if !text.is_empty() && character != ',' => text.push(' '),
                _ => {}
            }
            is_quoted ^= character == '"';
            let start = found.as_ref().map_or(text.len(), |it| it.start);
            text.push(character);
            if part.is_some_and(|it| it.has(span.start + at as u32)) {
                found = Some(start..text.len());
            }
        }
        Self { part: found.filter(|it| text.get(it.clone()).is_some()), text }
    }

    pub fn after(self, prefix: &str) -> Self {
        let part = self.part.map(|it| it.start + prefix.len()..it.end + prefix.len());
        Self { text: format!("{prefix}{}", self.text), part }
    }
}

/// The length of the comment at the byte `at` of `source`, if one starts there.
fn comment(unit: &Unit, source: &str, at: usize) -> Option<usize> {
    let (syntax, rest) = (unit.language.syntax?, &source[at..]);
    if let Some((_, end)) = syntax.block_comment.filter(|it| rest.starts_with(it.0)) {
        return rest.find(end).map(|it| it + end.len());
    }
    let is_apart = source[..at].ends_with(char::is_whitespace);
    let is_marked = syntax.line_comments.split(' ').any(|it| rest.starts_with(it));
    (is_apart && is_marked).then(|| rest.find('\n'))?
}

impl Def<'_> {
    /// Its header.  That of a prelude's stand-in is not the real one, and is empty.
    pub fn header(self) -> String {
        if self.unit.is_prelude() {
            return String::new();
        }
        let whole = self.unit.text.get(self.extent.whole.range()).unwrap_or_default().trim_end();
        let is_constant = match self.sort {
            Sort::Constant | Sort::Macro => {
                self.inner.is_none() && self.written_parameters().is_none()
            }
            Sort::Variable => !self.unit.is_local(self.id),
            sort => sort == Sort::Alias,
        };
        let is_shown = is_constant && whole.len() <= MAX_CONSTANT && !whole.contains('\n');
        let span = if is_shown { self.extent.whole } else { self.extent.header };
        Line::of(self.unit, span, None).text.trim_end_matches([';', ',']).into()
    }

    pub fn doc(self) -> String {
        let comment = self.unit.text.get(self.extent.doc.range());
        comment.filter(|_| !self.unit.is_prelude()).map(comments::prose).unwrap_or_default()
    }

    /// Whether it is a variable or the like, whose header does not give its type.
    pub fn is_untyped(self) -> bool {
        let header = self.unit.text.get(self.extent.header.range()).unwrap_or_default();
        let header = header.split('=').next().unwrap_or(header);
        let mut words = header.split(|it: char| it.is_ascii() && !is_word(it as u8));
        let name = self.name().trim_start_matches(['$', '@', '#']);
        matches!(self.sort, Sort::Variable | Sort::Parameter | Sort::Field)
            && words.all(|it| [name, ""].contains(&it.trim_matches('$')) || lists(BINDERS, it))
    }
}

impl<'a> Walk<'a> {
    /// The header of `def`, with its type if that is not written and is surely known.
    pub fn declaration(&self, def: Def<'a>, env: &Env<'a>) -> String {
        let header = def.header();
        let sure = || {
            let (ty, doubt) = self.doubting(|| self.ty_of(vec![def], env));
            spelling(&ty, MAX_NESTING).filter(|_| doubt == <_>::default())
        };
        match (!header.is_empty() && def.is_untyped()).then(sure).flatten() {
            Some(ty) => format!("{}: {ty}", header.split('=').next().unwrap_or_default().trim()),
            None => header,
        }
    }
}

/// The name of `ty`, with its arguments to some `depth`.
fn spelling(ty: &Ty, depth: usize) -> Option<String> {
    let inner = |it: &Ty| spelling(it, depth.checked_sub(1)?);
    match ty {
        Ty::Object(def, env) if !def.name().is_empty() => {
            let is_rough = def.unit.is_prelude() && def.unit.rules().sharing.has_headers();
            (!is_rough || def.is_generic() || !def.name().starts_with('$')).then_some(())?;
            let marks: &[char] = if def.unit.is_prelude() { &['$', '_'] } else { &[] };
            let name = def.name().trim_start_matches(marks);
            let arguments = def.parts(Sort::TypeParameter).map(|it| inner(&env.get(Some(it))?));
            let arguments: Vec<_> = arguments.map(Option::unwrap_or_default).collect();
            let all = arguments.iter().map(|it| if it.is_empty() { "?" } else { it });
            let all = all.collect::<Vec<_>>().join(", ");
            let after = def.unit.text.get(def.span.end as usize..).unwrap_or_default();
            Some(match after.starts_with(['[', '(']) {
                _ if arguments.iter().all(String::is_empty) => name.into(),
                true => format!("{name}[{all}]"),
                false => format!("{name}<{all}>"),
            })
        }
        Ty::Tuple(parts) => {
            Some(format!("({})", parts.iter().map(inner).collect::<Option<Vec<_>>>()?.join(", ")))
        }
        Ty::Union(parts) => Some(parts.iter().map(inner).collect::<Option<Vec<_>>>()?.join(" | ")),
        _ => None,
    }
}
