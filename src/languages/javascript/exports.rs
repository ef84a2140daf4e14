//! The `exports` and `imports` of a `package.json`, whose conditions count in their written order.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};

use crate::Disk;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Maps {
    pub exports: Target,
    pub imports: Target,
}

#[derive(Default)]
pub enum Target {
    #[default]
    None,
    Path(String),
    /// The first that is there counts.
    Fallbacks(Vec<Target>),
    /// By subpaths, or by conditions.
    Table(Vec<(String, Target)>),
}

impl Maps {
    /// Those of the package in `dir`.  Whoever reads its other fields tells if it is broken.
    pub fn of(disk: &Disk, dir: &Path) -> Option<Arc<Self>> {
        let file = disk.first([dir.join("package.json")])?;
        disk.parsed(&file, |it| Ok(it.json_as("exports imports").unwrap_or_default()))
    }
}

impl Target {
    /// The first file that `find` makes of a path that is given for `subpath`.  `holds` tells
    /// whether a condition does.
    pub fn resolve(
        &self,
        subpath: &str,
        holds: &dyn Fn(&str) -> bool,
        find: &dyn Fn(&str) -> Option<PathBuf>,
    ) -> Option<PathBuf> {
        let (target, star) = match self {
            Self::Table(entries) if entries.iter().any(|it| it.0.starts_with(['.', '#'])) => {
                best_match(entries.iter().map(|(key, value)| (key, value)), subpath)?
            }
            _ => (Some(self).filter(|_| subpath == ".")?, ""),
        };
        let find = |path: &str| find(&path.replace('*', star));
        // What is meant for another platform is still better than nothing.
        let chosen = target.first(holds, &find);
        chosen.or_else(|| target.first(&|_| true, &find))
    }

    fn first(
        &self,
        holds: &dyn Fn(&str) -> bool,
        find: &dyn Fn(&str) -> Option<PathBuf>,
    ) -> Option<PathBuf> {
        match self {
            Self::None => None,
            Self::Path(path) => find(path),
            Self::Fallbacks(all) => all.iter().find_map(|it| it.first(holds, find)),
            Self::Table(all) => {
                all.iter().filter(|it| holds(&it.0)).find_map(|it| it.1.first(holds, find))
            }
        }
    }
}

/// The value of the entry whose key fits `path` best, and what that key's `*` stands for.
pub fn best_match<'k, T>(
    entries: impl IntoIterator<Item = (&'k String, T)>,
    path: &str,
) -> Option<(T, &str)> {
    let fit = |(key, value): (&String, T)| match key.split_once('*') {
        Some((start, end)) => {
            Some(((start.len(), end.len()), value, path.strip_prefix(start)?.strip_suffix(end)?))
        }
        None => (key == path).then_some(((usize::MAX, 0), value, "")),
    };
    let (_, value, star) = entries.into_iter().filter_map(fit).max_by_key(|it| it.0)?;
    Some((value, star))
}

impl<'de> Deserialize<'de> for Target {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(Self::None)
    }
}

impl<'de> Visitor<'de> for Target {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a path, a list or a table")
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(Self::None)
    }

    fn visit_bool<E>(self, _: bool) -> Result<Self, E> {
        Ok(Self::None)
    }

    fn visit_str<E>(self, path: &str) -> Result<Self, E> {
        Ok(Self::Path(path.into()))
    }

    fn visit_seq<S: SeqAccess<'de>>(self, elements: S) -> Result<Self, S::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(elements)).map(Self::Fallbacks)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut entries: M) -> Result<Self, M::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose())
            .collect::<Result<_, _>>()
            .map(Self::Table)
    }
}
