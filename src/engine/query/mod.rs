//! All that Emacs can ask about files, as values.  The module answers them for its own machine,
//! and the companion program for a remote one, by the same code.

pub mod archive;
pub mod assist;
pub mod files;
pub mod lookup;
pub mod names;
mod place;
pub mod projects;
pub mod roots;
pub mod serving;
pub mod symbol;
pub mod text;

use anyhow::{Context as _, Result};
pub use place::Place;
use rxref_core::job::Job;
use rxref_core::text::Editor;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::search::{Scope, Search};

pub trait Query: Into<Any> + Send + 'static {
    type Answer: Serialize + DeserializeOwned + Send;

    /// What the user is told while it takes long.
    const LABEL: &str;

    fn answer(self, context: &Context<Self::Answer>) -> Result<Self::Answer>;
}

pub struct Context<'a, Answer> {
    pub job: &'a Job,
    pub editor: &'a dyn Editor,
    /// Only searches have one.
    pub scope: Option<&'a Scope>,
    /// Hands on a part of the answer ahead of the rest.
    pub hand_on: &'a dyn Fn(Answer),
}

impl<'a, Answer> Context<'a, Answer> {
    fn search(&self) -> Result<Search<'a>> {
        Search::new(self.scope.context("A search needs a scope")?, self.editor, self.job)
    }
}

macro_rules! any {
    ($($module:ident: $($name:ident)*;)*) => {
        /// A query on its way to a host.
        #[derive(Serialize, Deserialize)]
        pub enum Any {
            $($($name(Box<$module::$name>),)*)*
        }

        $($(impl From<$module::$name> for Any {
            fn from(query: $module::$name) -> Self {
                Self::$name(query.into())
            }
        })*)*

        impl Any {
            /// Its answer, encoded.
            pub fn answer(self, context: &Context<Vec<u8>>) -> Result<Vec<u8>> {
                match self {
                    $($(Self::$name(query) => encoded(*query, context),)*)*
                }
            }
        }
    };
}

any! {
    archive: EntrySize EntryBytes Children;
    assist: Propose Hints Outline;
    files: List;
    lookup: Confirm;
    names: Definitions Apropos Complete Collect;
    projects: Hello Status BuildIndex WarmUp Close;
    roots: ReadOnly Explain;
    serving: Serving;
    symbol: Uses Relatives Rename Limbs;
    text: References Matches MatchingFiles FirstRows AllRows;
}

fn encoded<Q: Query>(query: Q, context: &Context<Vec<u8>>) -> Result<Vec<u8>> {
    let Context { job, editor, scope, .. } = *context;
    let hand_on = &|part| (context.hand_on)(encode(&part));
    Ok(encode(&query.answer(&Context { job, editor, scope, hand_on })?))
}

/// The form in which a value crosses to or from a host.
pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("every sequence has a length")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).context("A message of the link makes no sense")
}
