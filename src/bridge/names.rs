//! Apropos, completion, and the collecting of definitions for them.

use emacs::{Env, IntoLisp, Result, Value, defun};
use rxref_engine::names::{Completion, Completions};
use rxref_engine::query::names::{Apropos, Collect, Complete};

use super::host::Host;
use super::lisp::{self, Plist};
use super::stream::{self, Stream};
use super::{scope, search};

/// Return the xref items for the definitions in SCOPE whose names match REGEXP.
/// With FOLD non-nil, case is ignored.
#[defun]
fn find_apropos<'e>(scope: Plist<'e>, regexp: Value, fold: Value) -> Result<Value<'e>> {
    search::items(scope, Apropos { regexp: lisp::text(regexp)?, fold_case: fold.is_not_nil() })
}

/// Return (COMPLETE . NAMES), the defined names in SCOPE that the plist REQUEST may admit.
/// It has  `:regexps', `:fold' and `:limit'.  COMPLETE is nil if the
/// definitions were not all collected within `:patience' seconds, a float or nil.
#[defun]
fn complete_name<'e>(env: &'e Env, scope: Plist, request: Plist) -> Result<Value<'e>> {
    let regexps = request.elements(":regexps")?.into_iter().map(lisp::text);
    let completion = Completion {
        regexps: regexps.collect::<Result<_>>()?,
        fold_case: request.flag(":fold")?,
        limit: request.get(":limit")?,
        patience: lisp::duration(request.get(":patience")?),
    };
    let host: Host = scope.get(":host")?;
    let Completions { names, is_complete } =
        host.run(Complete(completion), Some(scope::read(scope)?))?;
    host.names.admit(names.len())?;
    env.cons(is_complete, lisp::list(env, names, |name| name.into_lisp(env))?)
}

/// Start to collect the definitions of SCOPE in the background.  Return an empty stream.
#[defun(user_ptr)]
fn start_collecting(scope: Plist) -> Result<Stream> {
    stream::start(scope, Collect, None)
}
