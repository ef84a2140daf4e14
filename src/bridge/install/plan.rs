//! What to do next to get the program onto a host, by what the scripts have reported.

use super::script::Report;

/// What is known on this machine.
pub struct Ours {
    /// What messages call the host.
    pub host: String,
    /// The line that a matching program prints.
    pub version: String,
    /// What `uname -sm` prints here.
    pub system: String,
    /// The bytes of our own program, if there is one.
    pub size: Option<u64>,
    /// The directory where a release has compressed programs for Linux, with a final slash.
    pub shipped: String,
    /// The oldest Rust that builds our sources, if there are any.
    pub rust: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Payload {
    Program,
    Sources,
}

#[derive(Debug, PartialEq)]
pub enum Step {
    /// The program with this encoded name is there.
    Use(Vec<u8>),
    /// There is a question for the user, unless the host has had a program of ours.
    Send {
        payload: Payload,
        has_gzip: bool,
        question: Option<String>,
        /// The compressed program to send, if not our own.
        file: Option<String>,
    },
    Refuse(String),
}

impl Ours {
    /// The step after `report`, which tells too what came of anything that was `sent`.
    /// There is none if it breaks off.
    pub fn next_step(&self, report: &Report, sent: Option<Payload>) -> Option<Step> {
        if let Some(program) = report.program() {
            return Some(Step::Use(program.into()));
        } else if let Some(failure) = self.failure(report, sent) {
            return Some(Step::Refuse(failure));
        }
        let directory = report.text("directory")?;
        let shipped = self.shipped_for(report);
        let no_copy = match sent {
            None if shipped.is_some() => None,
            None => self.why_no_copy(report),
            Some(_) => Some(format!("ours does not run there ({})", report.text("unfit")?)),
        };
        let (host, no_build) = (&self.host, self.why_no_build(report));
        let (payload, question) = match (no_copy, no_build) {
            (Some(no_copy), Some(no_build)) => {
                let cause = format!("{no_copy}, and building it needs {no_build}");
                let refusal = format!("There is no companion program for {host}: {cause}");
                return Some(Step::Refuse(refusal));
            }
            (Some(_), None) => {
                let what = "the companion program of rxref (60 MB, 1 GB while building)";
                (Payload::Sources, format!("Build {what} in {directory} on {host}? "))
            }
            (None, no_build) => {
                let megabytes =
                    shipped.as_ref().map(|it| it.1).or(self.size).unwrap_or(0).div_ceil(1_000_000);
                let what = format!("the companion program of rxref ({megabytes} MB)");
                let or_else = no_build.map_or(", or failing that build it there", |_| "");
                (Payload::Program, format!("Copy {what} to {directory} on {host}{or_else}? "))
            }
        };
        let question = (!report.has("ours")).then_some(question);
        let file = shipped.filter(|_| payload == Payload::Program).map(|(file, _)| file);
        Some(Step::Send { payload, has_gzip: report.has("gzip"), question, file })
    }

    /// The file of a release's static program for the host, and the bytes that it unpacks to.
    fn shipped_for(&self, report: &Report) -> Option<(String, u64)> {
        let system = report.text("system")?;
        let processor =
            ["x86_64", "aarch64"].into_iter().find(|it| system == format!("Linux {it}"))?;
        let (dir, release) = (&self.shipped, env!("CARGO_PKG_VERSION"));
        let file = format!("{dir}rxref-companion-{release}-{processor}-linux.gz");
        // Gzip ends a file with that number.
        let size = u32::from_le_bytes(*std::fs::read(&file).ok()?.last_chunk()?);
        Some((file, size.into()))
    }

    /// What the user must mend before anything more is sent.
    fn failure(&self, report: &Report, sent: Option<Payload>) -> Option<String> {
        let Self { host, version, .. } = self;
        Some(if let Some(tools) = report.text("lacks") {
            format!("Installing the companion program on {host} needs {tools} there")
        } else if let Some(dir) = report.text("directory").filter(|_| report.has("shared")) {
            format!("{dir} on {host} is open to others; make it yours, with mode 700")
        } else if let Some(dir) = report.text("unwritable") {
            format!("The companion program cannot be installed on {host}; make {dir} writable")
        } else if let Some(dir) = report.text("noexec") {
            let remedy = "set XDG_DATA_HOME there to a directory that is not mounted noexec";
            format!("No program can be run from {dir} on {host}; {remedy}")
        } else if report.has("damaged") {
            format!("What was sent to {host} has the wrong digest; check its disk space")
        } else if let Some(log) = report.text("unbuilt") {
            format!("The companion program does not build on {host}; {log} there says why")
        } else {
            let said = report.text("unfit").filter(|_| sent == Some(Payload::Sources))?;
            format!("The program built on {host} says \"{said}\"; it must say \"{version}\"")
        })
    }

    fn why_no_copy(&self, report: &Report) -> Option<String> {
        let system = report.text("system").unwrap_or_default();
        match self.size {
            None => Some("there is none here to copy".into()),
            Some(_) => (system != self.system).then(|| format!("ours is not for {system}")),
        }
    }

    /// What a build on the host lacks.
    fn why_no_build(&self, report: &Report) -> Option<String> {
        let Some(needed) = &self.rust else {
            return Some("the Rust sources of rxref on this machine".into());
        };
        let cargo = report.text("cargo").unwrap_or_default();
        if cargo.strip_prefix("cargo ").and_then(release) < release(needed) {
            return Some(format!("Rust {needed} or later there"));
        }
        (!report.has("cc")).then(|| "the C compiler cc there".into())
    }
}

/// The first two numbers of `version`.
fn release(version: &str) -> Option<(u32, u32)> {
    let mut numbers = version.split(|it: char| !it.is_ascii_digit()).map(|it| it.parse().ok());
    Some((numbers.next()??, numbers.next()??))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The step for a host that has said `directory`, `cc` and then each `KEY=value` of `said`.
    fn step(said: &str, sent: Option<Payload>) -> String {
        let line = |entry: &str| {
            let (key, value) = entry.split_once('=').unwrap_or((entry, ""));
            let digits: String = value.bytes().map(|byte| format!("{byte:02x}")).collect();
            format!("rxref:{key}:{digits}.\n")
        };
        let output: String = format!("directory=/d,cc,{said}").split(',').map(line).collect();
        let [host, version, system, shipped, rust] =
            ["h", "v", "Linux", "/", "1.95"].map(String::from);
        let ours = Ours { host, version, system, shipped, size: Some(1), rust: Some(rust) };
        format!("{:?}", ours.next_step(&Report::read(&output), sent))
    }

    #[test]
    fn a_copy_comes_first_and_then_a_build() {
        for (said, sent, expected) in [
            ("system=Linux", None, "(1 MB) to /d on h? "),
            ("system=Linux,cargo=cargo 1.100.0", None, "or failing that build"),
            ("system=Linux,ours", None, "Program, has_gzip: false, question: None"),
            ("system=BSD,gzip,cargo=cargo 1.95.0", None, "Sources, has_gzip: true"),
            ("system=BSD,cargo=cargo 1.9.0", None, "not for BSD, and building it needs Rust 1.95"),
            ("cargo=cargo 1.95.0,unfit=no", Some(Payload::Program), "Sources"),
            ("cargo=cargo 1.95.0,unfit=no", Some(Payload::Sources), "it must say"),
        ] {
            assert!(step(said, sent).contains(expected), "{said}: {}", step(said, sent));
        }
    }

    #[test]
    fn nothing_is_sent_again_when_a_report_breaks_off() {
        for sent in [Payload::Program, Payload::Sources] {
            assert_eq!(step("system=Linux,cargo=cargo 1.95.0,ready", Some(sent)), "None");
        }
    }
}
