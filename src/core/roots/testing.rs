//! Scratch directories for tests.

use bstr::ByteSlice;
use tempfile::TempDir;

use crate::platform::fs;

pub struct Scratch {
    _dir: TempDir,
    top: Vec<u8>,
}

impl Scratch {
    /// It has `files`, each with its text.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let dir = TempDir::new().unwrap();
        let scratch = Self { top: fs::resolve_directory(&fs::name(dir.path())), _dir: dir };
        files.iter().for_each(|(name, text)| scratch.write(name, text));
        scratch
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = fs::path(&self.name(name));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    pub fn link(&self, target: &str, name: &str) {
        let [target, name] = [target, name].map(|it| fs::path(&self.name(it)));
        std::os::unix::fs::symlink(target, name).unwrap();
    }

    /// The absolute name of the relative `name`.
    pub fn name(&self, name: &str) -> Vec<u8> {
        [&self.top, name.as_bytes()].concat()
    }

    /// The reverse.
    pub fn short(&self, name: &[u8]) -> String {
        name.strip_prefix(&*self.top).unwrap_or(name).to_str_lossy().into()
    }
}

/// The globs that spaces separate in `text`.
pub fn globs(text: &str) -> Vec<Vec<u8>> {
    text.split_whitespace().map(Into::into).collect()
}
