//! Terraform, and the other languages that are written in HCL.  A directory is a module.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::syntax::{Quote, Syntax};
use crate::{Disk, Language, Located, edges};

pub static LANGUAGES: &[Language] = &[Language {
    name: "Terraform",
    family: "terraform",
    extensions: "tf tofu tfvars hcl",
    modes: "terraform hcl",
    syntax: Some(&SYNTAX),
    is_in_name: edges::with_dash,
    locate,
    ..Language::PLAIN
}];

const SYNTAX: Syntax = Syntax {
    line_comments: "# //",
    block_comment: Some(("/*", "*/")),
    quotes: &[Quote::DOUBLE.with_code("${")],
    ..Syntax::LINES
};

/// The files of the module at `source`, with main.tf first.
fn locate(disk: &Disk, from: &Path, source: &str) -> Located {
    let local = source.starts_with('.').then(|| Disk::tidy(&from.with_file_name(source)));
    let Some(dir) = local.or_else(|| installed(disk, from, source)) else {
        return Located::Outside;
    };
    let mut files = disk.list(&dir);
    files.retain(|it| it.extension().is_some_and(|it| it == "tf" || it == "tofu" || it == "hcl"));
    files.sort_by_key(|it| !it.ends_with("main.tf"));
    Located::Files(files)
}

/// Where `terraform init` has put a module.  It notes a source with its registry before it.
fn installed(disk: &Disk, from: &Path, source: &str) -> Option<PathBuf> {
    let manifest = disk.above(from, ".terraform/modules/modules.json")?;
    let json = disk.parsed(&manifest, |it| it.json("Modules.Source Modules.Dir"))?;
    let is_it = |it: &&Value| it["Source"].as_str().is_some_and(|it| it.ends_with(source));
    let dir = json["Modules"].as_array()?.iter().find(is_it)?["Dir"].as_str()?;
    Some(manifest.ancestors().nth(3)?.join(dir))
}
