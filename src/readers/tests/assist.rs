//! Holds completion, hints and outlines against the cases.
//!
//! In a case that asks for `assist`, the file before the file `typed` has one `‸`.  Each line of
//! `typed` has what is typed there, an arrow, and what must come of it.

use anyhow::{Result, bail};
use rxref_languages::Language;
use rxref_resolve::assist::{self, Candidates, Hint, Reckoning, Typed};
use rxref_resolve::{Files, Point};

use super::case::Case;
use super::project::Project;

/// The lines that are not so, each with what is.
pub fn faults(case: &Case) -> Vec<String> {
    let mut case = case.clone();
    let lines = case.files.pop().filter(|it| it.name == "typed").expect("the file `typed`").text;
    let (dir, template) = (Project::write(&case), case.files.pop().expect("a file"));
    let fault = |line: &str| {
        let (typed, wanted) = line.split_once('→').expect("an arrow");
        let typed = typed.strip_suffix(' ').unwrap_or(typed).replace('␤', "\n");
        let (before, after) = typed.split_once('¦').unwrap_or((&typed, ""));
        let (mut case, mut file, at) = (case.clone(), template.clone(), template.marks[0].at);
        file.text.insert_str(at, &[before, after].concat());
        case.files.push(file.clone());
        let got = Project::with(&case, &dir, &file, |project| {
            let (path, language) = (project.path(&file), Language::of_file(file.name.as_bytes()));
            let (range, name) = (at + before.len()..at + before.len(), project.spell(&path));
            let point = Point { text: file.text.clone(), range, name, path, language };
            answer(project, point, wanted.trim()).unwrap_or_else(|error| format!("{error:#}"))
        });
        (got != wanted.trim()).then(|| format!("{}:1: {line}\n  has {got}", case.line))
    };
    lines.lines().filter(|it| !it.is_empty()).filter_map(fault).collect()
}

/// The names that could stand in place of the one that starts at `point`.
pub fn names(project: &Project, point: &Point) -> Result<Vec<String>> {
    let Point { text, range, path, name, language } = point;
    let (text, range, path, name) = (text.clone(), range.clone(), path.clone(), name.clone());
    let all = candidates(project, Point { text, range, path, name, language: *language }, "")?;
    Ok(all.items.into_iter().map(|it| it.name).collect())
}

fn candidates(project: &Project, point: Point, text: &str) -> Result<Candidates> {
    let typed = Typed { text: text.into(), is_loose: false, details: usize::MAX };
    assist::candidates(project, point, &typed, &|_| Ok(Vec::new()))
}

/// What there is at `point`, in the form of `wanted`.
fn answer(project: &Project, mut point: Point, wanted: &str) -> Result<String> {
    let (question, wanted) = wanted.split_once(':').unwrap_or((wanted, ""));
    let (question, words) = match question {
        "shows" => (question, assist::hint(project, point)?.iter().take(1).map(show).collect()),
        "outline" => (
            question,
            assist::outline(project, &point)?.iter().map(|it| it.path.join("/")).collect(),
        ),
        "members" | "names" | "by name" => {
            let (before, is_in_name) =
                (&point.text[..point.range.start], point.language.unwrap().is_in_name);
            let starts = before.char_indices().rev().map(|it| it.0);
            let start =
                starts.take_while(|&it| is_in_name(before, it)).last().unwrap_or(before.len());
            let typed = before[start..].to_owned();
            point.range = start..start;
            let Candidates { items, reckoning } = candidates(project, point, &typed)?;
            // What every type or file has is left out, unless the line names it.
            let is_named = |name: &str| wanted.split(' ').any(|it| it == name);
            let items = items.into_iter().filter(|it| it.place.is_some() || is_named(&it.name));
            let is_shown = |it: &String| reckoning == Reckoning::Members || it.starts_with(&typed);
            let how = match reckoning {
                Reckoning::Members => "members",
                Reckoning::Names => "names",
                Reckoning::ByName => "by name",
            };
            (how, items.map(|it| it.name).filter(is_shown).collect::<Vec<_>>())
        }
        other => bail!("{other} is no question"),
    };
    Ok(format!("{question}: {}", words.join(" ")).trim_end().into())
}

/// As `before⟨argument⟩after ¶ summary ‖ other`, less the parts that it has not.
fn show(hint: &Hint) -> String {
    let mut line = hint.header.clone();
    if let Some(range) = &hint.argument {
        line.insert(range.end, '⟩');
        line.insert(range.start, '⟨');
    }
    line.extend((!hint.summary.is_empty()).then(|| format!(" ¶ {}", hint.summary)));
    line.extend(hint.others.iter().map(|it| format!(" ‖ {it}")));
    line
}
