//! Files, their text and their index.  Nothing here knows a language, a query or Emacs.

pub mod files;
pub mod index;
pub mod job;
pub mod kept;
pub mod manifest;
pub mod platform;
pub mod regexp;
pub mod roots;
pub mod text;
