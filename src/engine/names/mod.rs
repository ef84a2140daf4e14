//! The definitions in a search's files: for the resolver, apropos, completion, and kinds of use.
//!
//! A [`Finder`] has the files of a search read by their languages.  What it learns of a file is
//! kept in the file's memo, as a table of names.

mod apropos;
mod completion;
mod distant;
mod filter;
mod finder;
mod fuzzy;
mod kinds;
mod matches;
mod reading;
pub mod table;
mod view;

pub use completion::{Completion, Completions};
pub use distant::{Coverage, Sought};
pub use finder::Finder;
pub use kinds::OfKinds;
pub use reading::forget_facts;
pub use view::{Resolved, View};
