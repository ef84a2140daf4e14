//! Facts as text, for whoever writes a reader.

use std::fmt::{self, Write};

use crate::{Expr, ExprId, Extent, Facts, Need, Reach, ScopeId, Side, Span, SymbolId, Visibility};

/// An expression is shown this deep.  They share their parts, so the whole can be vast.
const MAX_DEPTH: usize = 6;

/// Shows the facts of a text: its scopes with their symbols, and then its uses.
pub struct Printer<'a> {
    facts: &'a Facts,
    text: &'a str,
    /// Where each line starts.
    lines: Vec<usize>,
}

impl<'a> Printer<'a> {
    pub fn new(facts: &'a Facts, text: &'a str) -> Self {
        let starts = text.match_indices('\n').map(|(at, _)| at + 1);
        Self { facts, text, lines: [0].into_iter().chain(starts).collect() }
    }

    /// As `LINE:COLUMN`, both from 1.
    fn place(&self, span: Span) -> String {
        let at = span.start as usize;
        let line = self.lines.partition_point(|&start| start <= at);
        let before = self.text.get(self.lines[line - 1]..at).unwrap_or_default();
        format!("{line}:{}", before.chars().count() + 1)
    }

    /// As `LINE:COLUMN-LINE:COLUMN`.
    fn range(&self, span: Span) -> String {
        format!("{}-{}", self.place(span), self.place(Span { start: span.end, ..span }))
    }

    fn scope(&self, out: &mut fmt::Formatter, id: ScopeId) -> fmt::Result {
        let scope = &self.facts[id];
        write!(out, "scope {} {:?} {:?}", id.0, scope.kind, &self.facts[scope.label])?;
        write!(out, " at {}", self.range(scope.span))?;
        if id != ScopeId::FILE {
            write!(out, " in scope {}", scope.parent.0)?;
        }
        out.write_char('\n')?;
        let target = Some(("extends", scope.target)).filter(|it| it.1 != ExprId::UNKNOWN);
        let bases = scope.bases.iter().map(|&it| ("base", it));
        for (what, expr) in
            target.into_iter().chain(bases).chain(scope.opens.iter().map(|it| ("opens", it.expr)))
        {
            writeln!(out, "  {what} {}", self.expr(expr, 0))?;
        }
        scope.symbols.iter().try_for_each(|&symbol| self.symbol(out, symbol))
    }

    fn symbol(&self, out: &mut fmt::Formatter, id: SymbolId) -> fmt::Result {
        let symbol = &self.facts[id];
        write!(
            out,
            "  {} {:?} {:?}",
            self.place(symbol.span),
            symbol.sort,
            &self.facts[symbol.name]
        )?;
        let Extent { whole, header, doc } = symbol.extent;
        let notes = [
            (whole != symbol.span).then(|| format!("at {}", self.range(whole))),
            (header != symbol.span).then(|| format!("header {:?}", &self.text[header.range()])),
            (!doc.is_empty()).then(|| format!("doc at {}", self.range(doc))),
            (symbol.ty != ExprId::UNKNOWN).then(|| format!("is {}", self.expr(symbol.ty, 0))),
            symbol.inner.map(|inner| format!("has scope {}", inner.0)),
            (symbol.reach != Reach::Any).then(|| format!("reach {:?}", symbol.reach)),
            (symbol.need != Need::One).then(|| format!("need {:?}", symbol.need)),
            symbol.is_declaration.then(|| "declaration".into()),
            (symbol.visibility != Visibility::Public)
                .then(|| format!("visible in {:?}", symbol.visibility)),
            (symbol.side != Side::Either).then(|| format!("{:?}", symbol.side)),
            symbol.is_unlisted.then(|| "unlisted".into()),
        ];
        notes.iter().flatten().try_for_each(|note| write!(out, ", {note}"))?;
        out.write_char('\n')
    }

    fn expr(&self, id: ExprId, depth: usize) -> String {
        let (facts, one) = (self.facts, |id: &ExprId| self.expr(*id, depth + 1));
        let all = |ids: &[ExprId], between| ids.iter().map(one).collect::<Vec<_>>().join(between);
        match &facts[id] {
            _ if depth > MAX_DEPTH => "…".into(),
            Expr::Unknown => "?".into(),
            Expr::Name(used) => facts[used.name].into(),
            Expr::Member(of, used) => format!("{}.{}", one(of), &facts[used.name]),
            Expr::Keyword(of, used) => format!("{}({}=)", one(of), &facts[used.name]),
            Expr::Either(first, second) => format!("({} else {})", one(first), one(second)),
            Expr::Builtin(name) => format!("builtin({})", &facts[*name]),
            Expr::Module(path) => format!("module({})", &facts[*path]),
            Expr::Namespace(name) => format!("namespace({})", &facts[*name]),
            Expr::Symbol(symbol) => format!("symbol({})", self.place(facts[*symbol].span)),
            Expr::This(_) => "this".into(),
            Expr::Super(_) => "super".into(),
            Expr::Call(callee, arguments) => format!("{}({})", one(callee), all(arguments, ", ")),
            Expr::Apply(generic, arguments) => {
                format!("{}<{}>", one(generic), all(arguments, ", "))
            }
            Expr::Step(of, name) => format!("{}?.{}", one(of), &facts[*name]),
            Expr::Tuple(parts) => format!("({})", all(parts, ", ")),
            Expr::Nth(of, index) => format!("{}.{index}", one(of)),
            Expr::Union(parts) => format!("({})", all(parts, " | ")),
            Expr::Argument(call, index) => format!("parameter({}, {index})", one(call)),
            Expr::Expected(symbol) => format!("expected({})", self.place(facts[*symbol].span)),
        }
    }
}

impl fmt::Display for Printer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.facts.scope_ids().try_for_each(|scope| self.scope(out, scope))?;
        for &(span, expr) in &self.facts.uses {
            writeln!(out, "use {} {}", self.place(span), self.expr(expr, 0))?;
        }
        for site in &self.facts.sites {
            write!(out, "call {} {}", self.range(site.span), self.expr(site.call, 0))?;
            site.arguments.iter().try_for_each(|&it| write!(out, ", {}", self.range(it)))?;
            out.write_char('\n')?;
        }
        for (range, kind) in &self.facts.layout.prose {
            writeln!(out, "prose {} {kind:?}", self.place(range.clone().into()))?;
        }
        Ok(())
    }
}
