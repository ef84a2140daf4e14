//! The companion program.  It runs the grammars for the module, and serves a remote host's files.

fn main() -> anyhow::Result<()> {
    match std::env::args().nth(1).as_deref() {
        None => rxref::companion::serve(),
        Some("--serve") => rxref::remote::serve(),
        Some("--version") => {
            println!("{}", rxref::VERSION);
            Ok(())
        }
        Some(other) => anyhow::bail!("Unknown argument {other}; Emacs starts this program"),
    }
}
