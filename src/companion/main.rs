//! The companion program.  It runs the grammars for the module, and serves a remote host's files.

mod serve;

use std::io::{self, Write};
use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, bail};
use rxref_facts::{Depth, Printer};
use rxref_languages::Language;

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    match &arguments[..] {
        [] => serve::serve(),
        [option, ..] if option == "--serve" => rxref_engine::remote::serve(),
        [option, ..] if option == "--version" => {
            Ok(writeln!(io::stdout(), "{}", rxref_engine::VERSION)?)
        }
        [option, file] if option == "--facts" => print_facts(Path::new(file)),
        _ => bail!("Emacs starts this program; by hand it takes --version or --facts FILE"),
    }
}

/// Prints what the reader of its language sees in `file`.
fn print_facts(file: &Path) -> Result<()> {
    let name = file.display();
    let bytes = fs::read(file).with_context(|| format!("{name} cannot be read"))?;
    let text =
        rxref_core::text::utf16(&bytes).unwrap_or_else(|| String::from_utf8_lossy(&bytes).into());
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let language = Language::of_file(file.as_os_str().as_encoded_bytes());
    let whole = 0..text.len();
    let all = Depth::Uses(std::slice::from_ref(&whole));
    let facts = language.and_then(|language| rxref_readers::read(language, &text, all));
    let facts = facts.with_context(|| format!("No reader knows the extension of {name}"))?;
    match write!(io::stdout().lock(), "{}", Printer::new(&facts, &text)) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => Ok(outcome?),
    }
}
