;;; explain-test.el --- Why a file is searched or not  -*- lexical-binding: t; -*-

;;; Commentary:

;; An explanation must agree with what a search finds.

;;; Code:

(require 'rxref-testing)
(require 'rxref-explain)

(defun explain-test-check (cases)
  "Check CASES, which are files that have foo and regexps for their explanations."
  (let ((found (mapcar #'car (rxref-testing-references "foo"))))
    (pcase-dolist (`(,file ,regexp) cases)
      (let ((text (rxref-explain-file file)))
        (should (string-match-p regexp text))
        (should (eq (not (member file found)) (not (string-search " is searched" text))))))))

(ert-deftest explain-names-the-rule ()
  (let ((cases '(("a.c" "main root") ("d/kept.gen" "is searched") ("../s/a.c" "sibling root")
                 ("d/b.gen" "d/b.gen matches \\*.gen, at .*/p/d/.gitignore:2\\'")
                 ("out/x/new" "out/ matches out/, at .*/p/.gitignore:1\\'")
                 ("out/x/old" "is searched")
                 ("a.tmp" "matches \\*.tmp, at .*/.git/info/exclude:1")
                 ("v/a" "v/ matches ./v/, from project-vc-ignores")
                 ("inner/a" "inner/, a nested repository") (".git/foo" "version control")
                 ("../lib/a.c" "rxref-search-libraries") ("../far/a.c" "outside every root")
                 ("../s/a.c~" "matches \\*~\\|backup")))
        (project-vc-ignores '("*.none" "./v/"))
        (rproject-extra-roots '("../s" ("../lib" :kind library)))
        (rxref-max-file-size 1000))
    (rxref-testing-in-project `(,@(mapcar (lambda (case) (list (car case) "foo")) cases)
                                (".gitignore" "out/") ("d/.gitignore" "# Made\n*.gen\n!kept.gen")
                                ("binary" "foo\0") ("large" ,(concat "foo" (make-string 1000 ?\s))))
      (rxref-testing-write ".git/info/exclude" "*.tmp")
      (rxref-testing-git "init" "-q" "inner")
      (rxref-testing-git "add" "-f" "out/x/old")
      (make-symbolic-link "nowhere" "broken")
      (explain-test-check `(,@cases ("binary" "binary.*binary") ("large" "rxref-max-file-size")
                                    ("broken" "link") ("missing" "not on disk") ("d" "directory")))
      (rxref-testing-write ".dir-locals.el" "((nil (project-vc-include-untracked)))")
      (explain-test-check '(("a.c" "project-vc-include-untracked"))))))

(ert-deftest explain-outside-version-control ()
  (rxref-testing-in-directory '(("a.c~" "foo"))
    (should (string-search "no project" (rxref-explain-file "a.c~")))
    (rxref-testing-write "Makefile" "")
    (explain-test-check '(("a.c~" "backup")))))

(ert-deftest explain-in-the-status-for-this-file-or-another ()
  (rxref-testing-in-project '(("a.c" "") ("b.gen" "") (".gitignore" "*.gen"))
    (rxref-wait-for-index)
    (switch-to-buffer (find-file-noselect "a.c"))
    (rxref-status)
    (should (string-search "a.c is searched" (buffer-string)))
    (execute-kbd-macro (kbd "f b.gen RET"))
    (should (string-match-p "b.gen is not searched: .*\\.gitignore:1" (buffer-string)))
    (rxref-testing-write ".gitignore" "")
    (kill-buffer "a.c")
    (execute-kbd-macro "g")
    (should (string-search "b.gen is searched" (buffer-string)))
    (goto-char (point-min))
    (search-forward "Forget")
    (push-button (1- (point)))
    (should-not (string-search "Forget" (buffer-string)))))

(provide 'explain-test)
;;; explain-test.el ends here
