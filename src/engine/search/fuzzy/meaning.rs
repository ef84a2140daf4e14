//! Which file a pasted text means.  The files decide among its readings.

use anyhow::Result;

use super::Choices;
use super::pasted::{self, Position, Prompt, Reading};

/// A text at a prompt.
pub struct Pasted<'a> {
    pub text: &'a str,
    pub prompt: Prompt<'a>,
    pub choices: &'a Choices,
    /// Whether a name, spelled as the prompt's are, is known to be of such a file.
    pub is: &'a dyn Fn(&str, FileType) -> Result<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum FileType {
    Any,
    Regular,
    Directory,
}

/// The file that a text stands for.
#[derive(Debug, PartialEq)]
pub enum Meant {
    /// The choice with this number.
    Chosen(u32),
    Other(String),
}

impl Pasted<'_> {
    /// The names that the text may stand for, and the choice that it means beyond doubt.
    /// There are neither if it can be read only as it is.
    pub fn names(&self) -> Result<(Vec<String>, Option<u32>)> {
        let readings = self.prompt.readings(self.text)?;
        let meant = if readings.is_empty() { None } else { self.decide(&readings)? };
        let choice = if let Some((Meant::Chosen(number), _)) = meant { Some(number) } else { None };
        Ok((readings.into_iter().map(|reading| reading.name).collect(), choice))
    }

    /// Where the text leads when it is entered, unless it is itself the name of a file, or of one
    /// to be made.
    pub fn entered(&self) -> Result<Option<(Meant, Position)>> {
        if (self.is)(self.text, FileType::Any)? {
            return Ok(None);
        }
        let Some((file, position)) = self.meant()? else { return Ok(None) };
        // A directory of the project may be called as a diff's are.
        let dir = self.text.rfind('/').map_or("", |slash| &self.text[..=slash]);
        let is_new = position.line.is_none()
            && self.text.chars().skip(2).eq(self.name(&file).chars())
            && (self.is)(dir, FileType::Directory)?;
        Ok((!is_new).then_some((file, position)))
    }

    /// Whether the text can be entered with no confirmation.
    pub fn is_complete(&self) -> Result<bool> {
        let is_respelling = (self.is)(self.text, FileType::Regular)? && self.meant()?.is_some();
        Ok(is_respelling || self.entered()?.is_some())
    }

    /// The position that the text gives, when the user has chosen `name` for it.
    pub fn position_in(&self, name: &str) -> Result<Position> {
        let Some((rest, first)) = pasted::first_position(self.text, self.prompt.host) else {
            return Ok(Position::default());
        };
        Ok(match self.meant()? {
            Some((file, position)) if self.name(&file) == name => position,
            // What looks like a position may be a part of the name.
            _ if name.contains(&rest) => Position::default(),
            _ => first,
        })
    }

    fn meant(&self) -> Result<Option<(Meant, Position)>> {
        self.decide(&self.prompt.readings(self.text)?)
    }

    /// The file that the text itself or one of its `readings` names beyond doubt.
    fn decide(&self, readings: &[Reading]) -> Result<Option<(Meant, Position)>> {
        let own = Reading { name: self.text.into(), position: Position::default() };
        for Reading { name, position } in [&own].into_iter().chain(readings) {
            let alike = self.choices.named(name, false);
            let same = alike.iter().find(|&&number| self.choices.name(number) == name);
            if let Some(&number) = same.or(alike.first()) {
                return Ok(Some((Meant::Chosen(number), *position)));
            }
        }
        // With a line, it is not the name of a file to be made.
        let with_lines = || readings.iter().filter(|reading| reading.position.line.is_some());
        for Reading { name, position } in with_lines() {
            if (self.is)(name, FileType::Regular)? {
                return Ok(Some((Meant::Other(name.clone()), *position)));
            }
        }
        Ok(with_lines().find_map(|reading| match self.choices.named(&reading.name, true)[..] {
            [only] => Some((Meant::Chosen(only), reading.position)),
            _ => None,
        }))
    }

    fn name<'a>(&'a self, file: &'a Meant) -> &'a str {
        match file {
            Meant::Chosen(number) => self.choices.name(*number),
            Meant::Other(name) => name,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OFFERED: [&str; 6] = ["src/m.c", "src/m.c:4", "top", "a/keep", "x/twin.c", "y/twin.c"];

    fn ask<T>(text: &str, question: impl Fn(&Pasted) -> Result<T>) -> T {
        let mut choices = Choices::default();
        OFFERED.iter().for_each(|name| choices.push(name));
        let is = &|name: &str, entry| {
            let is_file = OFFERED.contains(&name) || name == "x.gen";
            Ok(if entry == FileType::Directory { name == "a/" } else { is_file })
        };
        let prompt = Prompt { host: "", root: "/p/", here: "", absolute: &|_| Ok(Vec::new()) };
        question(&Pasted { text, prompt, choices: &choices, is }).unwrap()
    }

    #[test]
    fn an_entered_text_leads_only_to_a_file_that_is_beyond_doubt() {
        for (text, expected) in [
            ("src/m.c:3: error", Some((Meant::Chosen(0), Some(3)))),
            ("at f (m.c:3)", Some((Meant::Chosen(0), Some(3)))),
            ("src/m.c:4:2", Some((Meant::Chosen(0), Some(4)))),
            ("x.gen:2", Some((Meant::Other("x.gen".into()), Some(2)))),
            ("b/top", Some((Meant::Chosen(2), None))),
            ("a/top", None),
            ("m.c", None),
            ("twin.c:3", None),
            ("src/m.c:4", None),
        ] {
            let found = ask(text, |it| it.entered()).map(|(file, position)| (file, position.line));
            assert_eq!(found, expected, "{text}");
        }
    }

    #[test]
    fn a_line_holds_for_the_chosen_name_unless_it_is_a_part_of_that() {
        for (text, name, line) in [("twin:3", "y/twin.c", Some(3)), ("m:4", "src/m.c:4", None)] {
            assert_eq!(ask(text, |it| it.position_in(name)).line, line, "{text}");
        }
    }
}
