//! What can be typed at point.
//!
//! The marker takes the place of the name that is being typed.  So a start such as `for` is no
//! keyword, and the text is the same, and is read once, however far the name has got.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use anyhow::Result;
use bstr::ByteSlice;
use rxref_facts::{Role, Sort, Visibility};
use rxref_languages::edges;
use serde::{Deserialize, Serialize};

use crate::files::{Files, Point};
use crate::value::{Def, Env, Meaning, Unit};
use crate::walk::{Walk, Wanted};
use crate::{MARKER, with_resolver};

/// What the user has typed of a name, and how much is to be told.
#[derive(Serialize, Deserialize)]
pub struct Typed {
    pub text: String,
    /// A name can match that has its characters anywhere, and not only at its start.
    pub is_loose: bool,
    /// How many candidates are described, of those whose files have to be read for that.
    pub details: usize,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Candidates {
    /// The nearest first.  No two have one name.
    pub items: Vec<Candidate>,
    pub reckoning: Reckoning,
}

/// How the candidates were arrived at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Reckoning {
    /// They are all the members of a type that is known, whatever has been typed.
    Members,
    /// They match what has been typed, and others may know more.
    #[default]
    Names,
    /// The same, and they are the members of any type.
    ByName,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Candidate {
    pub name: String,
    /// In the words of the Language Server Protocol, which Company and Corfu have icons for.
    pub kind: String,
    pub header: String,
    pub doc: String,
    /// Its file as the user spells it, and its line.
    pub place: Option<(Vec<u8>, usize)>,
}

/// A name that some other file of the project defines.
pub struct Distant {
    pub name: String,
    pub role: Role,
    pub path: PathBuf,
}

impl Typed {
    /// Whether some completion style may let `name` match.
    pub fn admits(&self, name: &str) -> bool {
        let has = |word: &str| {
            let mut letters = name.chars().flat_map(char::to_lowercase);
            let mut wanted = word.chars().filter(|it| it.is_alphanumeric());
            wanted.all(|it| it.to_lowercase().all(|it| letters.any(|own| own == it)))
        };
        self.text.split(' ').all(has)
    }
}

/// The candidates for the name that starts at `point`.  `distant` gives the project's names that
/// match: its members if it is given `true`, and else the others.
pub fn candidates(
    files: &dyn Files,
    mut point: Point,
    typed: &Typed,
    distant: &dyn Fn(bool) -> Result<Vec<Distant>>,
) -> Result<Candidates> {
    let (start, Some(language)) = (point.range.start, point.language) else {
        return Ok(Candidates::default());
    };
    let name = edges::name_at(language.is_in_name, &point.text, start);
    let end = name.filter(|it| it.start == start).map_or(start, |it| it.end);
    let end = if point.text[start..].starts_with(&typed.text) {
        end.max(start + typed.text.len())
    } else {
        end
    };
    if typed.text.starts_with(|it: char| it.is_ascii_digit()) {
        return Ok(Candidates::default());
    }
    point.text.replace_range(start..end, MARKER);
    point.range = start..start + MARKER.len();
    with_resolver(files, |resolver| {
        let Some(unit) = resolver.current(&point)? else { return Ok(Candidates::default()) };
        let walk = &resolver.walks[1];
        walk.start(unit, start);
        let Some((mut defs, reckoning)) = walk.near(unit, &point.range) else {
            return Ok(Candidates::default());
        };
        let mut list = List { walk, point: &point, details: typed.details, lines: HashMap::new() };
        if reckoning != Reckoning::Members {
            defs.retain(|def| typed.admits(def.name()));
        }
        let (mut items, mut seen) = (Vec::new(), HashSet::from([MARKER.to_owned()]));
        for def in defs {
            if let Some(name) = spelling(def, &point).filter(|&it| seen.insert(it.into())) {
                items.push(Candidate { name: name.into(), ..list.near(def, unit) });
            }
        }
        let has_sigil = point.text[..start].ends_with(['$', '@']) && reckoning == Reckoning::Names;
        if reckoning != Reckoning::Members && !has_sigil {
            list.details = typed.details;
            let others = distant(reckoning == Reckoning::ByName)?.into_iter();
            let others = others.filter(|it| seen.insert(it.name.clone()));
            items.extend(others.filter_map(|it| list.distant(it, unit)));
        }
        Ok(Candidates { items, reckoning })
    })
}

/// What is to be typed at `point` for `def`, unless it cannot stand there.
fn spelling<'a>(def: Def<'a>, point: &Point) -> Option<&'a str> {
    let (name, is_in_name) = (def.name(), point.language?.is_in_name);
    let is_made_up = def.unit.is_prelude() && name.starts_with(['$', '_']) && !name.ends_with('_');
    let sigil = name.len() - name.trim_start_matches(['$', '@', '#', '%']).len();
    let sigil = if is_in_name(name, 0) { 0 } else { sigil };
    let is_name = name.char_indices().skip(sigil).all(|(at, _)| is_in_name(name, at));
    let is_typed = point.text[..point.range.start].ends_with(&name[..sigil]);
    (is_name && !is_made_up && name.len() > sigil)
        .then(|| &name[if is_typed { sigil } else { 0 }..])
}

/// Describes candidates.
struct List<'w, 'a> {
    walk: &'w Walk<'a>,
    point: &'w Point,
    /// For how many more a file may be read.
    details: usize,
    /// Where the lines of each file end.
    lines: HashMap<&'a Unit, Vec<usize>>,
}

impl<'a> List<'_, 'a> {
    fn may_read(&mut self) -> bool {
        self.details.checked_sub(1).map(|left| self.details = left).is_some()
    }

    fn near(&mut self, def: Def<'a>, from: &'a Unit) -> Candidate {
        self.walk.rest();
        let wanted = Wanted { space: def.space, ..Wanted::plain(from, def.name()) };
        let target = (def.sort == Sort::Import && self.may_read())
            .then(|| self.walk.follow(vec![def], &Env::default(), wanted));
        match target {
            Some(Meaning::Symbols(defs, _)) => self.describe(defs[0]),
            _ if def.is_untyped() && self.may_read() => {
                let header = self.walk.declaration(def, &Env::default());
                Candidate { header, ..self.describe(def) }
            }
            _ => self.describe(def),
        }
    }

    /// There is none if the file turns out to keep the name to itself.
    fn distant(
        &mut self,
        Distant { name, role, path }: Distant,
        from: &'a Unit,
    ) -> Option<Candidate> {
        let unit = self.may_read().then(|| self.walk.units.get(&path, from)).flatten();
        let defs = unit.into_iter().flat_map(|unit| unit.defs(unit.named(&name)));
        let defs = defs.filter(|it| !it.unit.is_local(it.id) && it.sort != Sort::Import);
        let Some(def) = defs.min_by_key(|it| it.is_declaration) else {
            let kind = match role {
                Role::Type => "class",
                Role::Declaration => "function",
                _ => Role::ALL[role as usize].1,
            };
            return Some(Candidate { name, kind: kind.into(), ..Candidate::default() });
        };
        let is_kept = def.visibility == Visibility::File
            || def.unit.rules().sharing.has_headers()
                && !def.is_shared()
                && !def.home().kind.has_members();
        (!is_kept).then(|| Candidate { name, ..self.describe(def) })
    }

    fn describe(&mut self, def: Def<'a>) -> Candidate {
        let kind = match def.sort {
            Sort::Type | Sort::Alias => "class",
            Sort::TypeParameter => "type-parameter",
            Sort::Function if def.home().kind.has_members() => "method",
            Sort::Function | Sort::Constructor => "function",
            Sort::Macro => "macro",
            Sort::Module | Sort::Import => "module",
            Sort::Field => "field",
            Sort::Variable | Sort::Parameter => "variable",
            Sort::Constant => "constant",
            Sort::Label => "reference",
        };
        let Def { unit, .. } = def;
        let place = (!unit.is_prelude()).then(|| {
            let ends = || unit.text.as_bytes().find_iter("\n").collect();
            let ends: &Vec<_> = self.lines.entry(unit).or_insert_with(ends);
            let is_current = unit.path == self.point.path;
            let files = self.walk.units.files;
            let file = if is_current { self.point.name.clone() } else { files.spell(&unit.path) };
            (file, 1 + ends.partition_point(|&it| it < def.span.start as usize))
        });
        Candidate {
            kind: kind.into(),
            header: def.header(),
            doc: def.doc(),
            place,
            ..<_>::default()
        }
    }
}
