//! Apropos, completion, and the collecting of definitions for them.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use emacs::{Env, IntoLisp, Result, Value, defun};

use super::lisp::{self, Plist};
use super::task::{Emacs, Task};
use super::{items, search};
use crate::languages::Kind;
use crate::languages::keywords::{Modes, Survey};
use crate::names::{Completion, Finder};
use crate::platform;
use crate::search::{Found, Search};

const COLLECTING: &str = "Collecting definitions";

/// How long one poll of the background collection holds Emacs.
const SLICE: Duration = Duration::from_millis(5);

impl Modes for Emacs {
    fn is_for_code(&self, mode: &str) -> Result<bool> {
        let arguments = (mode.to_owned(),);
        self.ask(|env| Ok(env.call("rxref--code-mode-p", arguments)?.is_not_nil()))
    }

    fn survey(&self, mode: &str, text: &str) -> Result<Survey> {
        let arguments = (mode.to_owned(), text.to_owned());
        self.ask(|env| {
            let survey = Plist(env.call("rxref--survey", arguments)?);
            let ranges = |key| -> Result<Vec<_>> {
                Ok(survey
                    .elements(key)?
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[start, end]| start..end)
                    .collect())
            };
            let mut prose = Vec::new();
            for (key, kind) in [(":comments", Kind::Comment), (":strings", Kind::String)] {
                prose.extend(ranges(key)?.into_iter().map(|range| (range, kind)));
            }
            prose.sort_by_key(|(range, _)| range.start);
            Ok(Survey { names: ranges(":names")?, prose })
        })
    }
}

/// Return the xref items for the definitions in SCOPE whose names match REGEXP.
/// With FOLD non-nil, case is ignored.
#[defun]
fn find_apropos<'e>(env: &'e Env, scope: Plist, regexp: Value, fold: Value) -> Result<Value<'e>> {
    let (regexp, fold) = (lisp::text(regexp)?, fold.is_not_nil());
    let files = search::run(scope, COLLECTING, move |search, emacs| {
        Finder::new(search, emacs).apropos(&regexp, fold, |names| {
            let regexp = regexp.clone();
            emacs.ask(move |env| {
                let names = lisp::list(env, names, |name| name.into_lisp(env))?;
                lisp::elements(env.call("rxref--matching-names", (regexp, fold, names))?)
            })
        })
    })?;
    items::to_lisp(env, &files)
}

/// Return (COMPLETE . NAMES), the defined names in SCOPE that the plist REQUEST may admit.
/// It has  `:regexps', `:fold' and `:limit'.  COMPLETE is nil if the
/// definitions were not all collected within `:patience' seconds, a float or nil.
#[defun]
fn complete_name<'e>(env: &'e Env, scope: Plist, request: Plist) -> Result<Value<'e>> {
    let patience = request.get::<Option<f64>>(":patience")?;
    let patience = patience.and_then(|it| Duration::try_from_secs_f64(it.max(0.0)).ok());
    let completion = Completion {
        regexps: request
            .elements(":regexps")?
            .into_iter()
            .map(lisp::text)
            .collect::<Result<_>>()?,
        fold_case: request.flag(":fold")?,
        limit: request.get(":limit")?,
        deadline: patience.and_then(|patience| Instant::now().checked_add(patience)),
    };
    let found = search::run(scope, COLLECTING, move |search, emacs| {
        Ok(Found {
            results: vec![Finder::new(search, emacs).complete(&completion)?],
            skipped: Vec::new(),
        })
    })?;
    env.cons(found[0].is_complete, lisp::list(env, &found[0].names, |name| name.into_lisp(env))?)
}

/// Start to collect the definitions of SCOPE in the background, and return that task.
#[defun]
fn start_collecting(scope: Plist) -> Result<RefCell<Option<Task<()>>>> {
    let scope = search::scope(scope)?;
    let task = Task::start(move |job, emacs| {
        let search = Search::new(&scope, emacs, job)?;
        // Not before: the listing is made under a lock that M-? takes too.
        platform::lower_priority();
        Finder::new(&search, emacs).collect(None).map(drop)
    });
    Ok(RefCell::new(Some(task?)))
}

/// Answer the questions of the collection TASK, and return non-nil if it goes on.
/// With STOP non-nil, or after an error, it does not.
#[defun]
fn serve_collection(env: &Env, task: &mut Option<Task<()>>, stop: Value) -> Result<bool> {
    let Some(running) = task.take().filter(|_| !stop.is_not_nil()) else { return Ok(false) };
    let goes_on = running.poll(env, SLICE)?.is_none();
    *task = goes_on.then_some(running);
    Ok(goes_on)
}
