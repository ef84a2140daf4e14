;;; definitions-languages-test.el --- What each language defines  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each sample marks all that it defines, and nothing else may be found.
;; What a reader finds is in the cases.txt of its language.  Here are the
;; samples that take Emacs: encodings, modes and their `imenu' rules.

;;; Code:

(require 'definitions-testing)

(ert-deftest definitions-are-the-same-however-a-file-is-saved ()
  (definitions-testing-sample "a.c" "/* é f() */\n#define «N 1\nint\n«g(void) { return 0; }\n")
  (definitions-testing-sample "a.py" "# é\nclass «A:\n    def «run(self): pass\n")
  (definitions-testing-sample "a.el" ";; é\n(defun «run ())\n"))

(ert-deftest definitions-in-shell-scripts ()
  (dolist (name '("a.sh" "script"))
    (definitions-testing-sample name "#!/bin/sh
# hidden() { é; }
«LIMIT=3
export «NAME=x
«build-all() { local inner=1; echo 'quoted() { :; }'; }
function «clean { LIMIT=4; }
")))

(ert-deftest definitions-by-keywords-where-there-is-no-mode ()
  (definitions-testing-sample "a.adb" "package body «Shapes is
   -- procedure Hidden is
   type «Box is record null; end record;
   procedure Draw (B : Box);
   procedure «Draw (B : Box) is
   begin
      Draw (B);
   end Draw;
   function «Area return Integer is (1);
end Shapes;
")
  (definitions-testing-sample "a.ceylon" "data class «Box(val width: Int)
/*
fun hidden() {}
*/
private fun «area(box: Box) = 1
"))

(ert-deftest definitions-by-the-imenu-rules-of-a-mode ()
  (definitions-testing-sample "Makefile" "# hidden: x\n«LIMIT = 3\n«build: a.o\n\techo\n")
  (definitions-testing-sample "a.tcl" "proc «area {} {\n  puts \"\nproc quoted {\n\"\n}\n"))

(ert-deftest definitions-are-not-sought-in-prose-or-data ()
  (definitions-testing-sample "README.md" "def area():\nclass Box:\n")
  (definitions-testing-sample "a.yaml" "type Box:\n"))

(provide 'definitions-languages-test)
;;; definitions-languages-test.el ends here
