//! Terraform, and the other languages that are written in HCL.  A directory is a module.

mod read;

use rxref_facts::Facts;
use rxref_languages::Language;

use crate::tree::{self};

pub fn parse(_: &Language, text: &str) -> Facts {
    tree::parse(tree_sitter_hcl::LANGUAGE, text, read::file)
}
