//! Runs the `cases.txt` of each language, and holds the readers against their grammars.

mod answers;
mod assist;
mod case;
mod extents;
mod grammars;
mod mentions;
mod project;

use std::fs;
use std::path::Path;

/// A test for the cases of the language in a folder.
macro_rules! cases {
    ($folder:ident) => {
        #[test]
        fn $folder() {
            crate::tests::run(stringify!($folder));
        }
    };
}

pub(crate) use cases;

/// Runs the files whose names end in `cases.txt`.  `CASE` chooses by a part of a title.
pub fn run(folder: &str) {
    let dir = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("languages").join(folder);
    let (chosen, mut faults) = (std::env::var("CASE").unwrap_or_default(), Vec::new());
    let paths = dir.read_dir().expect("the folder").flatten().map(|it| it.path());
    let paths: Vec<_> = paths.filter(|it| it.to_string_lossy().ends_with("cases.txt")).collect();
    assert!(!paths.is_empty(), "{folder} has no cases");
    for path in paths {
        let cases = case::parse(&fs::read_to_string(&path).expect("the cases"));
        for case in cases.iter().filter(|case| case.title.contains(&chosen)) {
            let ask = match &*case.question {
                "facts" => extents::faults,
                "assist" => assist::faults,
                _ => answers::faults,
            };
            // What is half typed has no extents until it is mended.
            let flaws = (!path.ends_with("typing-cases.txt")).then(|| extents::flaws(case));
            let all = [ask(case), flaws.unwrap_or_default()].concat();
            faults.extend(all.iter().map(|it| format!("{}:{it}", path.display())));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
