//! The version control systems whose rules are known.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum System {
    #[default]
    Git,
    Mercurial,
    Jujutsu,
    Sapling,
}

impl System {
    /// The systems whose repositories this one does not go into, itself first.
    pub fn stops_at(self) -> &'static [Self] {
        match self {
            Self::Git => &[Self::Git],
            Self::Mercurial => &[Self::Mercurial],
            Self::Jujutsu => &[Self::Jujutsu, Self::Git],
            Self::Sapling => &[Self::Sapling, Self::Mercurial, Self::Git],
        }
    }

    /// The name of its own directory, which marks a repository's top.
    pub fn marker(self) -> &'static str {
        match self {
            Self::Git => ".git",
            Self::Mercurial => ".hg",
            Self::Jujutsu => ".jj",
            Self::Sapling => ".sl",
        }
    }

    pub fn marked_by(marker: &[u8]) -> Option<Self> {
        let all = [Self::Git, Self::Mercurial, Self::Jujutsu, Self::Sapling];
        all.into_iter().find(|system| system.marker().as_bytes() == marker)
    }

    /// The system whose own directory has this name, which may end in a slash.
    pub fn owning(name: &[u8]) -> Option<Self> {
        match name {
            b".git" | b".git/" => Some(Self::Git),
            b".hg/" => Some(Self::Mercurial),
            b".jj/" => Some(Self::Jujutsu),
            b".sl/" => Some(Self::Sapling),
            _ => None,
        }
    }
}
