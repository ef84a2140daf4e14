//! A stub's definitions stand for those of the module that it describes.

use rxref_facts::{Builder, Expr, ExprId, ScopeId, Sort, Space};
use rxref_languages::python::DESCRIBED;

/// Links all that has been read.
pub fn link(b: &mut Builder) {
    let module = b.module(DESCRIBED);
    link_scope(b, ScopeId::FILE, module);
}

/// Links the symbols of `scope` to the members or the parameters of `original`.
fn link_scope(b: &mut Builder, scope: ScopeId, original: ExprId) {
    for symbol in b[scope].symbols.clone() {
        let (span, sort) = (b[symbol].span, b[symbol].sort);
        let is_own = matches!(sort, Sort::Import | Sort::TypeParameter) || b[symbol].is_unlisted;
        if is_own || !b[symbol].space.meets(Space::ANY) {
            continue;
        }
        let used = b.usage(b.spell(span), span.start, Space::ANY);
        let twin = b.expr(match sort {
            Sort::Parameter => Expr::Keyword(original, used),
            _ => Expr::Member(original, used),
        });
        let itself = b.expr(Expr::Symbol(symbol));
        let either = b.expr(Expr::Either(twin, itself));
        b.used(span, either);
        b[symbol].is_declaration = true;
        b[symbol].inner.into_iter().for_each(|inner| link_scope(b, inner, twin));
    }
}
