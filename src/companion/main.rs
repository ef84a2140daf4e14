//! The executable of the companion program.  The module starts it; it takes no arguments.

fn main() -> anyhow::Result<()> {
    rxref::companion::serve()
}
