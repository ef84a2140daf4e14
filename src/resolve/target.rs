//! The symbol whose mentions are wanted, in a form that outlasts a walk.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rxref_facts::{Depth, Reach, Sort, Span};
use rxref_languages::rules::Arguments;

use super::family::Breadth;
use super::value::{Def, Unit};
use super::walk::Doubt;
use super::{Point, Resolution, Resolver};

/// A file, and the byte of a name in it.
pub type Place = (PathBuf, u32);

pub struct Target {
    pub identity: Identity,
    /// The file that the user is in.
    pub origin: PathBuf,
    /// Its name, and then the others that convention gives it.
    pub names: Vec<String>,
    /// What must have its name, itself among them.
    pub family: HashSet<Place>,
    pub range: Reaches,
    /// It is the name that an import gives, and not what is imported.
    pub is_alias: bool,
    /// Its family has what overrides it, too.
    pub is_whole: bool,
    pub doubt: Doubt,
}

pub enum Identity {
    /// With its variants for other builds.
    Symbol(Vec<Place>),
    /// A module, by its first file.
    File(PathBuf),
    Outside(String),
    Unknown,
}

/// Where a symbol can be named.
#[derive(Clone, Copy, PartialEq)]
pub enum Reaches {
    Anywhere,
    /// In the user's file.
    File,
    /// In this part of that file.
    Local(Span),
    /// In this part of its own file, and as a keyword in any call.
    Parameter(Span),
}

impl Target {
    pub fn name(&self) -> &str {
        &self.names[0]
    }

    pub fn own(&self) -> &[Place] {
        if let Identity::Symbol(places) = &self.identity { places } else { &[] }
    }

    /// The one file that can name it, if no other can.
    pub fn only_file(&self) -> Option<&Path> {
        matches!(self.range, Reaches::File | Reaches::Local(_)).then_some(&self.origin)
    }
}

impl<'a> Resolver<'a> {
    /// The text of `point` as it stands, read as far as `range` needs.
    pub fn read(&self, point: &Point, range: &Range<usize>) -> Result<Option<&'a Unit>> {
        let Some(language) = point.language else { return Ok(None) };
        let depth = Depth::Uses(std::slice::from_ref(range));
        let facts = self.units.files.facts(language, &point.path, &point.text, depth)?;
        let unit = |facts| Unit::new(point.path.clone(), point.text.clone(), facts, language);
        Ok(facts.map(|it| self.units.add(unit(it))))
    }

    /// The symbol at `point`, and the definitions of its family.
    pub fn target(&self, point: &Point, breadth: Breadth) -> Result<(Target, Vec<Def<'a>>)> {
        let (range, written) = (&point.range, &point.text[point.range.clone()]);
        let unit = self.read(point, range)?;
        let (resolution, doubt) =
            unit.map_or((Resolution::Unknown, Doubt::None), |it| self.at(it, range));
        let is_so_called = resolution.defs().iter().any(|def| def.spelling() == written)
            || matches!(&resolution, Resolution::File(path) if bearer(path, written).is_some());
        let alias = unit.filter(|_| !is_so_called).and_then(|unit| self.alias_at(unit, range));
        let resolution = alias.map_or(resolution, |alias| Resolution::Found(vec![alias]));
        let mut own = resolution.defs().to_vec();
        // What is written as one with another symbol is that one.
        if let Some(tied) = own.first().filter(|_| alias.is_none()).and_then(|&def| self.tied(def))
        {
            own.splice(..0, tied);
        }
        let (family, limit) = self.walks[0].doubting(|| match alias {
            Some(alias) => vec![alias],
            None => self.family(&own, breadth),
        });
        let identity = match resolution {
            Resolution::Found(_) => Identity::Symbol(own.iter().map(|def| def.place()).collect()),
            Resolution::File(path) => Identity::File(path),
            Resolution::Outside(origin) => Identity::Outside(origin.to_string()),
            Resolution::Unknown => Identity::Unknown,
        };
        let target = Target {
            identity,
            origin: point.path.clone(),
            names: names(own.first().map_or(written, |def| def.spelling()), &family),
            family: family.iter().map(|def| def.place()).collect(),
            range: reaches(&family, &point.path),
            is_alias: alias.is_some(),
            is_whole: breadth == Breadth::Whole,
            doubt: if limit == Doubt::Limit { limit } else { doubt },
        };
        Ok((target, family))
    }

    /// Those of `places` that this walk has, or can read.
    pub fn defs_at<'p>(
        &self,
        places: impl IntoIterator<Item = &'p Place>,
        from: &Unit,
    ) -> Vec<Def<'a>> {
        let def = |(path, at): &Place| {
            let unit = self.units.get(path, from)?;
            Some(Def { unit, id: unit.symbol_at(*at as usize)? })
        };
        places.into_iter().filter_map(def).collect()
    }
}

impl<'a> Def<'a> {
    pub fn place(self) -> Place {
        (self.unit.path.clone(), self.first)
    }

    /// Its name as the text has it, without a sigil.
    pub fn spelling(self) -> &'a str {
        let text = self.unit.text.get(self.span.range()).filter(|it| !it.is_empty());
        text.unwrap_or(self.name()).trim_start_matches(['#', '@', ':', '\''])
    }
}

/// The file or directory whose name is that of the module `name`, whose first file is `path`.
pub fn bearer<'p>(path: &'p Path, name: &str) -> Option<&'p Path> {
    let stem = |path: &Path| path.file_name()?.to_str()?.split('.').next().map(|it| it == name);
    let is_index = || {
        let base = path.file_name().and_then(|it| it.to_str()).unwrap_or_default();
        let language = rxref_languages::Language::of_file(base.as_bytes());
        language.is_some_and(|it| it.rules.sharing.package().is_some())
            || ["mod.", "__init__.", "index.", "init."].iter().any(|it| base.starts_with(it))
    };
    let dir = path.parent().filter(|dir| dir.ends_with(name) && is_index());
    dir.or(Some(path).filter(|it| stem(it) == Some(true)))
}

fn names(name: &str, family: &[Def]) -> Vec<String> {
    let mut names = vec![name.to_owned()];
    for def in family {
        let twins =
            def.unit.symbols_at(def.span.start as usize).map(|id| Def { id, ..*def }.name());
        let twins = twins.filter(|it| it.chars().all(|it| it.is_alphanumeric() || it == '_'));
        let is_called = matches!(def.sort, Sort::Function | Sort::Type);
        let stems = def.unit.language.naming.stems(name).filter(|_| is_called);
        for other in twins.map(String::from).chain(stems) {
            names.extend((!other.is_empty() && !names.contains(&other)).then_some(other));
        }
    }
    names
}

fn reaches(family: &[Def], origin: &Path) -> Reaches {
    let Some(first) = family.first() else { return Reaches::Anywhere };
    let span = || {
        let owner = first.owner().filter(|_| first.sort != Sort::Variable).map(|it| it.extent);
        let span =
            owner.map_or(first.home().span, |it| it.whole.hull(it.doc).hull(first.home().span));
        if span.is_empty() { Span::from(0..first.unit.text.len()) } else { span.hull(first.span) }
    };
    let is_here = family.iter().all(|def| def.unit.path == origin);
    // A parameter can be a field too.
    let is_local =
        |def: &Def| def.unit.symbols_at(def.span.start as usize).all(|id| def.unit.is_local(id));
    let is_hidden =
        |def: &Def| def.is_private() || def.sort == Sort::Import && def.reach == Reach::Bare;
    match family {
        [def]
            if is_local(def)
                && def.sort == Sort::Parameter
                && def.unit.rules().arguments == Arguments::Named =>
        {
            Reaches::Parameter(span())
        }
        [def] if is_local(def) && is_here => Reaches::Local(span()),
        _ if is_here && family.iter().all(|def| is_local(def) || is_hidden(def)) => Reaches::File,
        _ => Reaches::Anywhere,
    }
}
