;;; build-files-test.el --- The build files that imports follow  -*- lexical-binding: t; -*-

;;; Commentary:

;; They are read as people save them, and one that cannot be read is named.

;;; Code:

(require 'definitions-testing)
(require 'rxref-status)

(defconst build-files-test-entry "{\"directory\": \".\", \"file\": \"m.c\", \"command\": \"cc -Ib -c m.c\"}"
  "An entry of a compilation database.")

(defconst build-files-test-sources
  '(("a/x.h" "static int v;") ("b/x.h" "static int «v;")
    ("m.c" "#include <x.h>\nint g(void) { return ‸v; }"))
  "Two headers, of which only the database tells the right one.")

(ert-deftest build-files-a-database-is-read-as-people-save-it ()
  (pcase-dolist (`(,form . ,coding)
                 '(("[\n%s,\n]") ("// By hand.\n[ /* one */ %s ]") ("%s,\n")
                   ("[{\"file\": 1}, {\"file\": \"n.c\", \"command\": \"cc '\"}, null, %s]")
                   ("[\n%s\n]\n" utf-8-with-signature-dos) ("[\n%s\n]\n" utf-16le-with-signature-dos)))
    (definitions-testing-check
     `(("compile_commands.json" ,(format form build-files-test-entry) ,@coding)
       ,@build-files-test-sources))))

(ert-deftest build-files-one-that-cannot-be-read-is-named-once ()
  (pcase-dolist (`(,file ,broken ,mended ,source ,text)
                 '(("compile_commands.json" "[\n{\"file\" 1}]" "[]" "m.c" "#include <x.h>\nint w = v")
                   ("tsconfig.json" "{\n\"a\" 1}" "{}" "m.ts" "import {v} from 'x'\nv")
                   ("package.json" "{\n\"a\" 1}" "{}" "m.ts" "import {v} from 'x'\nv")
                   ("composer.json" "{\n\"a\" 1}" "{}" "m.php" "<?php use A\\V; new V")
                   ("Cargo.toml" "\n[a" "" "src/lib.rs" "use x::V;\ntype W = V")
                   ("go.mod" "module m\nreplace a" "module m" "m.go" "package m\nimport \"a.b/x\"\nvar w = x.V")
                   (".dart_tool/package_config.json" "{\n\"a\" 1}" "{}"
                    "m.dart" "import 'package:x/x.dart';\nvar w = v")))
    (ert-info (file)
      (rxref-testing-in-project `((,file ,broken) (,source ,(concat text ";\n")))
        (let* ((name (expand-file-name file))
               (complaint (concat (regexp-quote name) ": .*line 2"))
               (buffer (rxref--quietly (find-file-noselect source))))
          (cl-flet ((ask () (with-current-buffer buffer
                              (goto-char (length text))
                              (xref-backend-definitions 'rxref (xref-backend-identifier-at-point 'rxref))))
                    (status () (save-window-excursion (rxref-status) (buffer-string))))
            (let ((said (rxref-testing-messages (dotimes (index 2) (message "Query %d" index) (ask)))))
              (should (= (length (split-string said complaint)) 2)))
            (should (string-match-p complaint (status)))
            (rxref-testing-write name mended)
            (ask)
            (should-not (string-match-p complaint (status)))))))))

(defun build-files-test-said ()
  "Return the messages of finding the definition in `build-files-test-sources'."
  (with-current-buffer (find-file-noselect "m.c")
    (search-forward "return ")
    (rxref-testing-messages
      (should (definitions-testing-find (xref-backend-identifier-at-point 'rxref))))))

(ert-deftest build-files-a-database-that-tells-nothing-is-named ()
  (pcase-dolist (`(,text ,cause) '(("" "line 1: the file is empty") ("{\"file\": \"m.c\"}" "no entry has")))
    (definitions-testing-in-project `(("compile_commands.json" ,text) ,@build-files-test-sources)
      (should (string-search (concat "compile_commands.json: " cause) (build-files-test-said))))))

(ert-deftest build-files-past-the-limit-are-refused-by-name ()
  (definitions-testing-in-project build-files-test-sources
    (rxref-testing-run "dd" "if=/dev/null" "of=compile_commands.json" "bs=1048576" "seek=257")
    (should (string-search "compile_commands.json: it would take more than 256 MiB to read"
                           (build-files-test-said)))))

(provide 'build-files-test)
;;; build-files-test.el ends here
