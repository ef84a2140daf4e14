;;; rename-test.el --- Renaming, uses, and what goes further than M-.  -*- lexical-binding: t; -*-

;;; Commentary:

;; What these do to buffers, files and windows.  Which places are a
;; symbol's is in the mention-cases.txt of each language.

;;; Code:

(require 'rxref-testing)
(require 'rxref-call-tree)
(require 'rxref-commands)
(require 'rxref-rename)

(defconst rename-test-files
  '(("a.py" "class Cart:\n    def total(self): pass  # The total.\n")
    ("b.py" "# é\nfrom a import Cart\nCart().total(), other.total\n" iso-latin-1-dos)
    ("c.py" "import a\na.Cart().total()\n"))
  "A method with a use in each file, and a hit that cannot be resolved.")

(defun rename-test-goto (file text)
  "Visit FILE, with point at the start of TEXT."
  (find-file file)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun rename-test-text (file)
  "Return the text of the buffer that visits FILE."
  (with-current-buffer (find-file-noselect file t)
    (save-restriction (widen) (buffer-substring-no-properties (point-min) (point-max)))))

(defun rename-test-check-untouched ()
  "Check that no buffer of `rename-test-files' has been renamed in."
  (dolist (file rename-test-files)
    (should-not (string-search "price" (rename-test-text (car file))))))

(defmacro rename-test-answering (answers &rest body)
  "Run BODY, where questions get ANSWERS, and return what each had on screen."
  (declare (indent 1) (debug t))
  `(let ((answers ,answers) seen)
     (cl-letf (((symbol-function 'y-or-n-p)
                (lambda (_) (push (with-current-buffer (window-buffer) (buffer-string)) seen) (pop answers))))
       ,@body)
     (cl-callf nreverse seen)))

(ert-deftest rename-edits-buffers-and-returns-what-it-left ()
  (rxref-testing-in-project rename-test-files
    (rename-test-goto "a.py" "total")
    (narrow-to-region (line-beginning-position) (line-end-position))
    (let* ((left nil)
           (said (rxref-testing-messages (setq left (rxref-rename "prixé")))))
      (should (string-search "3 renamed in 3 files, 1 left" said))
      (should (equal (rxref-testing-places left) '(("b.py" 3 22)))))
    (should (equal (rename-test-text "a.py") "class Cart:\n    def prixé(self): pass  # The total.\n"))
    (should (string-search "total()" (rxref-testing-bytes "c.py")))
    (with-current-buffer (find-file-noselect "b.py") (save-buffer))
    (should (equal (rxref-testing-bytes "b.py")
                   "# \351\r\nfrom a import Cart\r\nCart().prix\351(), other.total\r\n"))
    (rxref-list-unrenamed)
    (should (string-search "other.total" (with-current-buffer "*xref*" (buffer-string))))))

(ert-deftest rename-is-undone-by-one-command ()
  (rxref-testing-in-project rename-test-files
    (rename-test-goto "c.py" "total")
    (rxref-rename "price")
    (save-excursion (goto-char (point-min)) (insert "\n"))
    (rxref-undo-rename)
    (rename-test-check-untouched)
    (should (equal (rename-test-text "c.py") "\nimport a\na.Cart().total()\n"))
    (should-error (rxref-undo-rename) :type 'user-error)))

(ert-deftest rename-does-all-or-nothing ()
  (pcase-dolist (`(,cause . ,spoil)
                 `(("read-only" . ,(lambda () (setq buffer-read-only t)))
                   ("Text is read-only"
                    . ,(lambda () (with-silent-modifications (put-text-property 1 (point-max) 'read-only t))))
                   ("Quit" . ,(lambda () (add-hook 'after-change-functions (lambda (&rest _) (signal 'quit nil)) nil t)))
                   ("has changed" . ,(lambda () (rxref-testing-write "c.py" "import a\n\na.Cart().total()\n")))))
    (rxref-testing-in-project rename-test-files
      (with-current-buffer (find-file-noselect "c.py") (funcall spoil))
      (rename-test-goto "a.py" "total")
      (should (string-search cause (condition-case error (format "%S" (rxref-rename "price"))
                                     (t (error-message-string error)))))
      (rename-test-check-untouched))))

(ert-deftest rename-refuses-with-the-reason ()
  (rxref-testing-in-project rename-test-files
    (rename-test-goto "a.py" "total")
    (cl-flet ((reason (name) (cadr (should-error (rxref-rename name) :type 'user-error))))
      (should (string-search "keyword" (reason "class")))
      (should (string-search "encoding" (reason "price価")))
      (let ((rxref-max-file-size 48))
        (should (string-search "incomplete" (reason "price")))))
    (rename-test-check-untouched)))

(ert-deftest rename-shows-a-diff-and-asks-about-the-rest ()
  (rxref-testing-in-project rename-test-files
    (rename-test-goto "a.py" "total")
    (should-error (rename-test-answering '(nil) (rxref-rename "price" t)) :type 'user-error)
    (rename-test-check-untouched)
    (let* ((unread-command-events '(?y ?y))
           (use-dialog-box nil)
           (seen (rename-test-answering '(t) (should-not (rxref-rename "price" 'prose)))))
      (should (string-search "+++ c.py\n@@ -2 +2 @@\n-a.Cart().total()\n+a.Cart().price()\n" (car seen)))
      (should-not unread-command-events))
    (should-not (string-search "total" (concat (rename-test-text "a.py") (rename-test-text "b.py"))))))

(ert-deftest rename-moves-the-file-that-must-bear-the-name ()
  (rxref-testing-in-project '(("Box.java" "public class Box {}\n") ("U.java" "class U { Box b; }\n"))
    (rename-test-goto "U.java" "Box")
    (rxref-rename "Crate")
    (should (equal (rxref-testing-files) '("Crate.java" "U.java")))
    (should (equal (rename-test-text "Crate.java") "public class Crate {}\n"))
    (should (buffer-modified-p (find-file-noselect "Crate.java")))
    (rxref-undo-rename)
    (should (equal (rxref-testing-files) '("Box.java" "U.java")))
    (should (equal (rename-test-text "Box.java") "public class Box {}\n"))))

(ert-deftest rename-offers-to-move-a-file-that-need-not ()
  (pcase-dolist (`(,answer ,file ,import) '((nil "Box.ts" "{ Crate } from './Box'") (t "Crate.ts" "{ Crate } from './Crate'")))
    (rxref-testing-in-project '(("Box.ts" "export class Box {}\n") ("a.ts" "import { Box } from './Box'\n"))
      (rename-test-goto "Box.ts" "Box")
      (rename-test-answering (list answer t) (rxref-rename "Crate" t))
      (should (file-exists-p file))
      (should (string-search import (rename-test-text "a.ts"))))))

(ert-deftest uses-are-counted-and-the-unsure-can-be-hidden ()
  (rxref-testing-in-project
      '(("a.py" "def f(x):\n    x.total\nclass Cart:\n    def total(self): pass\n    def g(self): self.total()\n# `total`\n"))
    (rename-test-goto "a.py" "total(self)")
    (should (string-search "2 sure, 1 unsure, 1 prose" (rxref-testing-messages (rxref-find-uses))))
    (with-current-buffer "*xref*"
      (should (string-match-p "4:.*\n5:.*\n2:.*\n6:" (buffer-string)))
      (should (string-search "  in Cart.g" (prin1-to-string (buffer-string))))
      (call-interactively (key-binding "u"))
      (should-not (string-search "x.total" (buffer-string))))
    (rxref-testing-replace-all "n")
    (should (equal (rename-test-text "a.py")
                   "def f(x):\n    x.total\nclass Cart:\n    def n(self): pass\n    def g(self): self.n()\n# `total`\n"))))

(ert-deftest relatives-are-jumped-to ()
  (rxref-testing-in-project '(("I.java" "interface I {\nvoid go(); }\n")
                              ("A.java" "class A implements I { public void go() { I other; } }\n"))
    (pcase-dolist (`(,command ,text ,target)
                   '((rxref-find-declaration "go" "go();") (rxref-find-overridden "go" "go();")
                     (rxref-find-type-definition "other" "I {")))
      (rename-test-goto "A.java" text)
      (funcall command)
      (with-current-buffer (window-buffer)
        (should (equal (buffer-name) "I.java"))
        (should (looking-at-p (regexp-quote target)))))))

(ert-deftest the-call-tree-opens-a-level-at-a-time ()
  (rxref-testing-in-project
      '(("a.py" "def leaf(): pass\ndef loop():\n    leaf()\n    loop()\ndef top(x):\n    run(loop)\n    x.leaf()\n"))
    (rename-test-goto "a.py" "leaf")
    (rxref-call-tree)
    (should (string-match-p "leaf .*\n.*loop  a.py:3\n.*top (unsure)  a.py:7\n\\'" (buffer-string)))
    (forward-line)
    (call-interactively (key-binding "\t"))
    (should (string-match-p "loop (recursive)  a.py:4\n.*top  a.py:6\n" (buffer-string)))
    (goto-char (point-min))
    (dolist (line '(1 3 4))
      (next-error)
      (should (= (with-current-buffer (window-buffer) (line-number-at-pos)) line)))
    (rename-test-goto "a.py" "top")
    (rxref-call-tree t)
    (should (string-match-p "run (unsure).*\n.*loop  a.py:6\n.*leaf (unsure)" (buffer-string)))))

(ert-deftest the-newest-interfaces-of-emacs-are-served ()
  :tags '(local)
  (rxref-testing-in-project '(("I.java" "interface I {}\n") ("A.java" "class A implements I {}\n"))
    (should
     (equal
      (rxref-testing-in-new-emacs
       (rxref-testing-load-path)
       '(progn
          (mapc #'require '(xref eieio))
          ;; No registry has them yet, so these stand in.
          (cl-defgeneric xref-backend-xref-kinds (_backend) nil)
          (cl-defgeneric xref-backend-xrefs-by-kind (_backend _identifier _kind) nil)
          (defclass refactor-file-edit () ((file :initarg :file) (edits :initarg :edits)))
          (defclass refactor-file-renaming () ((from :initarg :from) (to :initarg :to)))
          (provide 'refactor)
          (setq rxref-cache-directory nil inhibit-message t)
          (require 'rxref)
          (find-file "I.java")
          (search-forward "interface ")
          (dolist (backend '(rxref other))
            (add-hook 'xref-backend-functions (lambda () backend) nil t)
            (princ (length (xref-backend-xref-kinds backend)))
            (princ (mapcar #'xref-item-summary (xref-backend-xrefs-by-kind backend "I" 'implementation))))
          (let ((backend (run-hook-with-args-until-success 'refactor-backend-functions)))
            (princ (refactor-backend-rename-bounds backend))
            (dolist (operation (refactor-backend-rename backend "J"))
              (princ (if (slot-exists-p operation 'to)
                         (file-name-nondirectory (eieio-oref operation 'to))
                       (eieio-oref operation 'edits)))))))
      "4(class A implements I {})4(class A implements I {})(11 . 12)((11 12 J))((20 21 J))J.java"))))

(provide 'rename-test)
;;; rename-test.el ends here
