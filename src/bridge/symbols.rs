//! Definitions, and kinds of use.
