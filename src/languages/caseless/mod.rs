//! Fortran, Ada, Pascal and SQL, which ignore case.  Keywords and `imenu` find their definitions.

use crate::{Language, Reader};

const fn caseless(name: &'static str, extensions: &'static str, modes: &'static str) -> Language {
    let reader = Reader::Keywords;
    Language {
        name,
        family: name,
        extensions,
        modes,
        reader,
        ignores_case: true,
        ..Language::PLAIN
    }
}

pub static LANGUAGES: &[Language] = &[
    caseless("Fortran", "f F for FOR ftn f77 f90 F90 f95 F95 f03 F03 f08 F08", "fortran f90"),
    caseless("Ada", "ada adb ads", "ada"),
    caseless("Pascal", "pas PAS dpr lpr", "pascal opascal delphi"),
    caseless("SQL", "sql SQL", "sql"),
];
