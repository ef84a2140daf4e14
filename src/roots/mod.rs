//! The directories that a project's build files name.
