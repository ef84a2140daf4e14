//! The symbols that can stand at a name, by its form: a member, a key, a keyword or a bare name.

use std::ops::Range;

use rxref_facts::{Expr, ExprId, Kind, ScopeId, Side, Sort, Space, Use, is_word, lists};
use rxref_languages::rules::{Arguments, Extensions, Receiver, Statics};

use super::signatures::Call;
use super::{Reckoning, line_before, surroundings};
use crate::MARKER;
use crate::value::{Def, Env, Ty, Unit};
use crate::walk::{Doubt, Walk};

/// The keywords that a new name follows.
const DEFINERS: &str = "def defp fn fun func function";

/// A name that is being typed.
struct Spot<'a> {
    unit: &'a Unit,
    name: Range<usize>,
    scope: ScopeId,
    /// Its use as a bare name, and what it is used as a member of.  It can be both.
    bare: Option<&'a Use>,
    of: Option<ExprId>,
    defined: Option<Def<'a>>,
}

impl<'a> Spot<'a> {
    fn new(unit: &'a Unit, name: Range<usize>) -> Self {
        let ways = |it| if let Expr::Either(a, b) = unit[it] { [a, b] } else { [it, it] };
        let (mut bare, mut member) = (None, None);
        for expr in unit.uses_at(name.start).flat_map(ways) {
            match unit.form(expr) {
                Expr::Name(used) => bare = bare.or(Some(used)),
                Expr::Member(of, used) => member = member.or(Some((*of, used))),
                _ => {}
            }
        }
        let around = unit.scope_ids().filter(|&it| unit[it].span.has(name.start as u32));
        let innermost = || around.max_by_key(|&it| (unit[it].span.start, it)).unwrap_or_default();
        // A reader that knows a name to be no local looks for it in the file's scope.
        let scope = bare.or(member.map(|it| it.1)).map(|it| it.scope);
        let scope = scope.filter(|&it| it != ScopeId::FILE).unwrap_or_else(innermost);
        let defined = unit.symbol_at(name.start).map(|id| Def { unit, id });
        Self { unit, name, scope, bare, of: member.map(|it| it.0), defined }
    }

    /// The text before the dot or the like that it follows.
    fn operand(&self) -> Option<&'a str> {
        let before = Some(&self.unit.text[..self.name.start]).filter(|it| !it.ends_with(".."))?;
        let mut accessors = self.unit.language.syntax?.accessors.split_ascii_whitespace();
        accessors.find_map(|it| before.strip_suffix(it))
    }

    /// Whether a bare name here can mean `def`.  Where variables have a sigil, nothing else has.
    fn admits(&self, def: Def) -> bool {
        let (typed, own) = (sigil(self.unit, self.name.start), def.sigil());
        let is_key = || def.owner().is_some_and(|it| it.sort == Sort::Type && it.name().is_empty());
        match def.sort {
            Sort::Field if self.unit.rules().receiver == Receiver::Written && is_key() => false,
            _ if typed == Some('@') && self.of.is_some() => own.is_some(),
            Sort::Variable | Sort::Parameter | Sort::Field => typed.is_some() || own.is_none(),
            sort => typed != Some('$') || !matches!(sort, Sort::Function | Sort::Type),
        }
    }
}

impl<'a> Walk<'a> {
    /// The symbols that the walk knows for `name`, unless no known name can stand there.
    pub fn near(&self, unit: &'a Unit, name: &Range<usize>) -> Option<(Vec<Def<'a>>, Reckoning)> {
        (surroundings(unit, name.start) == Kind::Code).then_some(())?;
        let spot = Spot::new(unit, name.clone());
        let Some(operand) = spot.operand() else {
            return self.bare_names(&spot).map(|it| (it, Reckoning::Names));
        };
        let fields = self.designated(unit, operand.len(), spot.scope);
        let receiver = || match (spot.of, spot.defined) {
            (Some(of), _) => self.receiver(unit, of),
            // As in `self.name = value`.
            (_, Some(def)) => (self.this(unit, def.scope), Side::Either),
            _ => (Ty::Unknown, Side::Either),
        };
        let path = operand.rsplit(|it| !is_in_word(it) && it != '.').next()?;
        if !fields.is_empty() {
            return Some((fields, Reckoning::Members));
        } else if spot.of.is_none() && path.starts_with(|it: char| it.is_ascii_digit()) {
            return None;
        } else if spot.of.is_none() && spot.bare.is_some() {
            // As after `window.`, which the reader passes over.
            return self.bare_names(&spot).map(|it| (it, Reckoning::Names));
        }
        let ((ty, side), doubt) = self.doubting(receiver);
        let mut defs = match ty {
            Ty::Unknown | Ty::Outside(_) if self.may_be_package(&spot, path) => {
                self.members_of(&Ty::Namespace(path.into()), side, unit, spot.scope)
            }
            _ => self.on_side(&ty, side, &spot),
        };
        defs.retain(|&it| {
            it.name() != MARKER && it.sigil() != Some('@') && !it.is_for_others(unit)
        });
        defs.sort_by_key(|it| it.name().starts_with('_'));
        let is_known = !defs.is_empty() || matches!(ty, Ty::Object(..) | Ty::Module(_));
        match is_known && doubt == Doubt::None {
            true => Some((defs, Reckoning::Members)),
            false if defs.is_empty() && ty.is_foreign() => None,
            false => Some(([defs, members_in(unit)].concat(), Reckoning::ByName)),
        }
    }

    /// A reader takes a dotted `path` for a package only before a name with a capital.
    fn may_be_package(&self, spot: &Spot<'a>, path: &str) -> bool {
        let (sharing, last) = (spot.unit.rules().sharing, path.rsplit('.').next().unwrap_or(path));
        let is_symbol = |of| !self.meaning(spot.unit, of, &Env::default()).defs().is_empty();
        sharing.is_global()
            && !sharing.has_headers()
            && !last.is_empty()
            && !spot.of.is_some_and(is_symbol)
            && self.units.is_rare(last, "")
    }

    /// The members of `ty` that can be named through that `side` of it.
    fn on_side(&self, ty: &Ty<'a>, side: Side, spot: &Spot<'a>) -> Vec<Def<'a>> {
        let Spot { unit, scope, .. } = *spot;
        let (of, rules) = (|side| self.members_of(ty, side, unit, scope), unit.rules());
        // As in `Base::method`, whose receiver is implied or comes later.
        let is_qualified = unit.text[..spot.name.start].ends_with("::")
            && (rules.receiver == Receiver::Implied
                || unit.outward(scope).any(|it| unit[it].kind.has_members()));
        let is_shared = rules.statics == Statics::Shared;
        match side {
            Side::Static if !(is_shared && is_qualified) => {
                let methods = of(Side::Instance).into_iter().filter(|it| it.receiver().is_some());
                let mut all = of(side);
                // The signatures of a method are on its side.
                all.retain(|def| {
                    let mut same = def.unit.defs(def.unit.named_in(def.scope, def.name()));
                    def.side == side || same.all(|it| it.side != Side::Instance)
                });
                all.extend(methods);
                all
            }
            _ => of(if is_shared { Side::Either } else { side }),
        }
    }

    /// Keys and keywords, and then the names in scope.  There are none where a name is new.
    fn bare_names(&self, spot: &Spot<'a>) -> Option<Vec<Def<'a>>> {
        let Spot { unit, ref name, scope, bare, .. } = *spot;
        let word = line_before(&unit.text, name.start).rsplit(|it| !is_in_word(it)).next()?;
        let is_defined = spot.defined.is_some_and(|it| it.sort != Sort::Import) && bare.is_none();
        (!lists(DEFINERS, word) && (word.is_empty() || !is_defined)).then_some(())?;
        let (mut defs, at) = (self.fields(unit, name, scope), name.start as u32);
        let call = Call::around(unit, at).filter(|_| unit.rules().arguments == Arguments::Named);
        let is_keyword = unit.uses_at(name.start).any(|it| matches!(unit[it], Expr::Keyword(..)));
        if let Some(call) = call.filter(|it| is_keyword || it.has_argument(name.clone().into())) {
            defs.extend(
                self.keywords(call).into_iter().filter(|_| sigil(unit, name.start).is_none()),
            );
        }
        // Some languages keep their locals in the space of labels.
        let own = bare.map(|it| it.space).filter(|it| !it.meets(Space::ANY | Space::MACRO));
        let space = own.unwrap_or(Space::ANY | Space::MACRO | Space::LABEL);
        let mut names = self.names(unit, scope, at, space);
        names.retain(|it| own.is_some() || it.sort != Sort::Label);
        let of = spot.of.filter(|_| spot.defined.is_none_or(|it| it.sort != Sort::Field));
        if let Some((ty, side)) = of.map(|of| self.receiver(unit, of)) {
            // As in the list of an import, or where the receiver is implied.
            let members = self.on_side(&ty, side, spot);
            let place = if bare.is_some() { names.len() } else { 0 };
            names.splice(place..place, members);
        }
        defs.extend(names.into_iter().filter(|&it| spot.admits(it) && !it.is_for_others(unit)));
        Some(defs)
    }
}

impl Def<'_> {
    fn sigil(self) -> Option<char> {
        sigil(self.unit, self.span.start as usize)
    }

    /// Whether its name is written nowhere, and is not for the code of `from`: what stands for a
    /// whole module, or the getter that another language has for a property.
    fn is_for_others(self, from: &Unit) -> bool {
        let is_written = self.unit.text.get(self.span.range()) == Some(self.name());
        let is_getter = self.sort == Sort::Function
            && self.inner.is_none()
            && self.unit.language.name == from.language.name
            && from.rules().extensions == Extensions::Blanket;
        !is_written && (is_getter || self.sort == Sort::Import && self.name() == "default")
    }
}

/// The `$` or `@` before the byte `at`.
fn sigil(unit: &Unit, at: usize) -> Option<char> {
    unit.text.get(..at)?.chars().next_back().filter(|it| matches!(it, '$' | '@'))
}

fn is_in_word(character: char) -> bool {
    !character.is_ascii() || is_word(character as u8)
}

/// The members of all the types of `unit`.
fn members_in(unit: &Unit) -> Vec<Def<'_>> {
    let scopes = unit.scopes.iter().filter(|it| it.kind.has_members());
    let defs = scopes.flat_map(|it| unit.defs(&it.symbols));
    defs.filter(|it| matches!(it.sort, Sort::Field | Sort::Function | Sort::Constant)).collect()
}
