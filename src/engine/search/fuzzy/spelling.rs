//! The spellings of a name: composed, decomposed, and without its accents.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, decompose_canonical};

pub fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// `name` composed, and without accents.
pub fn plain(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.into();
    }
    letters(name).into_iter().map(|(letter, _)| letter).collect()
}

/// The characters of `plain(name)`, each with its position among those of `name`.
pub fn letters(name: &str) -> Vec<(char, u32)> {
    let mut letters: Vec<(char, u32)> = Vec::new();
    for (own, position) in name.chars().zip(0..).filter(|&(own, _)| !is_accent(own)) {
        match letters.last_mut().and_then(|(last, _)| Some((compose(*last, own)?, last))) {
            Some((both, last)) => *last = both,
            None => letters.push((bare(own), position)),
        }
    }
    letters
}

/// `letter` without its accents or stroke.
pub fn bare(letter: char) -> char {
    let (mut first, mut only_accents) = (None, true);
    decompose_canonical(letter, |part| match first {
        None => first = Some(part),
        Some(_) => only_accents &= is_accent(part),
    });
    let letter = first.filter(|_| only_accents).unwrap_or(letter);
    // The library knows the strokes of small letters alone.
    match nucleo_matcher::chars::normalize(nucleo_matcher::chars::to_lower_case(letter)) {
        small if !letter.is_alphabetic() || !small.is_ascii() => letter,
        small if letter.is_uppercase() => small.to_ascii_uppercase(),
        small => small,
    }
}

/// The marks of other scripts, such as vowel signs, make another word.
fn is_accent(character: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&character)
}

/// `name` in the spelling in which `typed` is written.
pub fn like(typed: &str, name: &str) -> String {
    if !unicode_normalization::is_nfc(typed) || typed.contains(is_accent) {
        name.nfd().collect()
    } else if plain(typed) == typed {
        plain(name).into()
    } else {
        composed(name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_go_and_other_marks_are_composed() {
        for (name, expected) in
            [("re\u{301}sumé", "resume"), ("Łódź ø", "Lodz o"), ("Việt", "Viet"), ("が한", "が한")]
        {
            assert_eq!(plain(name), expected);
            assert_eq!(plain(&name.nfd().collect::<String>()), expected);
        }
    }
}
