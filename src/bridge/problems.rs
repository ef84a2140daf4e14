//! Build files and options that cannot be followed.  The user is told of each problem once.

use emacs::{Env, Result, Value, defun};
use parking_lot::Mutex;

use super::lisp;

/// Where it is, as Lisp names that, and the cause.
pub type Problem = (String, String);

/// Those that have not been mended, the latest last.
static REPORTED: Mutex<Vec<Problem>> = Mutex::new(Vec::new());

/// Says which of `problems` are news.  Any other that `is_replaced` by them has been mended.
pub fn report(
    env: &Env,
    problems: &[Problem],
    is_replaced: impl Fn(&Problem) -> bool,
) -> Result<()> {
    REPORTED.lock().retain(|known| problems.contains(known) || !is_replaced(known));
    for problem @ (place, cause) in problems {
        if !REPORTED.lock().contains(problem) {
            REPORTED.lock().push(problem.clone());
            let format = "rxref: Roots or definitions may be missing: %s: %s";
            env.call("message", (format, place, cause))?;
        }
    }
    Ok(())
}

/// Return the problems with build files that have not been mended, as (FILE . CAUSE).
#[defun]
fn build_problems(env: &Env) -> Result<Value<'_>> {
    let problems = REPORTED.lock().clone();
    lisp::list(env, problems.into_iter().rev(), |(place, cause)| env.cons(place, cause))
}
