//! Dependency roots.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use emacs::{Env, IntoLisp, Result, Value, defun};

use super::lisp::{self, Names, Plist};
use super::task;
use crate::platform::fs;
use crate::roots::{self, Evidence, Kind, Request, Rule};

const LABEL: &str = "Reading build files";

/// Return (EVIDENCE ROOTS PROBLEMS) for the project that the plist REQUEST describes.
/// ROOTS are plists as from `rproject-roots', and each of PROBLEMS is (FILE . CAUSE).
#[defun]
fn survey_roots<'e>(env: &'e Env, request: Plist<'e>) -> Result<Value<'e>> {
    let request = Request {
        main: path(request.get(":main")?),
        current: path(request.get(":current")?),
        supplied: request.elements(":supplied")?.into_iter().map(path).collect(),
        rules: request.elements(":rules")?.into_iter().map(rule).collect::<Result<_>>()?,
        rule_files: request.elements(":rule-files")?.into_iter().map(path).collect(),
        environment: request.elements(":environment")?,
    };
    let survey = task::run(env, LABEL, move |job, _| roots::survey(&request, job))?;
    let names = Names::new(env)?;
    let [directory, kind, read_only, source] =
        [":directory", ":kind", ":read-only", ":source"].map(|key| env.intern(key));
    let keys = (directory?, kind?, read_only?, source?);
    let roots = lisp::list(env, survey.roots, |root| {
        let name = names.decode(&root.name)?;
        let kind = env.intern(match root.kind {
            Kind::Main => "main",
            Kind::Sibling => "sibling",
            Kind::Library => "library",
        })?;
        let source = root.source.map(|name| names.decode(&name)).transpose()?;
        env.list((keys.0, name, keys.1, kind, keys.2, root.read_only, keys.3, source))
    })?;
    let problems = lisp::list(env, survey.problems, |(file, cause)| {
        env.cons(names.decode(&fs::name(&file))?, cause)
    })?;
    env.list((RefCell::new(Arc::new(survey.evidence)).into_lisp(env)?, roots, problems))
}

/// Return non-nil if nothing that EVIDENCE from `rxref--survey-roots' rests on has changed.
#[defun]
fn survey_holds(env: &Env, evidence: &Arc<Evidence>) -> Result<bool> {
    let evidence = evidence.clone();
    task::run(env, LABEL, move |_, _| Ok(evidence.holds()))
}

/// Reads a rule that `rproject--root-rule` made.
fn rule(rule: Plist) -> Result<Rule> {
    let kind = |is_library| if is_library { Kind::Library } else { Kind::Sibling };
    Ok(Rule {
        path: path(rule.get(":path")?),
        adds: rule.flag(":adds")?,
        kind: rule.flag(":sets-kind")?.then_some(kind(rule.flag(":library")?)),
        read_only: rule.flag(":sets-read-only")?.then_some(rule.flag(":read-only")?),
        source: rule.get::<Option<_>>(":source")?.map(path),
    })
}

fn path(name: Vec<u8>) -> PathBuf {
    fs::path(&name)
}
