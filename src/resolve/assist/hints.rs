//! What ElDoc shows: the signature of the call around point, and the declaration of the name there.

use std::ops::Range;

use anyhow::Result;
use rxref_facts::{Expr, Kind, Sort, is_word};
use rxref_languages::edges;
use serde::{Deserialize, Serialize};

use super::signatures::Call;
use super::{comments, line_before, surroundings};
use crate::files::{Files, Point};
use crate::value::{Def, Env, Meaning};
use crate::walk::{Doubt, Walk, Wanted};
use crate::{MARKER, Resolver, branches, built, use_of, value::Unit, with_resolver};

/// One function or name.
#[derive(Default, Serialize, Deserialize)]
pub struct Hint {
    /// A signature or a declaration, on one line.
    pub header: String,
    /// The bytes of the parameter at point, in that.
    pub argument: Option<Range<usize>>,
    /// The first sentence of the doc.
    pub summary: String,
    pub doc: String,
    /// The signatures of the other overloads, the likeliest first.
    pub others: Vec<String>,
}

/// What is surely known at `point`, whose range is empty: first of the call, then of the name.
pub fn hint(files: &dyn Files, mut point: Point) -> Result<Vec<Hint>> {
    let Some(language) = point.language else { return Ok(Vec::new()) };
    let at = point.range.start;
    let name = edges::name_at(language.is_in_name, &point.text, at);
    point.range = name.clone().unwrap_or_else(|| anchor(&point.text, at));
    with_resolver(files, |resolver| {
        let Some(unit) = resolver.current(&point)? else { return Ok(Vec::new()) };
        // Nothing is put in before point, so it has kept its place.
        let kind = surroundings(unit, at.saturating_sub(1));
        if kind == Kind::Comment && surroundings(unit, unit.mending.name.start) == kind {
            return Ok(Vec::new());
        }
        let call = Call::around(unit, at as u32);
        let of_call = call.and_then(|it| resolver.surely(unit, |walk| walk.hint_of_call(it)));
        let of_name =
            name.and_then(|it| resolver.surely(unit, |walk| walk.hint_of_name(unit, &it)));
        Ok(of_call.into_iter().chain(of_name).collect())
    })
}

/// What stands for the name at the byte `at`, where there is none.  It is empty, and so gets the
/// marker, only where an operand is missing: any other text is then read as it is.
fn anchor(text: &str, at: usize) -> Range<usize> {
    let rest = text[at..].trim_start_matches([' ', '\t']);
    let ends_operand = |it: u8| is_word(it) || b")]}\"'`;".contains(&it);
    let is_missing = !line_before(text, at).bytes().last().is_some_and(ends_operand)
        && rest.bytes().next().is_none_or(|it| b"\r\n,)]}".contains(&it));
    let last = text[..at].chars().next_back().filter(|&it| it != '\n');
    match (last, rest.chars().next()) {
        _ if is_missing => at..at,
        (Some(last), _) => at - last.len_utf8()..at,
        (None, _) => at..text.ceil_char_boundary(at + 1),
    }
}

impl<'a> Resolver<'a> {
    /// What `ask` gives beyond doubt, with the standard library if the prelude does not do.
    fn surely<T>(&self, unit: &'a Unit, ask: impl Fn(&Walk<'a>) -> Option<T>) -> Option<T> {
        let by = |walk: &Walk<'a>| {
            walk.start(unit, unit.mending.name.start);
            let (found, doubt) = walk.doubting(|| ask(walk));
            found.filter(|_| doubt == Doubt::None)
        };
        let [quick, thorough] = &self.walks;
        by(quick).or_else(|| quick.met_standard.get().then(|| by(thorough))?)
    }
}

impl<'a> Walk<'a> {
    fn hint_of_call(&self, call: Call<'a>) -> Option<Hint> {
        let mut all = self.callees(call);
        all.retain(|it| !it.def.unit.is_prelude());
        let (&best, rest) = all.split_first()?;
        let line = Some(self.signature_line(best, call)).filter(|it| !it.text.is_empty())?;
        let mut others: Vec<String> = Vec::new();
        for other in rest.iter().map(|&it| self.signature_line(it, call).text) {
            let is_new = other != line.text && !others.contains(&other);
            others.extend(is_new.then_some(other));
        }
        let docs = self.documented([best.def, best.named].into_iter());
        Some(Hint { header: line.text, argument: line.part, others, ..docs })
    }

    fn hint_of_name(&self, unit: &'a Unit, name: &Range<usize>) -> Option<Hint> {
        let (meaning, wanted) = match use_of(unit, name) {
            Some(expr) => (
                self.meaning_as_typed(unit, expr),
                match unit.form(expr) {
                    Expr::Name(used) | Expr::Member(_, used) => Wanted::of(unit, used),
                    _ => Wanted::plain(unit, ""),
                },
            ),
            None => {
                let def = Def { unit, id: unit.symbol_at(name.end - 1)? };
                let wanted = Wanted::plain(unit, def.name());
                (self.follow(vec![def], &Env::default(), wanted), wanted)
            }
        };
        let Meaning::Symbols(defs, env) = meaning else { return None };
        let defs = self.best(built(defs, unit), &env, wanted);
        let mut defs = branches::likeliest(defs, unit, name.start as u32);
        if defs.iter().all(|it| it.sort == Sort::Type) {
            defs = self.defined(defs);
        }
        let (&def, rest) = defs.split_first()?;
        let header = Some(self.declaration(def, &env)).filter(|it| !it.is_empty())?;
        // The members of a union's types are different symbols.
        rest.iter().all(|it| it.path().eq(def.path()) || it.header() == header).then_some(())?;
        let mut others: Vec<_> = rest.iter().map(|it| it.header()).collect();
        others.retain(|it| *it != header && *it != def.header() && !it.contains(MARKER));
        Some(Hint { header, others, ..self.documented(defs.iter().copied()) })
    }

    /// A hint with the first doc that `defs` have, or else what they declare.
    fn documented(&self, defs: impl Iterator<Item = Def<'a>> + Clone) -> Hint {
        let declared = defs.clone().take(1).filter(|it| it.is_declaration);
        // Not to find the definition makes the declaration no less sure.
        let defined = declared.flat_map(|it| Walk::new(self.units, false).defined(vec![it]));
        let doc = defs.chain(defined).map(Def::doc).find(|it| !it.is_empty()).unwrap_or_default();
        Hint { summary: comments::first_sentence(&doc), doc, ..Hint::default() }
    }
}
