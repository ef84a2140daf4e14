//! The companion program.  It runs the grammars for the module, and serves a remote host's files.

mod serve;

fn main() -> anyhow::Result<()> {
    match std::env::args().nth(1).as_deref() {
        None => serve::serve(),
        Some("--serve") => rxref_engine::remote::serve(),
        Some("--version") => {
            println!("{}", rxref_engine::VERSION);
            Ok(())
        }
        Some(other) => anyhow::bail!("Unknown argument {other}; Emacs starts this program"),
    }
}
