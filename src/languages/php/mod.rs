//! PHP.  The `$` is no part of a name, so `$name` and `->name` are found together.

mod composer;

use crate::Language;
use crate::rules::Rules;

pub static LANGUAGES: &[Language] = &[Language {
    name: "PHP",
    family: "php",
    extensions: "php phtml php3 php4 php5 php7 php8",
    modes: "php",
    prelude: include_str!("prelude.php"),
    locate: composer::locate,
    locate_in: composer::locate_in,
    rules: Rules { call: Some("__invoke"), ..Rules::GLOBAL },
    ..Language::PLAIN
}];
