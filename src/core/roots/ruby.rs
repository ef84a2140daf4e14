//! Bundler: gems with a `path:`, and the installed gems that the lock file names.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::tokens::Token::{self, Mark, Text, Word};
use super::tokens::{SCRIPT, arguments, elements, option};
use super::walk::Walk;
use super::{Kind, parent, repository_name};

/// Where RubyGems, version managers and systems install gems.
const GEM_HOMES: [&str; 12] = [
    "~/.gem/ruby/*",
    "~/.local/share/gem/ruby/*",
    "~/.rbenv/versions/*/lib/ruby/gems/*",
    "~/.asdf/installs/ruby/*/lib/ruby/gems/*",
    "~/.local/share/mise/installs/ruby/*/lib/ruby/gems/*",
    "~/.rvm/gems/*",
    "/var/lib/gems/*",
    "/usr/local/lib/ruby/gems/*",
    "/opt/homebrew/lib/ruby/gems/*",
    "/usr/lib/ruby/gems/*",
    "/usr/share/rubygems-integration/*",
    "/usr/share/gems",
];

#[derive(Debug, Default, PartialEq)]
pub struct Lock {
    pub paths: Vec<String>,
    /// The names of directories: `NAME-VERSION`.
    pub gems: Vec<String>,
    /// The names of directories: `REPOSITORY-COMMIT`.
    pub checkouts: Vec<String>,
}

/// The directories that a Gemfile names.
pub fn parse_gemfile(text: &str) -> Result<Vec<String>> {
    let tokens = SCRIPT.tokens(text);
    let (mut rest, mut paths) = (&tokens[..], Vec::new());
    while let Some(token) = rest.split_off_first() {
        match (token, rest) {
            // A method of something else.
            (Mark('.'), [Word(_), after @ ..]) => rest = after,
            (Word("path"), [Text(_), ..] | [Mark('('), Text(_), ..]) => {
                let path = elements(arguments(&mut rest)?).next().and_then(literal);
                // With a blank before it, a parenthesis only starts the argument.
                paths.extend(
                    path.filter(|_| !matches!(rest, [Mark('+' | '.' | '%' | '<' | '&'), ..])),
                );
            }
            (Word("gem" | "gemspec"), _) => {
                let mut options = elements(arguments(&mut rest)?).filter_map(option);
                paths
                    .extend(options.find(|(name, _)| *name == "path").and_then(|it| literal(it.1)));
            }
            _ => {}
        }
    }
    Ok(paths)
}

/// The string that is the whole of `argument`, but for what may follow the last one of a call.
fn literal(argument: &[Token]) -> Option<String> {
    let ([Text(text), Mark('.'), Word("freeze"), after @ ..] | [Text(text), after @ ..]) = argument
    else {
        return None;
    };
    let ends = matches!(after, [] | [Word("do" | "if" | "unless" | "else" | "end"), ..]);
    let is_interpolated = ["#{", "#@", "#$"].iter().any(|start| text.contains(start));
    (ends && !is_interpolated).then(|| text.to_string())
}

pub fn parse_lock(text: &str) -> Result<Lock> {
    let (mut lock, mut section, mut remote) = (Lock::default(), "", "");
    for (number, line) in (1..).zip(text.lines()) {
        ensure!(!line.starts_with("<<<<<<<"), "line {number}: a merge conflict");
        let entry = line.trim();
        match (section, line.len() - line.trim_start().len(), entry.split_once(": ")) {
            (_, 0, _) => section = entry,
            ("PATH", 2, Some(("remote", path))) => lock.paths.push(path.into()),
            ("GIT", 2, Some(("remote", url))) => remote = repository_name(url),
            ("GIT", 2, Some(("revision", commit))) => {
                lock.checkouts.push(format!("{}-{commit:.12}", std::mem::take(&mut remote)));
            }
            ("GEM", 4, _) => {
                let gem = entry.strip_suffix(')').and_then(|it| it.split_once(" ("));
                let (name, version) = gem.with_context(|| format!("line {number}: no version"))?;
                lock.gems.push(format!("{name}-{version}"));
            }
            _ => {}
        }
    }
    Ok(lock)
}

pub(super) fn read(walk: &mut Walk, gemfile: &Path) {
    let dir = parent(gemfile);
    for path in walk.follow(gemfile, parse_gemfile).unwrap_or_default() {
        walk.add(&walk.expand(dir, path), Kind::Sibling, Some(gemfile));
    }
    let file = gemfile.with_extension(if gemfile.ends_with("gems.rb") { "locked" } else { "lock" });
    let Some(lock) = walk.follow(&file, parse_lock) else { return };
    for path in lock.paths {
        walk.add(&dir.join(path), Kind::Sibling, Some(&file));
    }
    let homes = gem_homes(walk, dir);
    for (names, store) in [(lock.gems, "gems"), (lock.checkouts, "bundler/gems")] {
        let stores: Vec<_> = homes.iter().flat_map(|home| walk.matches(home, store)).collect();
        names.iter().for_each(|name| walk.add_installed(&stores, name, &file));
    }
}

/// The directories that may hold the gems of the bundle in `dir`, likeliest first.
fn gem_homes(walk: &mut Walk, dir: &Path) -> Vec<PathBuf> {
    let home = walk.at_home("");
    let mut configured = |file: PathBuf| {
        walk.parse(&file, |text| {
            let path = text.lines().find_map(|line| line.strip_prefix("BUNDLE_PATH:"));
            Ok(path.map(|path| PathBuf::from(path.trim().trim_matches(['"', '\'']))))
        })?
    };
    let [local, global] = [dir, &home].map(|dir| configured(dir.join(".bundle/config")));
    let bundle =
        local.or(walk.variable("BUNDLE_PATH")).or(global).unwrap_or("vendor/bundle".into());
    let mut homes = walk.disk.glob(&walk.expand(dir, bundle), "*ruby/*");
    homes.reverse();
    homes.extend(["GEM_HOME", "GEM_PATH"].iter().flat_map(|name| walk.search_path(name)));
    for pattern in GEM_HOMES {
        homes.extend(walk.disk.glob(&home, pattern.trim_start_matches("~/")).into_iter().rev());
    }
    homes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_an_option_or_a_block() {
        let text = "gem 'a', path: '../a' # path: 'no'\n# gem 'x', path: 'no'\n\
                    gem \"b\",\n  :path => \"b\"\nx = /it's/\npath 'c' do\n  gem('d', '1')\nend\n\
                    =begin\ngem 'x', path: 'no'\n=end\ngemspec(path: 'e')";
        assert_eq!(parse_gemfile(text).unwrap(), ["../a", "b", "c", "e"]);
    }

    #[test]
    fn a_path_may_be_spelled_in_many_ways() {
        for text in [
            "gem 'a', path:\n  '../a'",
            "gem 'a', :path =>\n\n  '../a', require: false",
            "gem(\n  'a', # note\n  'path' => '../a'\n)",
            "gem 'a', \\\n  \"path\": '../a'.freeze",
            "gem 'a', {\n  path: '../a'\n}",
            "gem 'a', path: '../a' if ENV['A']\n__END__\ngem 'x', path: 'no'",
            "group(:test) { gem 'a', path: '../a' }",
            "path '../a', glob: '*.gemspec' do\nend",
            "path('../a') { gem 'a' }",
        ] {
            assert_eq!(parse_gemfile(text).unwrap(), ["../a"], "{text}");
        }
    }

    #[test]
    fn no_part_of_a_computed_path_counts() {
        for value in [
            "'../a' + name",
            "'../a' \\\n  '/b'",
            "'../a' '/b'",
            "'../a' << name",
            "'../%s' % name",
            "'../a'.sub('a', 'b')",
            "'../a'\n  # note\n  .concat(name)",
            "'../a'\n  &.concat(name)",
            "\"../#{name}/..\"",
            "\"../#{ENV[\"A\"]}\"",
            "('../a') + name",
            "File.join('../a', name)",
            "['../a', name].join('/')",
            "ENV['A'] || '../a'",
            "local ? '../a' : '../b'",
        ] {
            for text in [format!("gem 'a', path: {value}"), format!("path {value} do\nend")] {
                assert_eq!(parse_gemfile(&text).unwrap(), [""; 0], "{text}");
            }
        }
        assert_eq!(parse_gemfile("x.path('../a')\ngem 'a', git: f(path: 'b')").unwrap(), [""; 0]);
    }

    #[test]
    fn a_lock_names_directories() {
        let text = "GIT\n  remote: git@host:u/r.git\n  revision: 0123456789abcdef\n  specs:\n    r (1)\n\n\
                    GEM\n  specs:\n    n (1.2-x86_64-linux)\n      needed (>= 1)\n\nDEPENDENCIES\n  n\n";
        let lock = parse_lock(text).unwrap();
        assert_eq!(lock.gems, ["n-1.2-x86_64-linux"]);
        assert_eq!(lock.checkouts, ["r-0123456789ab"]);
    }
}
