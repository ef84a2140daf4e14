//! Definitions by name: M-.'s list of namesakes, apropos, completion, and kinds of use.
//!
//! A [`Finder`] has the files of a search read by their languages.  What it learns of a file is
//! kept in the file's memo, as a table of names.

mod apropos;
mod completion;
mod filter;
mod finder;
mod fuzzy;
mod kinds;
mod lookup;
mod reading;
mod request;
pub mod table;

pub use completion::{Completion, Completions};
pub use finder::Finder;
pub use kinds::OfKinds;
pub use lookup::{Answer, Context, Point};
pub use reading::forget_facts;
