//! What the call of a macro defines, by the words around the parameters in its `#define`.

use std::cell::OnceCell;
use std::collections::HashMap;

use rxref_facts::{Sort, lists};

use super::lexer::{self, Directive};
use super::statement::Code;

/// A longer macro is read only this far, since it is read for each call.
const MAX_LENGTH: usize = 400;

/// In the name of a macro that another file defines, these say that it makes a class.
const MAKERS: [&str; 6] = ["Make", "MAKE_", "_CLASS", "_EXCEPTION", "_STRUCT", "_ENUM"];

/// The macros of one file.
#[derive(Default)]
pub struct Macros<'a> {
    directives: &'a [Directive],
    by_name: OnceCell<HashMap<&'a str, &'a Directive>>,
}

impl<'a> Macros<'a> {
    pub fn new(directives: &'a [Directive]) -> Self {
        Self { directives, by_name: OnceCell::new() }
    }

    /// The arguments that the call at `at` defines, and whether that is sure.
    pub fn defined(&self, code: Code<'a>, at: usize) -> Vec<(usize, Sort, bool)> {
        let by_name = self.by_name.get_or_init(|| {
            let all = self.directives.iter().filter(|it| it.is_define(code.text));
            all.map(|it| (&code.text[it.subject.clone()], it)).collect()
        });
        let mut arguments = code.items(code.inside(at + 1)).take(8);
        let is_name = |it: &std::ops::Range<usize>| it.len() == 1 && code.is_name(it.start);
        let Some(Directive { subject, end, .. }) = by_name.get(code.spelling(at)) else {
            let makes = code.is_cpp && MAKERS.iter().any(|it| code.spelling(at).contains(it));
            let name = arguments.next().filter(|it| makes && is_name(it));
            return name.map(|it| (it.start, Sort::Type, false)).into_iter().collect();
        };
        let end = code.text.floor_char_boundary((*end).min(subject.end + MAX_LENGTH));
        let tokens = lexer::lex_line(code.text, subject.end..end);
        let body = Code { tokens: &tokens, ..code };
        let pairs = arguments
            .zip(body.items(body.inside(0)))
            .filter(|it| is_name(&it.0) && body.class(0) == b'(');
        pairs
            .filter_map(|(it, parameter)| {
                Some((it.start, sort(body, body.spelling(parameter.start))?, true))
            })
            .collect()
    }
}

/// What the `body` of a macro defines under the name of its `parameter`.
fn sort(body: Code, parameter: &str) -> Option<Sort> {
    let mut is_alias = false;
    body.outermost(body.after(0)..body.tokens.len()).find_map(|at| {
        is_alias = body.spelling(at) == "typedef" || is_alias && body.class(at) != b';';
        let is_last = body.class(at + 1) == b';' || at + 1 == body.tokens.len();
        let opens = matches!(body.spelling(at + 1), "{" | ":" | "final");
        match body.spelling(at.wrapping_sub(1)) {
            _ if body.spelling(at) != parameter => None,
            "#" | "##" => None,
            word if lists("struct class union enum", word) && opens => Some(Sort::Type),
            word if word == "using" || is_alias && is_last => Some(Sort::Alias),
            _ if body.class(at + 1) == b'(' && body.class(body.after(at + 1)) == b'{' => {
                Some(Sort::Function)
            }
            _ => None,
        }
    })
}
