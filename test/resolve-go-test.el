;;; resolve-go-test.el --- What names mean in Go  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(defconst resolve-go-namesakes
  '("z/z.go" "package z
type Z struct{ n, Name, Handler int }
func (Z) Join() {}
func (Z) Run(string) {}
func (Z) Error() {}
func (Z) Read() {}
func len() {}
var Red, key, item int")
  "A package that a search by name would be misled by.")

(defun resolve-go-check (&rest files)
  "Check the definitions that are marked in FILES."
  (numbered-testing-check (cons resolve-go-namesakes files)))

(ert-deftest resolve-go-scopes ()
  (resolve-go-check '("a.go" "package a
var «1n int
type «8url struct{}
func f[«7T any](«9url ‸8url, t ‸7T) («2err error) {
	«3n := ‸1n
	«4m, ‸2err := g(‸3n, ‸9url)
	if «5n := ‸3n; ‸5n > ‸4m { return ‸2err }
«6n:
	for { continue ‸6n }
	return ‸0len(‸3n)
}")))

(ert-deftest resolve-go-members ()
  (resolve-go-check
   '("a.go" "package a
type A struct{ «1n int; *«3Base; next *A; anon struct{ «4n int } }
type B struct{ «2n int }
type Shape interface{ Runner; «5Area() B }
type Runner interface{ «6Run() }
type Base struct{}
type Same = A
type Derived A
type Maker func() (B, error)
type Bs []B
func (b B) f() int { return b.‸2n }")
   '("b.go" "package a
func (*Base) «7Run() {}
func (A) Area() string
func f(a *A, s Shape, mk Maker, bs Bs, m map[A][]*B, c chan B, i any, all ...Same) {
	_, _, _ = a.next.‸1n, a.anon.‸4n, s.‸5Area().‸2n
	a.‸7Run(); s.‸6Run(); a.‸3Base.‸7Run(); Derived(a).‸1n++
	b, err := mk()
	_, _, _, _, _ = b.‸2n, err.‸0Error(), bs[1:][0].‸2n, (<-c).‸2n, all[0].‸1n
	for k, v := range m { _, _ = k.‸1n, append(v, nil)[0].‸2n }
	for v := range c { _ = v.‸2n }
	x, ok := i.(*B)
	_, _, _ = x.‸2n, new(A).‸1n, make([]B, 1)[0].‸2n
	switch «8v := i.(type) { case A: _ = ‸8v.‸1n; case *B: _ = v.‸2n }
}")))

(ert-deftest resolve-go-takes-the-shallowest-member ()
  (resolve-go-check '("a.go" "package a
type Deep struct{ n int }
type A struct{ Deep }
type B struct{ «1n int }
type C struct{ A; B }
var _ = C{}.‸1n")))

(ert-deftest resolve-go-within-its-standard-library ()
  (resolve-go-check '("go.mod" "module std") '("io/io.go" "package io\nfunc «1Read() {}")
                    '("os/a.go" "package os\nimport \"io\"\nvar _ = io.‸1Read")))

(ert-deftest resolve-go-generics ()
  (resolve-go-check '("a.go" "package a
import \"slices\"
type B struct{ «1n int }
type List[T any] struct{ head *node[T] }
type node[T any] struct{ value T }
type Runner interface{ «2Run() }
func (l *List[«3E]) Front() ‸3E { return l.head.value }
func First[S ~[]E, E any](s S) E
func Map[T, R any](all []T, f func(T) R) []R
func Zero[T any]() T
func f[R Runner](l List[B], bs []B, r R) {
	_, _, _ = l.Front().‸1n, l.head.value.‸1n, First(bs).‸1n
	_ = Map([]int{}, func(int) B { return B{} })[0].‸1n
	_, _ = Zero[B]().‸1n, slices.Clone(bs)[0].‸1n
	r.‸2Run()
}")))

(ert-deftest resolve-go-literals ()
  (resolve-go-check '("a.go" "package a
import \"net/http\"
type A struct{ «1n int; «2Name string }
type Names map[int]A
type Handler int
const «3Red, «4key, Name = 1, 2, 3
var _ = []any{
	A{‸1n: 1, ‸2Name: Name}, []*A{{‸1n: 1}}, map[int]A{‸3Red: {‸1n: 1}}, Names{‸3Red: {‸2Name: 1}},
	http.Server{‸0Handler: nil}, http.Header{‸4key: nil},
}")))

(ert-deftest resolve-go-packages ()
  (resolve-go-check
   '("go.mod" "module x.org/m\r\nrequire x.org/Lib v1.2.0\r\nreplace x.org/old => ./new\r\n")
   '("go.work" "use (\n.\n./w\n)")
   '("w/go.mod" "module x.org/work") '("w/w.go" "package work\nfunc «5F() {}")
   '("new/go.mod" "module x.org/old") '("new/p/p.go" "package p\nfunc «6F() {}")
   '("vendor/x.org/v/v2/v.go" "package v\nfunc «7F() {}")
   '("../home/go/pkg/mod/x.org/!lib@v1.2.0/t.go" "package lib\ntype T int")
   '("../home/go/pkg/mod/x.org/!lib@v1.2.0/u.go" "package lib\nfunc (T) «8Run() {}")
   '("../home/go/pkg/mod/x.org/!lib@v1.3.0/t.go" "package lib\ntype T int\nfunc (T) Run() {}")
   '("util/a.go" "package util\nfunc «1F() {}") '("util/util.go" "«2package util")
   '("odd/a.go" "package even\nfunc «3F() {}") '("dot/a.go" "package dot\nfunc «4G() {}")
   '("a.go" "package a
import (
	\"bufio\"
	\"path\"
	\"x.org/m/‸2util\"
	\"x.org/m/odd\"
	. \"x.org/m/dot\"
	lib \"x.org/Lib\"
	\"x.org/work\"
	\"x.org/old/p\"
	\"x.org/v/v2\"
	\"y.org/absent\"
)
type R struct{}
func f(t lib.T, r R) {
	‸2util.‸1F(); even.‸3F(); ‸4G(); work.‸5F(); p.‸6F(); v.‸7F(); t.‸8Run()
	path.‸0Join(); absent.‸0Run(); bufio.NewReader(r).‸0Read()
}")))

(ert-deftest resolve-go-standard-library ()
  (numbered-testing-check
   '(("../go/src/bytes/buffer.go" "package bytes\ntype Buffer struct{}\nfunc (*Buffer) «1Len() int")
     ("../go/src/builtin/builtin.go" "package builtin\nfunc «2new(Type) *Type")
     ("a.go" "package a\nimport \"bytes\"\nfunc Len() int { return ‸2new(bytes.Buffer).‸1Len() }"))
   nil (lambda () (push (concat "GOROOT=" (file-local-name (expand-file-name "../go"))) process-environment))))

(ert-deftest resolve-go-prefers-what-is-built ()
  (resolve-go-check
   '("a.go" "package a\nfunc f(t T) { ‸1open(); ‸2rare(); t.‸3Run() }\nfunc (T) «3Run() {}")
   '("b.go" "//go:build !plan9\npackage a\ntype T int\nfunc «1open() {}")
   '("b_plan9.go" "package a\ntype T int\nfunc open() {}\nfunc «2rare() {}")
   '("a_test.go" "package a\nfunc «4help() {}\nfunc (T) «5Join() {}")
   '("b_test.go" "package a\nfunc g(t T) { ‸4help(); t.‸5Join() }")
   '("c_test.go" "package a_test\nfunc help() {}")))

(ert-deftest resolve-go-uses ()
  (numbered-testing-check
   `(,resolve-go-namesakes
     ("a.go" "package a
type T struct{ «1‸1Name string }
type Runner interface{ «3‸3Run() }
func (T) «3‸3Run() {}
// «2open is this.
func «2open(r Runner) { r.«3Run() }")
     ("z/a.go" "package z\ntype Y int\n// Run is another.\nfunc (Y) Run(n int) {}")
     ("a_plan9.go" "package a\nfunc «2open() {}")
     ;; Emacs takes this for a configuration file, in which a dot is part of a symbol.
     ("config.go" "package a\nfunc f(cfg T, Name int) { «2‸2open(cfg.«1‸1Name, T{«1Name: Name}) }"))
   #'numbered-testing-uses))

(ert-deftest resolve-go-references-in-a-file-with-another-mode ()
  (rxref-testing-in-project '(("a.go" "package a\nvar Name int") ("config.go" "var _ = a.Name"))
    (should (equal (rxref-testing-references "Name") '(("a.go" 2 4) ("config.go" 1 10))))))

(ert-deftest resolve-go-implementations-by-method-set ()
  (numbered-testing-check
   '(("a.go" "package a
type Named interface{ Name() string }
type ‸1Shape interface{ Named; ‸2Area(int) int }
type Half struct{}
func (Half) Area(int) int")
     ("b/a.go" "package b
type «1Box struct{}
type «1Crate struct{ *Box }
type Other int
func (Other) Area(int) string
func (Other) Name() string
func (Box) Name() string")
     ("b/b.go" "package b\nfunc (b *Box) «2Area(n int) int"))
   #'numbered-testing-implementations))

(provide 'resolve-go-test)
;;; resolve-go-test.el ends here
