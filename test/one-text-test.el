;;; one-text-test.el --- A query sees one text for each file  -*- lexical-binding: t; -*-

;;; Commentary:

;; Buffers that are behind their files, or that have no file yet.

;;; Code:

(require 'definitions-testing)
(require 'rxref-definitions)

(defconst one-text-test-files
  '(("c.py" "class A:\n  def run(s): pass\nclass B:\n  def run(s): pass\n")
    ("b.py" "from c import A, B\nA().run()\nB().run()\n"))
  "Two methods of one name, and a call of each.")

(defconst one-text-test-swapped "class B:\n  def run(s): pass\nclass A:\n  def run(s): pass\n"
  "Another text for the methods, in which each has the other's place.")

(defun one-text-test-at (file text method)
  "Return the places that the xref METHOD gives for the name after TEXT in FILE."
  (let ((root default-directory)
        (rxref-narrow-references t))
    (with-current-buffer (or (get-file-buffer file) (find-file-noselect file))
      (goto-char (point-min))
      (search-forward text)
      (rxref-testing-places (funcall method 'rxref (xref-backend-identifier-at-point 'rxref)) root))))

(ert-deftest one-text-is-the-buffers-when-its-file-has-changed ()
  (dolist (text (list one-text-test-swapped "pass\n"))
    (rxref-testing-in-project one-text-test-files
      (find-file-noselect "c.py")
      (rxref-testing-write "c.py" text)
      (dolist (step (list #'ignore #'rxref-wait-for-index))
        (funcall step)
        (should (equal (one-text-test-at "c.py" "def " #'xref-backend-references)
                       '(("c.py" 2 6) ("b.py" 2 4))))))))

(ert-deftest one-text-or-an-error-when-a-file-changes-during-a-query ()
  (rxref-testing-in-project one-text-test-files
    ;; Emacs is asked about this text once it has been read, and before the hits are sought.
    (rxref-testing-write "c.py" (concat (cadar one-text-test-files) "# é\n") 'latin-1)
    (let* ((file (expand-file-name "c.py"))
           (swap (lambda (&rest _) (rxref-testing-write file one-text-test-swapped))))
      (advice-add 'rxref--decode-file :after swap)
      (unwind-protect
          (pcase (condition-case error (one-text-test-at "b.py" "A()." #'xref-backend-references)
                   (error (error-message-string error)))
            ((and (pred stringp) message) (should (string-search "c.py changed during" message)))
            ;; A host reads the file again once Emacs has answered.
            (places (should rxref-testing-host)
                    (should (equal places '(("b.py" 2 4) ("c.py" 4 6))))))
        (advice-remove 'rxref--decode-file swap)))))

(ert-deftest one-text-of-a-file-that-was-never-saved-counts-in-its-directory ()
  (pcase-dolist (`(,new ,text ,from ,before . ,files)
                 '(("n.go" "package m\nfunc foo() {}" "m.go" "{ "
                    ("m.go" "package m\nfunc g() { foo() }") ("go.mod" "module m")
                    ("o/o.go" "package o\nfunc foo() {}"))
                   ("new/n.go" "package n\nfunc Foo() {}" "m.go" "{ n."
                    ("m.go" "package m\nimport n \"m/new\"\nfunc g() { n.Foo() }") ("go.mod" "module m")
                    ("o/o.go" "package o\nfunc Foo() {}"))
                   ("n.tf" "\nvariable \"size\" {}" "m.tf" "var."
                    ("m.tf" "locals { a = var.size }") ("o/o.tf" "variable \"size\" {}"))
                   ("new/n.py" "\ndef foo(): pass" "m.py" "\n"
                    ("m.py" "from new.n import foo\nfoo()") ("o.py" "def foo(): pass"))))
    (ert-info (new)
      (rxref-testing-in-project files
        (with-current-buffer (find-file-noselect new t)
          (let ((inhibit-read-only t)) (insert text)))
        (should (equal (mapcar #'butlast (one-text-test-at from before #'xref-backend-definitions))
                       `((,new 2))))))))

(provide 'one-text-test)
;;; one-text-test.el ends here
