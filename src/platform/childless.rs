//! What `child.rs` offers, where Emacs must start every process itself.

use std::io;
use std::process::Command;

pub const IS_SUPPORTED: bool = false;

pub enum Child {}

pub type Pipe = io::Empty;

pub fn spawn(_: Command) -> io::Result<(Child, Pipe, Pipe)> {
    Err(io::ErrorKind::Unsupported.into())
}

impl Child {
    pub fn id(&self) -> u32 {
        match *self {}
    }

    pub fn kill(&self) {
        match *self {}
    }

    pub fn wait(&self) -> Option<i32> {
        match *self {}
    }
}
