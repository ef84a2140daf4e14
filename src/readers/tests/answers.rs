//! Asks the questions of a case, and compares the answers with its marks.

use anyhow::{Context, Result, bail, ensure};
use rxref_core::text::{self, FileHits};
use rxref_facts::{Definition, Depth, Role};
use rxref_languages::{Language, edges};
use rxref_resolve::{Basis, Direction, Files, Point, Relation};

use super::case::{Case, File, Mark};
use super::project::Project;

/// What is wrong with the answers.  Each fault starts with its place in the cases.
pub fn faults(case: &Case) -> Vec<String> {
    let title = &case.title;
    if case.question == "outline" {
        let fault = |file| difference(&outline(file), &marked([file], ""));
        return case
            .files
            .last()
            .and_then(fault)
            .iter()
            .map(|it| format!("{}:1: {title}: {it}", case.line))
            .collect();
    }
    let points = case.files.iter().flat_map(|file| file.marks.iter().map(move |it| (file, it)));
    let points: Vec<_> = points.filter(|(_, mark)| mark.is_point).collect();
    assert!(!points.is_empty(), "The case at line {} asks nothing", case.line);
    let dir = Project::write(case);
    let fault = |(file, mark): (&File, &Mark)| {
        let answer = Project::with(case, &dir, file, |project| ask(project, case, file, mark));
        let (sign, got) = answer.unwrap_or_else(|error| ("", vec![format!("{error:#}")]));
        let how = (sign != mark.sign).then(|| format!("is ‸{sign}, not ‸{}", mark.sign));
        let fault = difference(&got, &marked(&case.files, &mark.number)).or(how)?;
        Some(format!("{}:{}: {title}: {fault}", mark.place.0, mark.place.1))
    };
    points.into_iter().filter_map(fault).collect()
}

/// The sign of how the answer was reached, and its places.
fn ask(
    project: &Project,
    case: &Case,
    file: &File,
    mark: &Mark,
) -> Result<(&'static str, Vec<String>)> {
    let language = Language::of_file(file.name.as_bytes());
    let range =
        edges::name_at(language.unwrap_or(&Language::PLAIN).is_in_name, &file.text, mark.at);
    let (range, path) = (range.context("no name is at point")?, project.path(file));
    let name = &file.text[range.clone()];
    let point =
        Point { text: file.text.clone(), range, name: project.spell(&path), path, language };
    let related = |it| rxref_resolve::relatives(project, &point, it).map(|it| in_order(case, it));
    Ok(match &*case.question {
        "" => {
            let answer = rxref_resolve::definitions(project, language, name, Some(&point))?;
            let sign = match answer.basis {
                Basis::Resolved => "",
                Basis::Guessed | Basis::Limited => "?",
                Basis::Outside(_) | Basis::Keyword => "!",
                Basis::Name | Basis::DoubtfulName => "~",
            };
            // A member that is found must be listed too.
            let before = &file.text[..point.range.start];
            let is_member = before.ends_with('.') && !before.ends_with("{@link p.");
            let is_so_called = |hit: &text::Hit| {
                hit.summary.chars().skip(hit.offset).take(hit.length).eq(name.chars())
            };
            if sign.is_empty() && is_member && answer.files[0].hits.iter().any(is_so_called) {
                let names = super::assist::names(project, &point)?;
                ensure!(names.iter().any(|it| it == name), "the listing lacks it: {names:?}");
            }
            (sign, places(&answer.files))
        }
        "uses" => ("", super::mentions::uses(project, case, &point)?),
        "declaration" => ("", related(Relation::Declaration)?),
        "type" => ("", related(Relation::Type)?),
        "overridden" => ("", related(Relation::Overridden)?),
        "implementations" => ("", related(Relation::Implementation)?),
        "incoming" => ("", super::mentions::limbs(project, &point, Direction::Incoming)?),
        "outgoing" => ("", super::mentions::limbs(project, &point, Direction::Outgoing)?),
        "rename" => super::mentions::rename(project, case, &point)?,
        other => bail!("{other} is no question"),
    })
}

/// The places of the definitions that `file` offers by name, less the declarations of those.
fn outline(file: &File) -> Vec<String> {
    let language = Language::of_file(file.name.as_bytes()).expect("a language");
    let layout = crate::read(language, &file.text, Depth::Layout).expect("a reader").layout;
    let (all, name) = (&layout.definitions, |it: &Definition| &file.text[it.range.clone()]);
    let is_defined = |own| all.iter().any(|it| it.role != Role::Declaration && name(it) == own);
    let defined = all.iter().filter(|it| it.role != Role::Declaration || !is_defined(name(it)));
    defined.map(|it| place(file, it.range.start, "")).collect()
}

/// The places of the `«` that have `number`.
fn marked<'c>(files: impl IntoIterator<Item = &'c File>, number: &str) -> Vec<String> {
    let marks = files.into_iter().flat_map(|file| file.marks.iter().map(move |it| (file, it)));
    let marks = marks.filter(|(_, mark)| !mark.is_point && mark.number == number);
    marks.map(|(file, mark)| place(file, mark.at, &mark.sign)).collect()
}

fn place(file: &File, at: usize, sign: &str) -> String {
    let hit = &text::locate(&file.text, std::slice::from_ref(&(at..at)))[0];
    format!("{}:{}:{}{sign}", file.name, hit.line, hit.column)
}

pub fn places(files: &[FileHits]) -> Vec<String> {
    let hits = files.iter().flat_map(|file| file.hits.iter().map(move |hit| (&file.name, hit)));
    let place = |(name, hit): (&Vec<u8>, &text::Hit)| {
        let sign = if hit.is_unsure { "?" } else { "" };
        format!("{}:{}:{}{sign}", String::from_utf8_lossy(name), hit.line, hit.column)
    };
    hits.map(place).collect()
}

/// The places of `files`, in the order of the case's own.
fn in_order(case: &Case, mut files: Vec<FileHits>) -> Vec<String> {
    let position = |it: &FileHits| case.files.iter().position(|own| own.name.as_bytes() == it.name);
    files.sort_by_key(|it| (position(it), it.hits[0].line, it.hits[0].column));
    places(&files)
}

fn difference(got: &[String], wanted: &[String]) -> Option<String> {
    let less = |all: &[String], others: &[String]| {
        all.iter().filter(|it| !others.contains(it)).cloned().collect::<Vec<_>>().join(" ")
    };
    (got != wanted).then(|| match (less(wanted, got), less(got, wanted)) {
        (missing, extra) if missing == extra => format!("has the order {}", got.join(" ")),
        (missing, extra) => format!("misses [{missing}] and adds [{extra}]"),
    })
}
