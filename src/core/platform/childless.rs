//! What `child.rs` offers, where Emacs must start every process itself.

use std::io;
use std::process::Command;

pub const IS_SUPPORTED: bool = false;

pub enum Child {}

pub enum Input {}

pub type Output = io::Empty;

pub fn spawn(_: Command) -> io::Result<(Child, Input, Output)> {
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

impl Input {
    pub fn write_some(&self, _: &[u8]) -> usize {
        match *self {}
    }

    pub fn write_all(&self, _: &[u8]) {
        match *self {}
    }
}
