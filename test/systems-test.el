;;; systems-test.el --- Mercurial, Jujutsu and Sapling  -*- lexical-binding: t; -*-

;;; Commentary:

;; Mercurial is its own oracle.  The other two are imitated by the few
;; files of theirs that rxref looks at.

;;; Code:

(require 'rxref-testing)

(declare-function rxref--projects "ext:rxref-native")

(defun systems-test-agrees (&optional alone)
  "Check that our files are Mercurial's.  With ALONE, we may not ask it."
  (let ((expected (sort (split-string (rxref-testing-run "hg" "status" "-mcaun0") "\0" t) #'string<))
        (process-environment (append (and alone '("PATH=/nowhere")) process-environment)))
    (should (equal (rxref-testing-files) expected))
    expected))

(ert-deftest systems-mercurial-is-listed-indexed-and-fresh ()
  (rxref-testing-in-directory '((".hgignore" "syntax: glob\n*.gen") (".gitignore" "a.c") ("a.c" "foo")
                                ("b.gen" "foo") ("c.gen" "") ("gone" "") ("inner/x" ""))
    (rxref-testing-run "hg" "init")
    (rxref-testing-run "hg" "init" "inner")
    (should (equal (project-current) (project-try-vc default-directory)))
    (rxref-testing-run "hg" "commit" "-qAm" "test" "-u" "test")
    (delete-file "gone")
    (should (equal (systems-test-agrees t) '(".gitignore" ".hgignore" "a.c")))
    ;; That listing had another PATH, and so a project of its own.
    (rproject--forget-all)
    (should (equal (rxref-testing-references "foo") '(("a.c" 1 0))))
    (should (eql (plist-get (car (rxref--projects)) :unindexed) 0))
    (rxref-testing-run "hg" "add" "b.gen")
    (should (equal (rxref-testing-references "foo") '(("a.c" 1 0) ("b.gen" 1 0))))))

(ert-deftest systems-mercurials-rules-are-read-or-it-is-asked ()
  (rxref-testing-in-directory (mapcar (lambda (name) (list name ""))
                                      '("a.o" "a#" "b.c" "b.h" "build/x" "d/build/y" "d/a.o" "d/e/f" "top" "d/top"))
    (rxref-testing-run "hg" "init")
    (rxref-testing-write "../home/more" "glob:*.h")
    (pcase-dolist (`(,rules ,settings ,asks)
                   '(("\\.o$\r\n^build/ # a comment\r\na\\#")
                     ("syntax: glob\nb.{c,h}\nbuild/\nre:^top$")
                     ("rootglob:d/**/f\nglob:[!b].?\nglob:./top")
                     ("^d/e$|top\nuil" "[ui]\nignore.mine = ~/more")
                     ("^(?!d/)" "[ui]\nignore = ~/more" t)
                     ("include:../home/more" "" t)))
      (rxref-testing-write ".hgignore" rules)
      (rxref-testing-write ".hg/hgrc" (concat settings "\n[hooks]\npre-status = touch ../ran"))
      (ert-info (rules)
        (let ((files (rxref-testing-files)))
          (should-not (file-exists-p "../ran"))
          (should (equal files (systems-test-agrees (not asks))))
          (should (< (length files) 11))
          (delete-file "../ran"))))))

(defconst systems-test-jujutsu
  '((".jj/repo/store/git_target" "git") (".jj/repo/store/git/info/exclude" "*.tmp")
    (".jj/working_copy/type" "local"))
  "The files of a Jujutsu repository with no .git beside it.")

(ert-deftest systems-jujutsu-and-sapling-mark-roots-and-are-not-listed ()
  (dolist (own (list systems-test-jujutsu '((".sl/requires" "") (".gitignore" "*.tmp\n.gitignore"))))
    (rxref-testing-in-directory `(,@own ("d/Cargo.toml" "") ("d/a.c" "foo") ("d/a.tmp" "foo"))
      (should (equal (project-root (project-current nil "d/")) default-directory))
      (should (equal (rxref-testing-files) '("d/Cargo.toml" "d/a.c")))
      (should (equal (rxref-testing-references "foo") '(("d/a.c" 1 0)))))))

(ert-deftest systems-a-jujutsu-workspace-in-a-git-work-tree-is-a-project ()
  (rxref-testing-in-project `(,@systems-test-jujutsu (".gitignore" "ws/") ("a.c" "foo")
                              ("ws/.jj/repo" "../../.jj/repo") ("ws/b.c" "foo") ("ws/b.tmp" ""))
    (should (equal (project-current) (project-try-vc default-directory)))
    (should (equal (rxref-testing-files) '(".gitignore" "a.c")))
    (let ((default-directory (expand-file-name "ws/")))
      (should (equal (rxref-testing-files) '("b.c"))))))

(provide 'systems-test)
;;; systems-test.el ends here
