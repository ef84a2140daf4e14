//! What workers ask Emacs about text, and the settings that choose modes.

use std::ops::Range;
use std::sync::Arc;

use emacs::{Result, Value, defun};

use super::lisp::{self, Plist};
use super::task::Emacs;
use crate::regexp;
use crate::text::{Editor, Excerpt, ModeRule, ModeRules, Modes, Syntax};

impl Editor for Emacs {
    fn decode(&self, name: &[u8], bytes: &[u8]) -> Result<String> {
        let arguments = (name.to_vec(), bytes.to_vec());
        self.ask(|env| lisp::text(env.call("rxref--decode-file", arguments)?))
    }

    fn declares_utf8(&self, name: &[u8], ends: &[u8]) -> Result<bool> {
        let arguments = (name.to_vec(), ends.to_vec());
        self.ask(|env| Ok(env.call("rxref--declares-utf-8-p", arguments)?.is_not_nil()))
    }

    fn buffer_text(&self, true_name: &[u8]) -> Result<Option<String>> {
        let arguments = (true_name.to_vec(),);
        self.ask(|env| {
            let text: Option<Value> = env.call("rxref--buffer-text", arguments)?.into_rust()?;
            text.map(lisp::text).transpose()
        })
    }

    fn syntax(&self, mode: &str) -> Result<Syntax> {
        let arguments = (mode.to_owned(),);
        self.ask(|env| {
            let syntax = Plist(env.call("rxref--describe-syntax", arguments)?);
            let (mode, language): (String, String) =
                (syntax.get(":mode")?, syntax.get(":language")?);
            Ok(Syntax::new(&mode, &language, &syntax.get::<Vec<u8>>(":constituents")?))
        })
    }

    fn is_constituent(&self, mode: &str, character: char) -> Result<bool> {
        let arguments = (mode.to_owned(), character as u32);
        self.ask(|env| Ok(env.call("rxref--constituent-p", arguments)?.is_not_nil()))
    }

    fn matches(&self, excerpt: Excerpt) -> Result<Vec<Range<usize>>> {
        let Excerpt { regexp, fold_case, mode, text, skips_line, lines } = excerpt;
        self.ask(move |env| {
            let arguments = (regexp, fold_case, mode, text, skips_line, lines);
            let edges: Vec<usize> = lisp::elements(env.call("rxref--match-lines", arguments)?)?;
            Ok(edges.as_chunks().0.iter().map(|&[start, end]| start..end).collect())
        })
    }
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
