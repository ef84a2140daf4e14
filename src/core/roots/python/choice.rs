//! Which environment would run a project's Python, in the order of [`choose`].

use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE;
use sha2::{Digest, Sha256};

use crate::manifest::Reading;
use crate::platform::fs;

/// The variable in which Emacs passes its option.
pub const OPTION: &str = "RXREF_PYTHON_ENVIRONMENT";

/// The names of environments in a project, the likeliest first.  Others have `env` in theirs.
const USUAL: [&str; 6] = [".venv", "venv", "env", ".env", ".conda", ".pixi/envs/default"];

/// Where tools keep the environments that have names, under the home directory.
const STORES: &str = ".virtualenvs .local/share/virtualenvs .conda/envs miniconda3/envs \
    miniforge3/envs anaconda3/envs mambaforge/envs micromamba/envs .local/share/mamba/envs";

/// The disk and the variables, as a survey of roots or a query sees them.
pub trait Probe {
    fn exists(&mut self, path: &Path) -> bool;

    /// The sorted names in `dir` for which `choose` holds.
    fn names(&mut self, dir: &Path, choose: fn(&str) -> bool) -> Vec<String>;

    fn text(&mut self, file: &Path) -> Option<String>;

    fn variable(&self, name: &str) -> Option<PathBuf>;
}

pub struct Choice {
    /// The top of the environment.
    pub prefix: PathBuf,
    /// A clause that says why it is the one.
    pub reason: String,
}

/// The environment for the files of `dir`, in the project at `root`.
pub fn choose(probe: &mut dyn Probe, root: &Path, dir: &Path) -> Option<Choice> {
    let mut dirs = dir.ancestors().take_while(|it| *it == dir || it.starts_with(root));
    let named = probe.variable(OPTION).and_then(|it| named(probe, root, &it));
    let option = because(named, "rxref-python-environment names it");
    let active = option.or_else(|| active(probe, "VIRTUAL_ENV"));
    // Conda's base environment is active in every shell, and so says nothing of this project.
    let is_base = probe.variable("CONDA_DEFAULT_ENV").is_some_and(|it| it == Path::new("base"));
    let conda = |probe: &mut dyn Probe| self::active(probe, "CONDA_PREFIX");
    active
        .or_else(|| conda(probe).filter(|_| !is_base))
        .or_else(|| dirs.find_map(|dir| of_directory(probe, dir)))
        .or_else(|| conda(probe))
}

/// Whether `dir` is a virtual environment, or one of Conda's.
fn is_environment(probe: &mut dyn Probe, dir: &Path) -> bool {
    ["pyvenv.cfg", "conda-meta"].iter().any(|it| probe.exists(&dir.join(it)))
}

fn active(probe: &mut dyn Probe, variable: &str) -> Option<Choice> {
    let prefix = probe.variable(variable).and_then(|it| first(probe, [it]));
    because(prefix, &format!("{variable} names it"))
}

/// What the files in `dir` itself choose.
fn of_directory(probe: &mut dyn Probe, dir: &Path) -> Option<Choice> {
    let is_project = probe.exists(&dir.join("pyproject.toml"));
    let uv = probe.variable("UV_PROJECT_ENVIRONMENT").filter(|_| is_project);
    because(pyright(probe, dir), "Pyright's settings name it")
        .or_else(|| because(first(probe, uv.map(|it| dir.join(it))), "uv would use it"))
        .or_else(|| because(inside(probe, dir), "it is in the project"))
        .or_else(|| because(is_project.then(|| poetry(probe, dir))?, "Poetry made it"))
        .or_else(|| because(pipenv(probe, dir), "Pipenv made it"))
        .or_else(|| because(conda(probe, dir), "environment.yml names it"))
        .or_else(|| because(pyenv(probe, dir), ".python-version names it"))
}

fn inside(probe: &mut dyn Probe, dir: &Path) -> Option<PathBuf> {
    let others = probe.names(dir, |it| it.contains("env") && !it.contains(['#', '~']));
    first(probe, USUAL.map(String::from).into_iter().chain(others).map(|it| dir.join(it)))
}

fn pyright(probe: &mut dyn Probe, dir: &Path) -> Option<PathBuf> {
    let settings = match probe.text(&dir.join("pyrightconfig.json")) {
        Some(text) => Reading::new(&text).json("venv venvPath").ok()?,
        None => {
            let text = probe.text(&dir.join("pyproject.toml"))?;
            let fields = "tool.pyright.venv tool.pyright.venvPath";
            Reading::new(&text).toml::<serde_json::Value>(fields).ok()?["tool"]["pyright"].clone()
        }
    };
    let store = expand(probe, dir, Path::new(settings["venvPath"].as_str().unwrap_or(".")));
    first(probe, [store.join(settings["venv"].as_str()?)])
}

/// Poetry names it `NAME-DIGEST-pyVERSION`.  Of several, that of the newest Python is taken.
fn poetry(probe: &mut dyn Probe, dir: &Path) -> Option<PathBuf> {
    let home = probe.variable("HOME").unwrap_or_default();
    let caches = [
        probe.variable("POETRY_CACHE_DIR"),
        Some(probe.variable("XDG_CACHE_HOME").unwrap_or(home.join(".cache")).join("pypoetry")),
        Some(home.join("Library/Caches/pypoetry")),
        probe.variable("LOCALAPPDATA").map(|it| it.join("pypoetry/Cache")),
    ];
    let stores = caches.into_iter().flatten().map(|it| it.join("virtualenvs"));
    let stores = probe.variable("POETRY_VIRTUALENVS_PATH").into_iter().chain(stores);
    let mark = format!("-{}-py", digest(dir));
    stores.filter(|it| it.is_absolute()).find_map(|store| {
        let names = probe.names(&store, |_| true).into_iter().filter(|it| it.contains(&mark));
        names.max_by_key(|it| (it.len(), it.clone())).map(|it| store.join(it))
    })
}

/// Pipenv names it `NAME-DIGEST`.
fn pipenv(probe: &mut dyn Probe, dir: &Path) -> Option<PathBuf> {
    let file = Some(dir.join("Pipfile")).filter(|it| probe.exists(it))?;
    let mark = format!("-{}", digest(&file));
    stores(probe).into_iter().find_map(|store| {
        let name = probe.names(&store, |_| true).into_iter().find(|it| it.contains(&mark))?;
        Some(store.join(name))
    })
}

fn conda(probe: &mut dyn Probe, dir: &Path) -> Option<PathBuf> {
    let text =
        ["environment.yml", "environment.yaml"].iter().find_map(|it| probe.text(&dir.join(it)))?;
    let name = text.lines().find_map(|it| it.strip_prefix("name:")?.split_whitespace().next())?;
    named(probe, dir, Path::new(name.trim_matches(['"', '\''])))
}

/// Only a virtual environment counts here.  A plain version is found as the shim on `PATH` is.
fn pyenv(probe: &mut dyn Probe, dir: &Path) -> Option<PathBuf> {
    let text = probe.text(&dir.join(".python-version"))?;
    let prefix = pyenv_versions(probe)?.join(text.split_whitespace().next()?);
    first(probe, [prefix])
}

/// The environment that has the path or the name `name`, or has that path as its program.
fn named(probe: &mut dyn Probe, dir: &Path, name: &Path) -> Option<PathBuf> {
    let path = expand(probe, dir, name);
    let is_program = path.file_name().is_some_and(|it| it.to_string_lossy().starts_with("python"));
    let above = path.ancestors().skip(1).take(if is_program { 2 } else { 0 }).map(PathBuf::from);
    let stored = stores(probe).into_iter().chain(pyenv_versions(probe)).map(|it| it.join(name));
    let all: Vec<_> = [path.clone()].into_iter().chain(above).chain(stored).collect();
    first(probe, all.clone())
        .or_else(|| all.into_iter().find(|it| probe.exists(&it.join("bin/python3"))))
}

fn stores(probe: &dyn Probe) -> Vec<PathBuf> {
    let conda = probe.variable("CONDA_EXE").and_then(|it| Some(it.ancestors().nth(2)?.into()));
    let roots = [conda, probe.variable("MAMBA_ROOT_PREFIX")].into_iter().flatten();
    let usual = probe.variable("HOME").into_iter();
    let usual = usual.flat_map(|home| STORES.split(' ').map(move |it| home.join(it)));
    probe
        .variable("WORKON_HOME")
        .into_iter()
        .chain(roots.map(|it| it.join("envs")))
        .chain(usual)
        .collect()
}

fn pyenv_versions(probe: &dyn Probe) -> Option<PathBuf> {
    let root = probe.variable("PYENV_ROOT").or(probe.variable("HOME").map(|it| it.join(".pyenv")));
    Some(root?.join("versions"))
}

fn expand(probe: &dyn Probe, dir: &Path, path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), probe.variable("HOME")) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => dir.join(path),
    }
}

/// The eight characters that both Poetry and Pipenv make of a path.
fn digest(path: &Path) -> String {
    let name = fs::name(&path.components().collect::<PathBuf>());
    let name = if cfg!(windows) {
        String::from_utf8_lossy(&name).replace('/', "\\").to_lowercase().into()
    } else {
        name
    };
    URL_SAFE.encode(&Sha256::digest(name)[..6])
}

fn first(probe: &mut dyn Probe, dirs: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
    dirs.into_iter().find(|dir| is_environment(probe, dir))
}

fn because(prefix: Option<PathBuf>, reason: &str) -> Option<Choice> {
    Some(Choice { prefix: prefix?, reason: reason.into() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn a_path_has_the_digest_that_poetry_gives_it() {
        assert_eq!(digest(Path::new("/src/app/")), "wBZ_yRzG");
    }
}
