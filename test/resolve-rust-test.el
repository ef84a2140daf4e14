;;; resolve-rust-test.el --- What names mean in Rust  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(defun resolve-rust-check (&rest files)
  "Check the definitions that are marked in FILES, beside misleading namesakes."
  (let ((process-environment `("RUSTUP_HOME" "CARGO_HOME" "RUST_SRC_PATH" ,@process-environment)))
    (numbered-testing-check
     (cons '("z/z.rs" "pub enum Fill { None, Solid }
struct Z { n: u8, size: u8 }
impl Z { fn run() {} fn len() {} fn new() {} fn shout() {} fn parse() {} fn clone() {} }
fn r#match() {} struct T; struct Item;")
           files))))

(ert-deftest resolve-rust-scopes ()
  (resolve-rust-check '("a.rs" "struct W<T>(T);
impl<'«1a, «2T> W<‸2T> { fn get(&'‸1a self) -> Option<‸2T> { ‸0None } }
fn r#«3match(«4n: u8) {
    let «5n = ‸4n;
    '«6outer: loop { break '‸6outer; }
    match ‸5n { Ok(«7n) | Err(‸7n) if ‸7n > 0 => r#‸3match(‸7n), _ => println!(\"{‸5n:?}\") }
}")))

(ert-deftest resolve-rust-members ()
  (resolve-rust-check '("a.rs" "use std::{collections::HashMap, rc::Rc};
struct A { «1n: u8, all: Vec<B>, by_name: HashMap<String, Rc<B>> }
#[derive(Clone)]
struct B { «2n: u8 }
struct Pair(A, B);
enum E { «3One(B), Two { «4n: A } }
trait Run { fn «5run(&self) -> B; fn «6twice(&self) {} }
impl Run for A { fn «7run(&self) -> B {} }
impl Run for B { fn run(&self) -> B {} }
impl B { fn «8new() -> Result<Self, ()> {} fn «9run(&self) {} fn «10n(&self) {} }
trait Loud { fn «11shout(&self) {} }
impl<T: Clone> Loud for T {}
fn f<R>(a: &A, e: E, r: R, d: &dyn Run, Pair(x, _): Pair, p: Pair) where R: Run {
    (a.‸1n, x.‸1n, p.1.‸2n, a.all[0].‸2n, a.all.‸0len(), a.by_name.get(\"\")?.‸2n);
    (r.‸5run().‸2n, d.‸5run(), a.‸7run(), a.‸6twice(), \"\".‸11shout());
    B::‸8new()?.‸0clone().‸9run();
    for (_, b) in a.all.iter().enumerate() { b.‸10n(); }
    a.all.iter().map(|b| b.‸2n);
    match e { E::‸3One(b) => b.‸2n, E::Two { ‸4n: a } => a.‸1n };
    assert_eq!(A { ‸1n: 1 }.all.pop().unwrap().‸2n, 1);
    weird!(=> a.‸1n);
}")))

(ert-deftest resolve-rust-modules-and-crates ()
  (resolve-rust-check
   '("Cargo.toml" "[package]\nname = 'my-app'\n[dependencies]\nnear.path = 'near'\nfar-off = '2'\ngone = '1'")
   '("Cargo.lock" "[[package]]\nname = 'far-off'\nversion = '1.0.0'\n[[package]]\nname = 'far-off'\nversion = '2.1.0'")
   '("../home/.cargo/registry/src/index/far-off-2.1.0/Cargo.toml" "package.name = 'far-off'")
   '("../home/.cargo/registry/src/index/far-off-2.1.0/src/lib.rs" "pub fn «1parse() {}")
   '("near/Cargo.toml" "package.name = 'near'")
   '("near/src/lib.rs" "pub fn «2parse() {}")
   '("src/lib.rs" "mod ‸3a; #[path = \"odd.rs\"] mod b; pub use a::inner::{self, ‸4parse as go};
pub fn «5parse() { far_off::‸1parse(); near::‸2parse(); gone::‸0parse(); b::‸6parse(); }")
   '("src/odd.rs" "pub fn «6parse() {}\npub use crate::a::*;")
   '("src/a.rs" "«3pub mod inner;\npub use crate::b::*;\nfn f() { super::‸5parse(); self::inner::‸4parse(); }")
   '("src/a/inner.rs" "pub fn «4parse() { crate::‸5parse(); }
mod tests { use super::*; fn f() { ‸4parse(); super::super::super::‸5parse(); } }")
   '("tests/t.rs" "use my_app::go;\nfn f() { ‸4go(); my_app::inner::‸4parse(); }")))

(ert-deftest resolve-rust-uses-keep-shorthands ()
  (numbered-testing-check '(("a.rs" "struct A { «1‸1n: u8 }
struct B { n: u8 }
fn f(«2‸2n: u8, b: B) { let a = A { «1«2n }; a.«1n; b.n; let A { «1n } = a; n; }"))
                          #'numbered-testing-uses))

(ert-deftest resolve-rust-implementations ()
  (numbered-testing-check '(("a.rs" "trait ‸1Run { fn ‸2run(&self); }
struct «1A; struct B;
impl Run for A { fn «2run(&self) {} }
impl B { fn run(&self) {} }"))
                          #'numbered-testing-implementations))

(provide 'resolve-rust-test)
;;; resolve-rust-test.el ends here
