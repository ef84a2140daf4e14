//! A language server's locations as xref items.

use std::sync::Arc;

use anyhow::bail;
use emacs::{Env, Result, Value, defun};
use lsp_types::{Position, Range};
use rxref_core::text::Modes;
use rxref_rpc::locations::{self, Encoding, Location, Part, Resolver};

use super::Json;
use crate::lisp::{self, Plist};
use crate::spelling::Names;
use crate::{items, task};

/// Return an object with the locations in the reply JSON, or nil if it has anything else.
#[defun]
fn parse_locations(json: &Json) -> Result<Option<Arc<Vec<Location>>>> {
    Ok(locations::parse(&json.0).map(Arc::new))
}

/// Return the xref items for LOCATIONS, as a list of lists.
/// The plist SETTINGS has the bits in a unit of :encoding, :modes, :max-file-size,
/// and the true names of :outdated files.  For a location in no local text file,
/// the function OTHER gets its URI, its range and any file name, and returns a list.
#[defun]
fn resolve_locations<'e>(
    env: &'e Env,
    locations: Value,
    settings: Plist,
    other: Value<'e>,
) -> Result<Value<'e>> {
    let encoding = match settings.get::<i64>(":encoding")? {
        8 => Encoding::Utf8,
        16 => Encoding::Utf16,
        32 => Encoding::Utf32,
        bits => bail!("No encoding has units of {bits} bits"),
    };
    let locations = locations.into_rust::<&Arc<Vec<Location>>>()?.clone();
    let modes = settings.get::<&Arc<Modes>>(":modes")?.clone();
    let max_file_size = settings.get(":max-file-size")?;
    let outdated = settings.elements(":outdated")?;
    let parts = task::run(env, "Reading locations", move |job, editor| {
        let (modes, outdated) = (&*modes, &*outdated);
        Resolver { encoding, max_file_size, modes, editor, outdated }.resolve(&locations, job)
    })?;

    let names = Names::new(env)?;
    lisp::list(env, parts, |part| match part {
        Part::Hits(files) => items::to_lisp(&names, &files),
        Part::Other(Location { uri, range }, name) => {
            let name = name.map(|name| names.decode(&name)).transpose()?;
            other.call((uri, range_to_lisp(env, range)?, name))
        }
    })
}

fn range_to_lisp(env: &Env, Range { start, end }: Range) -> Result<Value<'_>> {
    let position = |Position { line, character }| {
        env.list((env.intern(":line")?, line, env.intern(":character")?, character))
    };
    lisp::plist(env, [(":start", position(start)?), (":end", position(end)?)])
}
