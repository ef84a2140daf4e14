//! The roots of a project, and what they mean for a file.

use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use emacs::{Result, Value, defun};
use rxref_core::roots::{self, Kind, Request, Rule};
use rxref_engine::query::lookup::{Finding, Lookup, Wanted};
use rxref_engine::query::roots::{Coverage, Explain, ReadOnly, Roots};

use super::files;
use super::host::{Host, MISMATCH};
use super::lisp::{self, Plist};
use super::problems::{self, Problem};

/// What a survey of roots was asked, and what it found.
struct Surveyed {
    dir: Vec<u8>,
    request: Request,
    roots: Arc<Roots>,
    problems: Vec<Problem>,
}

/// Return (EVIDENCE . ROOTS) for the project that `rproject--request' made REQUEST of.
/// ROOTS are plists as from `rproject-roots'.  New problems are shown.
/// OLD is the EVIDENCE that this takes the place of, or nil.
#[defun]
fn survey_roots<'e>(request: Plist<'e>, old: Value) -> Result<Value<'e>> {
    let (host, dir): (Host, Vec<u8>) = (request.get(":host")?, request.get(":current")?);
    let (Host { env, names, .. }, (request, mut problems)) = (&host, self::request(request)?);
    let found = survey(&host, &dir, &request)?;
    let [directory, kind, read_only, source] =
        [":directory", ":kind", ":read-only", ":source"].map(|key| env.intern(key));
    let keys = (directory?, kind?, read_only?, source?);
    let roots = lisp::list(env, &found.roots, |root| {
        let name = names.decode(&root.name)?;
        let kind = env.intern(match root.kind {
            Kind::Main => "main",
            Kind::Sibling => "sibling",
            Kind::Library => "library",
        })?;
        let source = root.source.as_ref().map(|name| names.decode(name)).transpose()?;
        env.list((keys.0, name, keys.1, kind, keys.2, root.read_only, keys.3, source))
    })?;
    for (file, cause) in &found.problems {
        problems.push((lisp::any_text(names.decode(file)?)?, cause.clone()));
    }
    let old: Option<&Arc<Surveyed>> = old.into_rust()?;
    problems::report(env, &problems, |known| old.is_some_and(|old| old.problems.contains(known)))?;
    let evidence = Arc::new(Surveyed { dir, request, roots: found, problems });
    env.cons(evidence, roots)
}

/// Return non-nil if the survey of HOST that gave EVIDENCE would give the same in ENVIRONMENT.
#[defun]
fn survey_holds(host: Host, evidence: Value, environment: Value) -> Result<bool> {
    let Surveyed { dir, request, roots, .. } = &**evidence.into_rust::<&Arc<Surveyed>>()?;
    Ok(lisp::variables(environment, roots::VARIABLES)? == request.environment
        && survey(&host, dir, request)? == *roots)
}

/// Return those of FILES that are in read-only roots.
/// They are on the host of the project that `rproject--request' made REQUEST of.
#[defun]
fn read_only<'e>(request: Plist<'e>, files: Value<'e>) -> Result<Value<'e>> {
    let (host, dir): (Host, _) = (request.get(":host")?, request.get(":current")?);
    let files: Vec<Value> = lisp::elements(files)?;
    let names = files.iter().map(|&file| native_name(file)).collect::<Result<_>>()?;
    let query = ReadOnly { request: self::request(request)?.0, dir, files: names };
    let verdicts = host.run(query, None)?;
    ensure!(verdicts.len() == files.len(), MISMATCH);
    let read_only = files.into_iter().zip(verdicts).filter(|&(_, verdict)| verdict);
    lisp::list(host.env, read_only, |(file, _)| Ok(file))
}

/// Return the end of a sentence on whether a search covers the encoded FILE of HOST.
/// ROOTS has those of `rproject-roots' there, the main one first, each joined with its
/// encoded :name.  One that is :searched has all its description from `rproject--native-roots'.
/// MAX-SIZE is `rxref-max-file-size', and CURRENT says that the current buffer visits FILE.
#[defun]
fn explain(
    host: Host,
    file: Vec<u8>,
    roots: Value,
    max_size: u64,
    current: Value,
) -> Result<String> {
    let (env, roots) = (host.env, lisp::elements::<Plist>(roots)?);
    let read = |root: &Plist| {
        let folder = root.flag(":searched")?.then(|| files::folder(*root)).transpose()?;
        Ok((files::unquoted(root.get(":name")?), folder))
    };
    let query = Explain {
        file,
        roots: roots.iter().map(read).collect::<Result<_>>()?,
        max_file_size: max_size,
    };
    let field = |at: usize, key| roots.get(at).context(MISMATCH)?.get::<Value>(key);
    let dir = |at| lisp::any_text(env.call("rxref--abbreviate", [field(at, ":directory")?])?);
    let left_out = match current.is_not_nil() {
        true => "searched only from its own buffer",
        false => "not searched",
    };
    Ok(match host.run(query, None)? {
        Coverage::Searched(at) => {
            let kind: String = env.call("symbol-name", [field(at, ":kind")?])?.into_rust()?;
            format!("searched: it is in the {kind} root {}, and no rule leaves it out", dir(at)?)
        }
        Coverage::LeftOut(reason) => format!("{left_out}: {reason}"),
        Coverage::InLibrary(at) => {
            let dir = dir(at)?;
            format!("{left_out}: it is in the library {dir}, and rxref-search-libraries is nil")
        }
        Coverage::NoText(reason) => format!("not searched: {reason}"),
        Coverage::Outside => format!("not searched: it is outside every root of {}", dir(0)?),
    })
}

fn survey(host: &Host, dir: &[u8], request: &Request) -> Result<Arc<Roots>> {
    let lookup = Lookup(dir.into(), Wanted::Roots(request.clone()));
    let Finding::Roots(roots) = host.look_up(lookup)? else { bail!(MISMATCH) };
    Ok(roots)
}

/// Reads what `rproject--request` made.  The problems are those of the options.
fn request(request: Plist) -> Result<(Request, Vec<Problem>)> {
    let (mut rules, mut problems) = (Vec::new(), Vec::new());
    for setting in request.elements::<Plist>(":settings")? {
        let (option, source): (String, Option<Value>) =
            (setting.get(":option")?, setting.get(":source")?);
        if let Some(entry) = setting.get(":entry")? {
            rules.push(rule(entry, option == "rproject-extra-roots", source)?);
        } else {
            let source = source.map_or(Ok("your settings".into()), lisp::any_text)?;
            problems.push((source, format!("{option} is malformed")));
        }
    }
    let (main, supplied) = (request.get(":main")?, request.elements(":supplied")?);
    let environment = lisp::variables(request.get(":environment")?, roots::VARIABLES)?;
    Ok((Request { main, supplied, rules, environment }, problems))
}

/// Reads an `entry` of an option, which is a name and a plist.  With `adds`, it names a root.
fn rule(entry: Value, adds: bool, source: Option<Value>) -> Result<Rule> {
    let (env, properties) = (entry.env, entry.cdr::<Plist>()?);
    let library = env.intern("library")?;
    let kind = |it: Value| if it == library { Kind::Library } else { Kind::Sibling };
    let sets_read_only = env.call("plist-member", (properties.0, env.intern(":read-only")?))?;
    Ok(Rule {
        path: lisp::name(entry.car()?)?,
        adds,
        kind: properties.get::<Option<Value>>(":kind")?.map(kind),
        read_only: sets_read_only.is_not_nil().then_some(properties.flag(":read-only")?),
        source: source.map(native_name).transpose()?,
    })
}

fn native_name(file: Value) -> Result<Vec<u8>> {
    file.env.call("rxref--native-name", [file])?.into_rust()
}
