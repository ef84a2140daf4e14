//! Filters names by Emacs regexps, which is what every completion style asks of a table.

use anyhow::Result;
use regex::Regex;
use rxref_core::job::Job;
use rxref_core::regexp::{self, Fidelity};

use super::{Choices, spelling};

/// Regexps that a name must match, and others that it must not.
pub struct Filter {
    tests: Vec<Test>,
    /// All the regexps, to tell how they spell accents.
    source: String,
}

/// The names that pass, and those that only Emacs can judge, in the order given.
#[derive(Default)]
pub struct Sifted {
    pub sure: Vec<u32>,
    /// A name that passes in either of two spellings may be here twice.
    pub doubtful: Vec<(u32, Option<String>)>,
}

struct Test {
    /// None if it is too large.
    regex: Option<Regex>,
    fidelity: Fidelity,
    is_wanted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    No,
    Maybe,
    Yes,
}

impl Filter {
    pub fn new(wanted: &[String], unwanted: &[String], fold_case: bool) -> Self {
        let wanted_tests = wanted.iter().map(|regexp| Test::new(regexp, true, fold_case));
        let unwanted_tests = unwanted.iter().map(|regexp| Test::new(regexp, false, fold_case));
        let source = wanted.concat() + &unwanted.concat();
        Self { tests: wanted_tests.chain(unwanted_tests).collect(), source }
    }

    /// A name with accents passes as it is, or when spelled as the regexps are.
    pub fn sift(&self, choices: &Choices, job: &Job) -> Result<Sifted> {
        let parts = job.filter_map(&choices.chunks(), |(), chunk| {
            let mut part = Sifted::default();
            for index in chunk.clone() {
                let name = choices.name(index);
                let other = (!name.is_ascii()).then(|| spelling::like(&self.source, name));
                let other = other.filter(|other| other != name);
                let verdict = self.judge(name);
                let second = other.as_ref().map_or(Verdict::No, |other| self.judge(other));
                if verdict.max(second) == Verdict::Yes {
                    part.sure.push(index);
                } else {
                    part.doubtful.extend((verdict == Verdict::Maybe).then_some((index, None)));
                    part.doubtful.extend((second == Verdict::Maybe).then_some((index, other)));
                }
            }
            Ok(Some(part))
        })?;
        let mut all = Sifted::default();
        for part in parts {
            all.sure.extend(part.sure);
            all.doubtful.extend(part.doubtful);
        }
        Ok(all)
    }

    fn judge(&self, name: &str) -> Verdict {
        // Translations go by lines, and raw bytes were replaced on the way here.
        if name.contains('\n') || !name.is_ascii() && name.contains(char::REPLACEMENT_CHARACTER) {
            return Verdict::Maybe;
        }
        let mut verdicts = self.tests.iter().map(|test| test.judge(name));
        let all =
            verdicts.try_fold(Verdict::Yes, |all, it| (it > Verdict::No).then(|| all.min(it)));
        all.unwrap_or(Verdict::No)
    }
}

impl Test {
    fn new(regexp: &str, is_wanted: bool, fold_case: bool) -> Self {
        let translation = regexp::for_lines(regexp, fold_case);
        let regex = Regex::new(&translation.pattern).ok();
        Self { regex, fidelity: translation.fidelity, is_wanted }
    }

    fn judge(&self, name: &str) -> Verdict {
        let Some(regex) = &self.regex else { return Verdict::Maybe };
        let matches = regex.is_match(name);
        let is_exact = match self.fidelity {
            Fidelity::Exact => true,
            Fidelity::ExactOnAscii => name.is_ascii(),
            Fidelity::Superset => false,
        };
        match matches {
            true if !is_exact => Verdict::Maybe,
            _ if matches == self.is_wanted => Verdict::Yes,
            _ => Verdict::No,
        }
    }
}
