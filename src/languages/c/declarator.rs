//! Picks the defined names out of a statement, whatever macros stand around them.
//!
//! In `asmlinkage long __init f(int __user *p) __acquires(lock) { … }`, that is `f`.

use std::ops::Range;

use super::lexer::{SCOPE, WORD};
use super::statement::{Code, Part, Statement, is_like_macro};

/// What a statement declares, by the tokens of its name.
pub enum Declarator {
    Function(Range<usize>),
    Data(Range<usize>),
    /// The call of a macro, which may declare anything.
    Macro(usize),
}

/// A type with members.
pub struct Tagged {
    /// `struct` or its like.
    pub tag: usize,
    pub name: Option<Range<usize>>,
    pub members: Range<usize>,
    /// How many parts of the statement it takes.
    parts: usize,
}

impl Code<'_> {
    /// What `statement` declares after its type, which may be `tagged`, in the type `class`.
    pub fn declarators(
        &self,
        statement: &Statement,
        tagged: Option<&Tagged>,
        class: &str,
    ) -> impl Iterator<Item = Declarator> {
        let (has_body, has_members) = (statement.body.is_some(), tagged.is_some());
        let is_alias = statement.storage.is_some_and(|at| self.spelling(at) == "typedef");
        let is_closed = self.class(statement.tokens.end - 1) == b';';
        let is_real = move |declarator: &Declarator| match declarator {
            // Macros can hide the braces around `.field = value`.
            Declarator::Function(name) | Declarator::Data(name)
                if self.class(name.start.wrapping_sub(1)) == b'.' && !self.is_pack(name.start) =>
            {
                false
            }
            // An attribute follows a closing brace more often than a name with underscores does.
            Declarator::Data(name) if !is_alias => {
                let is_attribute = has_members && self.spelling(name.start).starts_with("__");
                !has_body && is_closed && !is_attribute
            }
            _ => true,
        };
        let parts = &statement.parts[tagged.map_or(0, |it| it.parts)..];
        // After a function's parameters, commas part the initialisers of a constructor.
        let lists = parts.split(|part| *part == Part::Mark(b','));
        let lists = lists.take(if has_body { 1 } else { usize::MAX }).enumerate();
        let declarator =
            move |(index, parts)| self.declarator(parts, has_members || index > 0, has_body, class);
        lists.filter_map(declarator).filter(is_real)
    }

    /// The type with members among `parts`, if there is one.
    pub fn tagged(&self, parts: &[Part]) -> Option<Tagged> {
        let start = parts.iter().position(|part| matches!(part, Part::Tag(_)))?;
        let last = parts.iter().position(|part| matches!(part, Part::Members(_)))?;
        let parts = parts.get(start..=last)?;
        let [Part::Tag(tag), .., Part::Members(members)] = parts else { return None };
        let name = self.likeliest(parts).filter(|name| self.spelling(name.start) != "__packed");
        Some(Tagged { tag: *tag, name, members: members.clone(), parts: last + 1 })
    }

    /// The name of the type that `parts` only announce, as in `struct point;`.
    pub fn announced(&self, parts: &[Part]) -> Option<Range<usize>> {
        match parts {
            [Part::Tag(_), Part::Name(name)] => Some(name.clone()),
            [Part::Tag(tag), Part::Name(_), Part::Name(name)] if self.spelling(*tag) == "class" => {
                Some(name.clone())
            }
            [Part::Tag(_), Part::Name(name), Part::Mark(b':'), _] if self.is_cpp => {
                Some(name.clone())
            }
            _ => None,
        }
    }

    /// The name among the tokens of one enumerator.
    pub fn enumerator(&self, item: Range<usize>) -> Option<usize> {
        let mut head = self.outermost(item).take_while(|&at| self.class(at) != b'=');
        head.find(|&at| self.is_name(at) && self.class(at + 1) != b'(')
    }

    /// The names that the macro called at `at` seems to define, as in `DEFINE_MUTEX(lock);`.
    pub fn guesses(&self, at: usize, has_body: bool) -> impl Iterator<Item = usize> {
        let is_whole = |&at: &usize| {
            matches!((self.class(at - 1), self.class(at + 1)), (b'(' | b',', b',' | b')'))
        };
        let says = |word: &&str| self.spelling(at).contains(word);
        let count =
            if has_body || ["DEF", "DECL", "HEAD", "ATTR"].iter().any(says) { 2 } else { 0 };
        let names = self.outermost(self.inside(at + 1)).filter(|&at| self.is_name(at));
        names.filter(is_whole).take(count)
    }

    /// Whether `...` comes before `at`.
    pub fn is_pack(&self, at: usize) -> bool {
        self.has(at.wrapping_sub(3), "...")
    }

    /// The name among `parts`, which start with a type unless `is_typed`.
    fn declarator(
        &self,
        parts: &[Part],
        is_typed: bool,
        has_body: bool,
        class: &str,
    ) -> Option<Declarator> {
        let parts = parts.split(|part| *part == Part::Mark(b':')).next()?;
        let end = parts.iter().position(|part| matches!(part, Part::Mark(b')' | b'[')));
        let (head, tail) = parts.split_at(end.unwrap_or(parts.len()));
        let Some(at) = self.function(head, is_typed, has_body) else {
            let start = type_end(head, is_typed);
            // `int (f)(void)` is a function, and `int (*f)(void)` is not.
            let is_function = head[..start].last() == Some(&Part::Mark(b'('))
                && matches!(tail, [Part::Mark(b')'), Part::Arguments(_), ..]);
            let name = self.likeliest(&head[start..])?;
            return Some(if is_function {
                Declarator::Function(name)
            } else {
                Declarator::Data(name)
            });
        };
        let Part::Name(name) = &head[at] else { return None };
        let word = self.spelling(name.start);
        let is_constructor = name.len() > 1 || class == word;
        let is_old_style = has_body && !self.is_cpp && !is_like_macro(word);
        Some(if at > 0 || is_typed || is_constructor || is_old_style {
            Declarator::Function(name.clone())
        } else {
            Declarator::Macro(name.start)
        })
    }

    /// Which of `parts` names a function.  Other names with arguments are attributes.
    fn function(&self, parts: &[Part], is_typed: bool, has_body: bool) -> Option<usize> {
        let scored = parts.windows(2).enumerate().filter_map(|(at, pair)| {
            let [Part::Name(name), Part::Arguments(arguments)] = pair else { return None };
            let has_parameters = arguments.is_empty()
                || self.class(arguments.start) == WORD
                    && (!self.is_name(arguments.start)
                        || matches!(self.class(arguments.start + 1), WORD | SCOPE | b'*' | b'&'));
            Some((is_like_macro(self.spelling(name.end - 1)), !has_parameters, at))
        });
        let (is_macro, lacks_parameters, at) = scored.min()?;
        let before = &parts[type_end(&parts[..at], is_typed)..at];
        let is_attribute =
            is_macro && lacks_parameters && (is_typed || self.likeliest(before).is_some());
        (has_body || !is_attribute).then_some(at)
    }

    /// The name among `parts` that looks least like an attribute.
    fn likeliest(&self, parts: &[Part]) -> Option<Range<usize>> {
        let names = parts.iter().filter_map(|part| match part {
            Part::Name(name) if self.class(name.end) != b'(' => Some(name.clone()),
            _ => None,
        });
        names.max_by_key(|name| self.likelihood(name.start))
    }

    /// How little the name at `at` looks like an attribute.
    pub fn likelihood(&self, at: usize) -> (bool, bool, usize) {
        let word = self.spelling(at);
        let is_reserved = word.starts_with("__");
        (!is_reserved, !is_like_macro(word), if is_reserved { usize::MAX - at } else { at })
    }
}

/// How many of `parts`, which end with a name and its attributes, are its type.
fn type_end(parts: &[Part], is_typed: bool) -> usize {
    let last = parts.iter().rposition(|it| matches!(it, Part::Type | Part::Tag(_) | Part::Mark(_)));
    let end = match last {
        Some(at) if matches!(parts[at], Part::Tag(_)) => at + 2,
        Some(at) => at + 1,
        None => usize::from(!is_typed),
    };
    end.min(parts.len())
}
