//! The shell scripts that run on a host, and what they report.
//!
//! They are compiled in, so that every install that has the module has them.

use std::collections::HashMap;

/// The most bytes of a reported value.
const MAX_VALUE: usize = 4096;

/// How many characters of a host's words are shown.
const MAX_SHOWN: usize = 160;

/// What a script passed to its function `say`.  The last value of a key prevails.
pub struct Report<'a>(HashMap<&'a str, Vec<u8>>);

/// Reads a [`line`] and runs it.  TRAMP may give a command to a login shell such as tcsh, which
/// takes no newline in it, and may allow it no more than 512 bytes.
const READER: &str = r#"stty -icanon -echo 2>/dev/null;echo;echo rxref:reading:.;read -r s;eval "$(printf %b "$s")""#;

/// The script called `name` as one short command.
pub fn command(name: &str) -> Option<String> {
    let script = match name {
        "reader" => READER,
        "find" => include_str!("find.sh"),
        "install" => include_str!("install.sh"),
        _ => return None,
    };
    let whole = script.replace(". ./common.sh", include_str!("common.sh"));
    let code = whole.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
    Some(code.collect::<Vec<_>>().join("\n"))
}

/// The script called `name` with its `arguments`, as input for the script called `reader`.
pub fn line(name: &str, arguments: &[String]) -> Option<String> {
    let quoted = arguments.iter().map(|it| format!(" '{}'", it.replace('\'', r"'\''")));
    let script = format!("set --{}\n{}", quoted.collect::<String>(), command(name)?);
    Some(script.replace('\\', r"\\").replace('\n', r"\n") + "\n")
}

/// A host's `words` as one short line that is fit to show.
pub fn shown(words: &str) -> String {
    let start = words.chars().take(MAX_SHOWN).map(|it| if it.is_control() { '?' } else { it });
    start.chain(words.chars().nth(MAX_SHOWN).map_or("", |_| "...").chars()).collect()
}

impl<'a> Report<'a> {
    /// All else in `output` is passed over.
    pub fn read(output: &'a str) -> Self {
        let entry = |line: &'a str| {
            let (key, rest) = line.strip_prefix("rxref:")?.split_once(':')?;
            Some((key, unhex(rest.split_once('.')?.0)?))
        };
        Self(output.lines().filter_map(entry).collect())
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// The value of `key`, fit to show.
    pub fn text(&self, key: &str) -> Option<String> {
        self.0.get(key).map(|value| shown(&String::from_utf8_lossy(value)))
    }

    /// The encoded name of the program.
    pub fn program(&self) -> Option<&[u8]> {
        self.0.get("program").map(Vec::as_slice).filter(|name| name.starts_with(b"/"))
    }
}

fn unhex(digits: &str) -> Option<Vec<u8>> {
    let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    (digits.len() <= 2 * MAX_VALUE).then(|| (0..digits.len()).step_by(2).map(byte).collect())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_well_formed_lines_are_read() {
        let long = "61".repeat(MAX_VALUE + 1);
        let output = format!(
            "(error)\nrxref:program:2f0a61.\r\nrxref:cc:6.\n rxref:cc:61.\nrxref:cc:aé1.\n\
             rxref:system:{long}.\n"
        );
        assert_eq!(Report::read(&output).0, [("program", b"/\na".to_vec())].into());
        assert_eq!(Report::read("rxref:program:61.").program(), None);
    }

    #[test]
    fn the_words_of_a_host_are_shown_as_one_short_line() {
        assert_eq!(shown("a\x1b[2J\nb"), "a?[2J?b");
        assert_eq!(shown(&"a".repeat(4000)), "a".repeat(MAX_SHOWN) + "...");
    }

    #[test]
    fn a_command_is_whole_and_leaves_room_for_quoting_within_4096_bytes() {
        for command in ["find", "install"].map(|name| command(name).unwrap()) {
            assert!(command.contains("say() {") && !command.contains("common.sh"));
            assert!(command.len() < 2300, "{}", command.len());
        }
    }
}
