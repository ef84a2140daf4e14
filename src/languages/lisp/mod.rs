//! Emacs Lisp, Common Lisp, Scheme and Clojure.

mod extents;
mod forms;

use std::collections::HashMap;

use forms::{Dialect, Forms};
use rxref_facts::{Builder, Depth, Expr, Facts, Region, Sort};

use crate::{Language, Reader, edges};

const fn dialect(
    name: &'static str,
    extensions: &'static str,
    modes: &'static str,
    read: fn(&str, Depth) -> Facts,
) -> Language {
    let reader = Reader::Scanner(read);
    Language { name, family: name, extensions, modes, reader, is_in_name, ..Language::PLAIN }
}

pub static LANGUAGES: &[Language] = &[
    dialect("Emacs Lisp", "el", "emacs-lisp lisp-interaction", |t, d| read(t, d, Dialect::Emacs)),
    dialect("Common Lisp", "lisp lsp asd", "lisp common-lisp", |t, d| read(t, d, Dialect::Common)),
    dialect("Scheme", "scm ss sld rkt", "scheme racket", |t, d| read(t, d, Dialect::Scheme)),
    Language {
        foreign: "java javascript",
        ..dialect("Clojure", "clj cljs cljc", "clojure clojurescript", |t, d| {
            read(t, d, Dialect::Clojure)
        })
    },
];

/// Only locals are resolved.  Any other name is found by its spelling, which is all that it has.
fn read(text: &str, depth: Depth, dialect: Dialect) -> Facts {
    let mut forms = Forms::new(text, dialect);
    let layout = forms.take_layout();
    let Depth::Uses(uses) = depth else { return layout.into() };
    let (mut b, mut locals) = (Builder::for_depth(text, depth, ""), HashMap::new());
    forms.measure(&mut b, &layout, uses);
    b.enter(Region::Block);
    for range in uses {
        if let Some(binding) = forms.binding(range.clone()) {
            let local =
                locals.entry(binding.start).or_insert_with(|| b.define(binding, Sort::Variable));
            let local = b.expr(Expr::Symbol(*local));
            b.used(range.clone(), local);
        }
    }
    let mut facts = b.finish();
    facts.layout = layout;
    facts
}

fn is_in_name(text: &str, at: usize) -> bool {
    match edges::character(text, at) {
        Some('@') => !text[..at].ends_with([',', '~']),
        Some(it) if it.is_ascii() => it.is_ascii_graphic() && !"()[]{}\"'`,;#\\".contains(it),
        other => other.is_some_and(|it| !it.is_whitespace() && !"‘’“”«»–—…\u{fffd}".contains(it)),
    }
}
