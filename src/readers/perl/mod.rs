//! Perl.  The package `A::B` is the type `B` in the namespace `A`.

mod packages;
mod read;

use rxref_facts::Builder;
use rxref_languages::Language;

use crate::tree::{self, Walking};

pub const DOC_MARKS: &str = "";

pub fn parse(_: &Language, b: &mut Builder) {
    tree::parse(b, ts_parser_perl::LANGUAGE, |b, root| {
        let strings = "string_literal interpolated_string_literal command_string heredoc_content
            quoted_word_list regexp_content replacement";
        b.mark_prose(root, "comment pod data_section", strings, "scalar array container_variable");
        b.children(root, read::walk)
    })
}
