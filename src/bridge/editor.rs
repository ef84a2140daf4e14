//! What workers ask Emacs about text, and the settings that choose modes.

use std::ops::Range;
use std::sync::Arc;

use emacs::{IntoLisp, Result, Value, defun};
use rxref_core::regexp;
use rxref_core::text::{Excerpt, ModeRule, ModeRules, Modes, Question, Reply};
use rxref_languages::labels;

use super::lisp::{self, Plist};
use super::spelling::Names;

/// Has Lisp answer `question`, which is about the host of `names`.
pub fn answer(names: &Names, question: Question) -> Result<Reply> {
    let env = names.env;
    let flag = |value: Value| Reply::Flag(value.is_not_nil());
    let text = |value: Value| -> Result<_> {
        Ok(Reply::Text(value.is_not_nil().then(|| lisp::text(value)).transpose()?))
    };
    Ok(match question {
        Question::Decode { name, bytes } => {
            text(env.call("rxref--decode-file", (names.decode(&name)?, bytes))?)?
        }
        Question::BufferText { true_name } => {
            text(env.call("rxref--buffer-text", [names.decode(&true_name)?])?)?
        }
        Question::Syntax { mode } => {
            let syntax = Plist(env.call("rxref--describe-syntax", (mode,))?);
            let (mode, language) = (syntax.get(":mode")?, syntax.get(":language")?);
            Reply::Syntax { mode, language, constituents: syntax.get(":constituents")? }
        }
        Question::IsConstituent { mode, character } => {
            flag(env.call("rxref--constituent-p", (mode, character as u32))?)
        }
        Question::IsForCode { mode } => flag(env.call("rxref--code-mode-p", (mode,))?),
        Question::Survey { mode, text } => {
            let survey = Plist(env.call("rxref--survey", (mode, &text))?);
            let mut found = Vec::new();
            for item in survey.elements::<Value>(":labels")? {
                found.extend(labels::name(&text, &lisp::text(item.car()?)?, item.cdr()?));
            }
            let part = |key| ranges(survey.get(key)?);
            Reply::Survey([found, part(":comments")?, part(":strings")?])
        }
        Question::Matches(Excerpt { regexp, fold_case, mode, text, skips_line, lines }) => {
            let lines = lines.min(text.len());
            let arguments = (regexp, fold_case, mode, text, skips_line, lines);
            Reply::Ranges(ranges(env.call("rxref--match-lines", arguments)?)?)
        }
        Question::MatchingNames { regexp, fold_case, names: all } => {
            names.admit(all.len())?;
            let all = lisp::list(env, all, |name| name.into_lisp(env))?;
            Reply::Names(lisp::elements(
                env.call("rxref--matching-names", (regexp, fold_case, all))?,
            )?)
        }
    })
}

/// Reads a flat list of starts and ends.
fn ranges(edges: Value) -> Result<Vec<Range<usize>>> {
    Ok(lisp::elements(edges)?.as_chunks().0.iter().map(|&[start, end]| start..end).collect())
}

/// Return an object that chooses major modes by the plist RULES.
#[defun]
fn make_modes(rules: Plist) -> Result<Arc<Modes>> {
    let table = |key| -> Result<Vec<ModeRule>> {
        let rule = |rule: Plist| {
            let pattern = regexp::for_settings(&lisp::text(rule.get(":regexp")?)?);
            Ok(ModeRule { pattern, mode: rule.get(":mode")?, strips: rule.flag(":strips")? })
        };
        rules.elements(key)?.into_iter().map(rule).collect()
    };
    Ok(Arc::new(Modes::new(ModeRules {
        interpreters: table(":interpreters")?,
        magic: table(":magic")?,
        names: table(":names")?,
        fallback: table(":fallback")?,
        codings: table(":codings")?,
        editorconfig: rules.flag(":editorconfig")?,
    })))
}
