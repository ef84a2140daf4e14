;;; resolve-javascript-test.el --- Resolving JavaScript and TypeScript  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each case has a namesake, so that going by name would not pass it.

;;; Code:

(require 'numbered-testing)

(defconst resolve-javascript-namesakes
  '("other.ts" "export class Other { run() {} size = 1; fetch = 1; map() {} call() {} }
export function run() {}\nexport interface Shape {}")
  "A file that no case means.")

(defun resolve-javascript-check (&rest cases)
  "Check each of CASES, which alternates names and texts of files."
  (dolist (case cases)
    (definitions-testing-check (cons resolve-javascript-namesakes (seq-partition case 2)))))

(defun resolve-javascript-check-texts (name prefix &rest texts)
  "Check each of TEXTS, after PREFIX, as the file NAME."
  (dolist (text texts)
    (resolve-javascript-check (list name (concat prefix text)))))

(ert-deftest resolve-javascript-scopes ()
  (resolve-javascript-check-texts
   "a.ts" ""
   "let run; { let «run; ‸run }"
   "function f() { ‸run(); function «run() {} }"
   "function f() { var «run; { var run; } ‸run }"
   "const f = function «run() { ‸run() }"
   "try {} catch («run) { ‸run }"
   "function f({ a: [, { «run = 1 }] }) { ‸run }"
   "let run; «run: for (;;) { break ‸run }"
   "class W<«Shape> { item?: ‸Shape }"
   "const Shape = 1; type «Shape = {}; let a: ‸Shape"
   "type A<T> = T extends Array<infer «Shape> ? ‸Shape : never"
   "namespace A.B { export function «run() {} }\nA.B.‸run()"
   "enum E { «size }\nE.‸size"
   "class A { run() {} #«run() {} f() { this.‸#run() } }"
   "class A { constructor(private «size: number) { ‸size } }"
   "function run(a: string): void\nfunction «run(a: any) {}\n‸run('')"))

(ert-deftest resolve-javascript-modules ()
  (resolve-javascript-check
   '("a.ts" "import { run } from './l/b'\n‸run()" "l/b.ts" "export function «run() {}")
   '("a.ts" "import { run as go } from './b.js'\n‸go()" "b.ts" "export const «run = 1" "b.js" "")
   '("a.js" "import run from './b.js'\n‸run()" "b.js" "export «default function () {}")
   '("a.js" "import run from './b'\n‸run()" "b/index.js" "export default class «B {}")
   '("a.js" "import { run } from './b'\n‸run()" "b.js" "function «f() {}\nexport { f as run }")
   '("a.js" "import * as b from './b'\nb.c.‸run()" "b.js" "export * as c from './c'"
     "c.js" "export * from './d'\nexport * from './e'" "d.js" "function run() {}\nexport * from './c'"
     "e.js" "export function «run() {}")
   '("a.js" "const { run } = require('./b')\n‸run()" "b.js" "function «run() {}\nmodule.exports = { run }")
   '("a.js" "const b = require('./b')\nb.‸run()" "b.js" "exports.«run = () => 1")
   '("a.js" "const run = require('./b')\n‸run()" "b.js" "function «f() {}\nmodule.exports = f")
   '("a.js" "import B from './b'\nnew B().‸run()" "b.js" "module.exports = class { «run() {} }")
   '("a.js" "const { run } = await import('./b')\n‸run()" "b.js" "export function «run() {}")
   '("a.ts" "import b = require('./b')\nb.‸run()"
     "b.d.ts" "declare namespace b { function «run(): void }\nexport = b")
   '("a.ts" "let a: import('./b').‸Shape" "b.ts" "export type «Shape = 1")
   '("a.js" "import { x } from './util/‸money.js'" "util/money.js" "«export const x = 1")))

(ert-deftest resolve-javascript-configurations ()
  (let ((target "export function «run() {}"))
    (resolve-javascript-check
     `("tsconfig.json" "// c\n{ \"extends\": \"./c/base\", /* c */ }"
       "c/base.json" "{\"extends\": \"../tsconfig.json\", \"compilerOptions\": {\"paths\": {\"@l/*\": [\"no/*\", \"../x/*\",],},},}"
       "a.ts" "import { run } from '@l/b'\n‸run()" "x/b.ts" ,target)
     `("jsconfig.json" "{\"compilerOptions\": {\"baseUrl\": \"x\"}}"
       "a.js" "import { run } from 'b'\n‸run()" "x/b.js" ,target)
     `("tsconfig.json" "{\"references\": [{\"path\": \"./app.json\"}]}"
       "app.json" "{\"compilerOptions\": {\"paths\": {\"b\": [\"./x/c\"]}}}"
       "a.ts" "import { run } from 'b'\n‸run()" "x/c.ts" ,target)
     `("package.json" "{\"imports\": {\"#l/*\": \"./x/*.js\"}}"
       "a.js" "import { run } from '#l/b'\n‸run()" "x/b.js" ,target)
     `("a.js" "import { run } from '@/b'\n‸run()" "src/b.js" ,target)
     `("p/b/package.json" "{\"name\": \"@s/b\", \"main\": \"dist/main.js\"}"
       "p/a/a.ts" "import { run } from '@s/b'\n‸run()" "p/b/src/main.ts" ,target))))

(ert-deftest resolve-javascript-libraries ()
  (dolist (files '(("node_modules/b/package.json" "{\"main\": \"m.js\"}"
                    "node_modules/b/m.js" "exports.«run = function () {}")
                   ("node_modules/b/package.json"
                    "{\"exports\": {\".\": {\"import\": {\"types\": \"./t.d.ts\", \"default\": \"./m.js\"}}}}"
                    "node_modules/b/m.js" "export function run() {}"
                    "node_modules/b/t.d.ts" "export declare function «run(): void")
                   ("node_modules/b/index.js" "" "node_modules/@types/b/index.d.ts" "export function «run(): void")))
    (resolve-javascript-check
     `(".gitignore" "node_modules" "a.ts" "import { run } from 'b'\n‸run()" ,@files)))
  (resolve-javascript-check
   '(".gitignore" "node_modules" "a.ts" "import { run } from 'node:test'\n‸run()"
     "node_modules/@types/node/test.d.ts" "declare module 'node:test' { function «run(): void }")
   '(".gitignore" "node_modules" "a.ts" "[1].‸map(f)"
     "node_modules/typescript/lib/lib.es5.d.ts" "interface Array<T> { «map(f: any): T[] }")
   '(".gitignore" "node_modules" "a.ts" "(await fetch()).‸run()"
     "node_modules/typescript/lib/lib.es5.d.ts" "interface Promise<T> { then(): any }
interface Response { «run(): 1 }\ndeclare function fetch(): Promise<Response>")
   '(".gitignore" "node_modules" "a.js" "const b = require('b')\nb().‸run()"
     "node_modules/b/index.d.ts" "declare function b(): b.B
declare namespace b { interface B { «run(): 1 } }\nexport = b")
   '(".gitignore" "node_modules" "a.js" "import b from 'b'\nb.‸run()" "node_modules/b/index.js" "make()")))

(ert-deftest resolve-javascript-outside-names-go-nowhere ()
  (resolve-javascript-check-texts
   "a.ts" "" "‸fetch('x')" "window.‸fetch('x')" "[1].‸map(f)" "new Map().‸size"
   "function f() { f.‸call(1) }" "import { run } from 'absent'\n‸run()"
   "import t from 'node:test'\nt.‸run()"))

(ert-deftest resolve-javascript-members-by-type ()
  (resolve-javascript-check-texts
   "a.ts" "class B { «run() {} self(): this { return this } }\n"
   "function f(b?: B | null) { b!.‸run() }"
   "class C extends B { run() { super.‸run() } }"
   "class C { b = new B(); f = () => this.b.self().‸run() }"
   "class C { get b() { return new B() } set b(v) {} }\nnew C().b.‸run()"
   "function f(this: B) { this.‸run() }"
   "(a as B).‸run()"
   "let b; b = new B(); b.‸run()"
   "async function f() { return new B() }\n(await f()).‸run()"
   "declare function f(): Promise<B[]>\nf().then(([b]) => b.‸run())"
   "function f(all: readonly B[]) { all.filter(g).map(b => ({ b }))[0].b.‸run() }"
   "function f(all: Map<string, B>) { for (const [, b] of all) b.‸run() }"
   "function f(all: Record<string, B>) { Object.values(all).forEach(b => b.‸run()) }"
   "function f(...all: B[]) { [...new Set(all)].at(0)?.‸run() }"
   "function f({ b }: Partial<{ b: B }> & { c: 1 }) { b.‸run() }"
   "function f<T extends B>(t: [string, T]) { t[1].‸run() }"
   "type Box<T> = { item: T }\nfunction f(b: Box<B>['item']) { b.‸run() }"
   "function g() { return { b: new B() } }\nlet r: ReturnType<typeof g>; r.b.‸run()"
   "declare function id<T>(t: T): T\nid(new B()).‸run()"
   "interface F { (a: string): string; (a: number): B }\ndeclare const f: F; f(1).‸run()"
   "type O = { on: { each(b: B): void }[] }\nconst o: O = { on: [{ each: b => b.‸run() }] }"
   "function f(a: unknown) { if (a instanceof B) a.‸run() }"
   "declare function isB(a: any): a is B\nfunction f(a: Error) { if (!isB(a)) return; a.‸run() }"))

(ert-deftest resolve-javascript-what-the-grammar-refuses ()
  (resolve-javascript-check
   '("a.ts" "interface F {\n  <T>(a: T): T\n  <T>(a: T, b: 1): T\n  get: 1\n  «size: 1\n}\nlet f: F; f.‸size")
   '("a.ts" "let a: import('./b').B<1>; a.‸size" "b.ts" "export interface B<in out T> { «size: T }")
   '("a.js" "// @flow\ntype B = { «size: number }\nfunction f(b: ?B): void { b.‸size }")))

(ert-deftest resolve-javascript-globals ()
  (resolve-javascript-check
   '("a.js" "‸run()" "b.js" "function «run() {}" "c.js" "function run() {}\nexports.c = 1")
   '("a.ts" "export let a: G; a.‸size" "g.d.ts" "interface G { «size: 1 }")
   '("a.ts" "window.g.‸size" "g.ts" "export {}\ndeclare global { var g: { «size: 1 } }")
   '("a.ts" "export {}\ndeclare module './b' { interface ‸Shape {} }" "b.ts" "export interface «Shape {}")
   '("a.jsx" "const C = ({ «size }) => 1\nconst c = <C ‸size={1} />")))

(ert-deftest resolve-javascript-uses ()
  (numbered-testing-check
   `(,resolve-javascript-namesakes
     ("a.ts" "export interface I { «1‸1size: 1; «2run(): 1; «2run(a: 1): 2 }
class A implements I { «1size = 1 }
const i: I = { «1size: 1 }
function f(run, «3size): { size: 1 } { i.«2‸2run(1); return [‸3«3size] }"))
   #'numbered-testing-uses))

(ert-deftest resolve-javascript-implementations ()
  (numbered-testing-check
   `(,resolve-javascript-namesakes
     ("a.ts" "export interface ‸1I {}\nexport type J = { ‸2run: () => 1 }")
     ("b.ts" "import { I, J } from './a'
class «1A implements I {}\nclass «1B extends A {}\ntype C = I & {}
class D implements J { «2run() {} }\nconst e: J = { «2run() {} }"))
   #'numbered-testing-implementations))

(ert-deftest resolve-javascript-keys ()
  (resolve-javascript-check-texts
   "a.tsx" "interface P { «size: number }\n"
   "const p: P = { ‸size: 1 }"
   "function f(p: P[]) {}\nf([{ ‸size: 1 }])"
   "async function f(): Promise<P> { return a ? { ‸size: 1 } : b }"
   "function f({ ‸size: n }: P) {}"
   "function C(p: P) {}\nconst c = <C ‸size={1} />"))

(ert-deftest resolve-javascript-members-by-assignment ()
  (resolve-javascript-check-texts
   "a.js" ""
   "class A { f() { this.size = 2; this.‸size } constructor() { this.«size = 1 } }"
   "class A { constructor() { this.run = this.run.bind(this); this.‸run() } «run() {} }"
   "function A() { this.«size = 1 }\nA.prototype.f = function () { this.‸size }"
   "function A() {}\nA.prototype.«run = function () {}\nnew A().‸run()"
   "function A() {}\nA.prototype = { «run() {} }\nnew A().‸run()"
   "const a = { «size: 1, f() { this.‸size } }"
   "const a = {}\na.«run = () => 1\nconst b = { ...a }\nb.‸run()"))

(ert-deftest resolve-javascript-types-in-comments ()
  (resolve-javascript-check-texts
   "a.js" "class B { «run() {} }\n"
   "/**\n * @param {number} a\n * @param {?B} [b] - é\n */\nexport function f(a, b) { b.‸run() }"
   "/** @returns {Promise<B[]>} */\nconst f = () => g()\nf().then(b => b[0].‸run())"
   "class C { constructor() {\n/** @type {B | null} */\nthis.b = null\nthis.b.‸run() } }"
   "/** @typedef {Object} O\n * @property {B} b */\n/** @type {O} */ let o; o.b.‸run()"))

(ert-deftest resolve-javascript-in-html ()
  (resolve-javascript-check-texts
   "a.html" "<!-- <script>function run() {}</script> --><p>é it's</p>\n"
   "<b onclick=\"‸run(1)\"></b><SCRIPT>\n  function «run() {}\n</SCRIPT>"
   "<script>let «size = 1</script><script type=text/plain>let size</script><script>n-‸size</script>")
  (resolve-javascript-check
   '("a.html" "<script src=\"j/b.js\"></script><b onclick='‸run()'>" "j/b.js" "function «run() {}")
   '("a.html" "<script src=\"j/‸b.js\"></script>" "j/b.js" "«function run() {}")))

(ert-deftest resolve-javascript-in-vue ()
  (resolve-javascript-check-texts
   "a.vue" ""
   "<template><b @click=\"‸run\"/></template><script>export default { methods: { «run() {} } }</script>"
   "<script>export default f({ data: () => ({ «size: 1 }), computed: { g() { this.‸size } } })</script>"
   "<script>export default { props: ['«size'] }</script><template>{{ ‸size }}</template>"
   "<script setup lang=\"ts\">defineProps<{ «size: 1 }>()</script><b :c=\"{ d: ‸size, e }\"/>"
   "<script setup lang=ts>let all: { «size: 1 }[]</script><p :key=\"a.‸size\" v-for=\"(a, i) in all\"/>"
   "<script setup>let «size</script><p v-for=\"size in all\"><p></p></p>{{ ‸size }}"
   "<script setup>let size</script><p v-for=\"«size in all\"><p></p>{{ ‸size }}</p>")
  (resolve-javascript-check
   '("a.vue" "<script setup>import Other from './b.vue'</script><‸Other/>" "b.vue" "«<template/>")))

(ert-deftest resolve-javascript-in-svelte ()
  (resolve-javascript-check-texts
   "a.svelte" ""
   "<script>\n  const «run = () => 1;\n</script>\n<b on:click={() => { f('}'); ‸run() }}>a</b>"
   "<script lang=\"ts\">export let all: { «size: 1 }[]</script>{#each all as a (a.id)}{a.‸size}{/each}"
   "<script>$: «size = 1</script>{#each a as size}{#if b}{/if}{/each}<b class=\"c {‸size}\">"
   "<script>const «size = f()</script>{#if ‸$size}{/if}"
   "<script>function «run() {}</script><b use:‸run>"))

(ert-deftest resolve-javascript-edges-in-pages ()
  (rxref-testing-in-project
      '(("a.html" "<script>\nwindow.onload=save;\nwindow.save(n-save);\n</script><b class=\"save-all\">"))
    (should (equal (rxref-testing-references "save")
                   '(("a.html" 2 14) ("a.html" 3 7) ("a.html" 3 14))))))

(provide 'resolve-javascript-test)
;;; resolve-javascript-test.el ends here
