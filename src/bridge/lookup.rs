//! The facts by which Lisp works out a project and its roots.  Names are encoded, and of HOST.

use std::cell::RefCell;
use std::sync::Arc;

use anyhow::bail;
use emacs::{IntoLisp, Result, Value, defun};
use rxref_core::job::Job;
use rxref_core::roots::{Kind, Request, Rule};
use rxref_engine::query::lookup::{Fact, Lookup, Roots, Wanted};

use super::host::Host;
use super::lisp::{self, Plist};
use super::task;

/// A survey of roots, and the digest of what it found.
struct Surveyed(Lookup, Option<u64>);

fn look_up(host: &Host, lookup: Lookup) -> Result<Fact> {
    match (&host.remote, &lookup.1) {
        (Some(remote), _) => remote.look_up(host, &lookup),
        (None, Wanted::Roots(_)) => {
            task::run(host.env, "Reading build files", move |job, _| lookup.answer(job))
        }
        // These take a few system calls, as Emacs's own tests of files do.
        (None, _) => lookup.answer(&Job::default()),
    }
}

/// A fact as nil, a number, a name, or a cons of a name and a number.
fn simple<'e>(host: &Host<'e>, name: Vec<u8>, wanted: Wanted) -> Result<Value<'e>> {
    match look_up(host, Lookup(name, wanted))? {
        Fact::Nothing | Fact::Roots(_) => ().into_lisp(host.env),
        Fact::Number(number) => (number as i64).into_lisp(host.env),
        Fact::Directory(name) => host.names.decode(&name),
        Fact::Marked(name, number) => host.env.cons(host.names.decode(&name)?, number),
    }
}

/// Return the true name of the directory DIR of HOST, or nil if there is none.
#[defun]
fn resolve_directory(host: Host<'_>, dir: Vec<u8>) -> Result<Value<'_>> {
    simple(&host, dir, Wanted::TrueDirectory)
}

/// Return a number that stands for this version of the FILE of HOST.
/// It is 0 if the file changed so lately that another change might not show.
#[defun]
fn file_stamp(host: Host<'_>, file: Vec<u8>) -> Result<Value<'_>> {
    simple(&host, file, Wanted::Stamp)
}

/// Return non-nil if the FILE of HOST has a rule of Git that matches every name.
#[defun]
fn ignores_all_p(host: Host<'_>, file: Vec<u8>) -> Result<Value<'_>> {
    simple(&host, file, Wanted::IgnoresAll)
}

/// Return (ROOT . NUMBER) for the nearest directory of HOST at or above DIR with one of MARKERS.
/// They are names or globs, and NUMBER says which.  The search does not go up into STOP.
#[defun]
fn nearest_marker<'e>(
    host: Host<'e>,
    dir: Vec<u8>,
    markers: Value,
    stop: Vec<u8>,
) -> Result<Value<'e>> {
    simple(&host, dir, Wanted::Nearest { markers: lisp::elements(markers)?, stop })
}

/// Return the root of the build that DIR of HOST belongs to, below any of the directories LIMITS.
/// DIR has the one of MARKERS with this NUMBER.
#[defun]
fn build_root<'e>(
    host: Host<'e>,
    dir: Vec<u8>,
    markers: Value,
    number: usize,
    limits: Value,
) -> Result<Value<'e>> {
    let (markers, limits) = (lisp::elements(markers)?, lisp::elements(limits)?);
    simple(&host, dir, Wanted::BuildRoot { markers, number, limits })
}

/// Return (EVIDENCE ROOTS PROBLEMS) for the project of HOST that the plist REQUEST describes.
/// ROOTS are plists as from `rproject-roots', and each of PROBLEMS is (FILE . CAUSE).
#[defun]
fn survey_roots<'e>(host: Host<'e>, request: Plist) -> Result<Value<'e>> {
    let wanted = Wanted::Roots(Request {
        main: request.get(":main")?,
        supplied: request.elements(":supplied")?,
        rules: request.elements(":rules")?.into_iter().map(rule).collect::<Result<_>>()?,
        rule_files: request.elements(":rule-files")?,
        environment: request.elements(":environment")?,
    });
    let (lookup, Host { env, names, .. }) = (Lookup(request.get(":current")?, wanted), &host);
    let survey = survey(&host, &lookup)?;
    let [directory, kind, read_only, source] =
        [":directory", ":kind", ":read-only", ":source"].map(|key| env.intern(key));
    let keys = (directory?, kind?, read_only?, source?);
    let roots = lisp::list(env, &survey.roots, |root| {
        let name = names.decode(&root.name)?;
        let kind = env.intern(match root.kind {
            Kind::Main => "main",
            Kind::Sibling => "sibling",
            Kind::Library => "library",
        })?;
        let source = root.source.as_ref().map(|name| names.decode(name)).transpose()?;
        env.list((keys.0, name, keys.1, kind, keys.2, root.read_only, keys.3, source))
    })?;
    let problems =
        lisp::list(env, &survey.problems, |(it, cause)| env.cons(names.decode(it)?, cause))?;
    env.list((RefCell::new(Surveyed(lookup, survey.digest)), roots, problems))
}

/// Return non-nil if the survey of HOST that gave EVIDENCE would give the same now.
#[defun]
fn survey_holds(host: Host, evidence: &Surveyed) -> Result<bool> {
    Ok(evidence.1.is_some() && survey(&host, &evidence.0)?.digest == evidence.1)
}

fn survey(host: &Host, lookup: &Lookup) -> Result<Arc<Roots>> {
    let Fact::Roots(roots) = look_up(host, lookup.clone())? else {
        bail!("The host gave no roots")
    };
    Ok(roots)
}

/// Reads a rule that `rproject--root-rule` made.
fn rule(rule: Plist) -> Result<Rule> {
    let kind = |is_library| if is_library { Kind::Library } else { Kind::Sibling };
    Ok(Rule {
        path: rule.get(":path")?,
        adds: rule.flag(":adds")?,
        kind: rule.flag(":sets-kind")?.then_some(kind(rule.flag(":library")?)),
        read_only: rule.flag(":sets-read-only")?.then_some(rule.flag(":read-only")?),
        source: rule.get(":source")?,
    })
}
