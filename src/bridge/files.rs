//! Reads Lisp's descriptions of the directories and files to list or search.

use emacs::{Result, Value};
use rxref_core::files::{Spec, System};
use rxref_core::roots::{Folder, Options, Owner, Policy};
use rxref_engine::search::Root;

use super::lisp::{self, Plist};

/// Reads a root that `rproject--native-roots` made.
pub fn root(root: Plist) -> Result<Root> {
    Ok(match root.get(":name")? {
        Some(name) => Root::Folder { name, folder: folder(root)?.into() },
        None => Root::Files(root.elements(":files")?),
    })
}

/// Reads what `rproject--describe` made.
pub fn folder(folder: Plist) -> Result<Folder> {
    let alone = Spec {
        top: unquoted(folder.get(":name")?),
        ignores: folder.names(":ignores")?,
        only: folder.names(":only")?,
        everything: folder.flag(":everything")?,
        merge_submodules: true,
        environment: environment(folder.get(":environment")?)?,
        watch_limit: folder.get(":watch-limit")?,
        cache: cache(folder)?,
        budget: folder.get(":budget")?,
        ..Spec::default()
    };
    let owner = folder.get::<Option<Plist>>(":owner")?.map(|it| owner(it, folder)).transpose()?;
    Ok(Folder { alone, owner })
}

/// Reads what `rproject--owner` made, for `folder`.
fn owner(owner: Plist, folder: Plist) -> Result<Owner> {
    let policy = match owner.get(":options")? {
        Some(at_root) => {
            Policy::Options { at_root: options(at_root)?, folder_ignores: folder.names(":local")? }
        }
        None => Policy::Method { ignores: owner.names(":ignores")?, usual: owner.names(":usual")? },
    };
    Ok(Owner {
        root: owner.get(":root")?,
        system: owner.get::<Option<Vec<u8>>>(":marker")?.and_then(|it| System::marked_by(&it)),
        stop: stop(owner)?,
        system_directories: owner.names(":system-directories")?,
        policy,
    })
}

/// Reads a plist from `rproject--options`.
pub fn options(options: Plist) -> Result<Options> {
    Ok(Options {
        ignores: options.names(":ignores")?,
        tracked_only: !options.flag(":untracked")?,
        merge_submodules: options.flag(":merge-submodules")?,
    })
}

pub fn stop(settings: Plist) -> Result<Vec<u8>> {
    settings.get::<Option<Value>>(":stop")?.map_or(Ok(Vec::new()), lisp::name)
}

/// The entries of a list like `process-environment` that bear on file lists.
pub fn environment(all: Value) -> Result<Vec<Vec<u8>>> {
    let count = lisp::variable(all, "GIT_CONFIG_COUNT")?.unwrap_or_default();
    let mut entries = Vec::new();
    for number in 0..String::from_utf8_lossy(&count).trim().parse::<u32>().unwrap_or(0) {
        let names = format!("GIT_CONFIG_KEY_{number} GIT_CONFIG_VALUE_{number}");
        let setting = lisp::variables(all, &names)?;
        if setting.is_empty() {
            break;
        }
        entries.extend(setting);
    }
    entries.extend(lisp::variables(all, Spec::VARIABLES)?);
    Ok(entries)
}

/// A host keeps its caches in its user's own directory for them.
fn cache(folder: Plist) -> Result<Option<Vec<u8>>> {
    let ours = folder.get::<Option<Value>>(":cache")?;
    if ours.is_none() || !folder.flag(":host")? {
        return ours.map(lisp::name).transpose();
    }
    for (name, rest) in [("XDG_CACHE_HOME", "/rxref/"), ("HOME", "/.cache/rxref/")] {
        let dir = lisp::variable(folder.get(":environment")?, name)?;
        if let Some(dir) = dir.filter(|dir| dir.starts_with(b"/")) {
            return Ok(Some([&dir, rest.as_bytes()].concat()));
        }
    }
    Ok(None)
}

/// `name` without the `/:` by which Emacs quotes one.
pub fn unquoted(name: Vec<u8>) -> Vec<u8> {
    name.strip_prefix(b"/:").map(Into::into).unwrap_or(name)
}
