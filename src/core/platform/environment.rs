//! A user's environment variables, and the places that each system has in their stead.

use std::env::consts::OS;
use std::path::PathBuf;

use super::fs;

/// Where programs are on macOS, though a graphical Emacs lacks them on its `PATH`.
const MACOS_PATH: [&str; 4] =
    ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin", "/usr/local/go/bin"];

#[derive(Clone, Copy)]
pub struct Environment<'a> {
    /// As `NAME=value`.  The first entry for a name counts, and one without a value unsets it.
    entries: &'a [Vec<u8>],
    system: &'a str,
}

impl<'a> Environment<'a> {
    pub fn new(entries: &'a [Vec<u8>]) -> Self {
        Self { entries, system: OS }
    }

    /// The value of a variable, unless it is empty.
    pub fn variable(self, name: &str) -> Option<PathBuf> {
        let value = self.entry(name).filter(|value| !value.is_empty()).map(fs::path);
        // Git, Cargo and Go have their files there.  Emacs's own home is another directory.
        let is_profile = self.system == "windows" && name == "HOME";
        value.or_else(|| is_profile.then(|| self.inherited("USERPROFILE"))?)
    }

    /// The directories that a variable lists.  A relative one would be some project's.
    pub fn search_path(self, name: &str) -> Vec<PathBuf> {
        let value = self.variable(name).unwrap_or_default();
        let mut dirs: Vec<_> =
            std::env::split_paths(&value).filter(|it| it.is_absolute()).collect();
        if self.system == "macos" && name == "PATH" {
            dirs.extend(MACOS_PATH.map(PathBuf::from));
        }
        dirs
    }

    /// Each file on `PATH` that is the program `name`.
    pub fn programs(self, name: &str) -> impl Iterator<Item = PathBuf> {
        let file = [name, if self.system == "windows" { ".exe" } else { "" }].concat();
        self.search_path("PATH").into_iter().map(move |it| it.join(&file)).filter(|it| it.is_file())
    }

    /// Where programs that follow the system's custom, as Go does, keep their settings.
    pub fn settings(self) -> Option<PathBuf> {
        let at_home = |dir| Some(self.variable("HOME")?.join(dir));
        match self.system {
            "windows" => self.inherited("APPDATA"),
            "macos" => at_home("Library/Application Support"),
            _ => self.variable("XDG_CONFIG_HOME").or_else(|| at_home(".config")),
        }
    }

    /// A variable that Windows sets, and that Emacs need not pass on.
    fn inherited(self, name: &str) -> Option<PathBuf> {
        self.entry(name).map(fs::path).or_else(|| Some(std::env::var_os(name)?.into()))
    }

    fn entry(self, name: &str) -> Option<&'a [u8]> {
        self.entries.iter().find_map(|entry| {
            let (key, rest) = entry.split_at_checked(name.len())?;
            let is_meant = key == name.as_bytes()
                || self.system == "windows" && key.eq_ignore_ascii_case(name.as_bytes());
            (is_meant && matches!(rest, [] | [b'=', ..])).then(|| rest.get(1..))
        })?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_has_its_own_home_and_spellings() {
        let dir = tempfile::tempdir().unwrap();
        std::fs::write(dir.path().join("go.exe"), "").unwrap();
        let path = [b"Path=", dir.path().as_os_str().as_encoded_bytes()].concat();
        let entries = &[path, b"UserProfile=c:/u".into(), b"APPDATA=c:/u/a".into()];
        let windows = Environment { entries, system: "windows" };
        assert_eq!(windows.variable("HOME").unwrap(), PathBuf::from("c:/u"));
        assert_eq!(windows.settings().unwrap(), PathBuf::from("c:/u/a"));
        assert_eq!(Vec::from_iter(windows.programs("go")), [dir.path().join("go.exe")]);
        let linux = Environment { entries, system: "linux" };
        assert_eq!((linux.variable("HOME"), linux.variable("PATH")), (None, None));
    }

    #[test]
    fn macos_has_homebrew_whatever_the_path() {
        let macos = Environment { entries: &[b"HOME=/u".into()], system: "macos" };
        assert!(macos.search_path("PATH").contains(&"/opt/homebrew/bin".into()));
        assert!(macos.search_path("GOPATH").is_empty());
        assert_eq!(macos.settings().unwrap(), PathBuf::from("/u/Library/Application Support"));
    }

    #[test]
    fn the_first_entry_for_a_name_counts() {
        let entries = ["AB=1", "A", "A=2", "B=3", "B=4"].map(Vec::from);
        let environment = Environment::new(&entries);
        assert_eq!(
            (environment.variable("A"), environment.variable("B")),
            (None, Some("3".into()))
        );
    }
}
