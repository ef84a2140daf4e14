;;; platforms-test.el --- What other systems and file systems do  -*- lexical-binding: t; -*-

;;; Commentary:

;; All of this can be shown on Linux.

;;; Code:

(require 'rxref-live)
(require 'rxref-testing)

(ert-deftest platforms-the-self-test-passes-and-tells-of-a-failure ()
  (let ((report (lambda (is-well)
                  (with-output-to-string (should (eq (rxref-self-test) is-well))))))
    (should (string-match-p "^M-\\. +ok\n[^z-a]*\ntransport +ok$" (funcall report t)))
    (unwind-protect (let ((rxref--companion (expand-file-name "no-such-program")))
                      (rxref--end-companion)
                      (should (string-match-p "^companion +FAILED" (funcall report nil))))
      (rxref--end-companion))))

(ert-deftest platforms-a-prompt-polls-once-and-still-sees-a-saved-buffer ()
  (let ((rxref-max-watches 0))
    (rxref-testing-in-project '(("a/a.c" "food\n") ("b/b.c" "food\n"))
      (let* ((session (rxref-live--open nil nil))
             (count (lambda (input) (length (rxref-live--update session input t)))))
        (should (= (funcall count "foo") 2))
        (rxref-testing-write "b/new.c" "food\n")
        (should (= (funcall count "ood") 2))
        (with-current-buffer (find-file-noselect "a/saved.c")
          (insert "food\n")
          (save-buffer))
        (should (= (funcall count "food") 3))
        (setq session (rxref-live--open nil nil))
        (should (= (funcall count "food") 4))))))

(ert-deftest platforms-git-may-have-composed-the-names-on-disk ()
  (rxref-testing-in-project '(("caf\u00e9/a.py" "") (".gitignore" "\u00e9t\u00e9"))
    (rxref-testing-commit)
    (rename-file "caf\u00e9" "cafe\u0301")
    (rxref-testing-write "e\u0301te\u0301" "")
    (rxref-testing-write ".git/info/exclude" "*.py")
    (should (equal (rxref-testing-files) '(".gitignore" "e\u0301te\u0301")))
    (rxref-testing-git "config" "core.precomposeUnicode" "true")
    (should (equal (rxref-testing-files) '(".gitignore" "cafe\u0301/a.py")))))

(ert-deftest platforms-an-emacs-that-decomposes-names-finds-its-buffers ()
  (require 'ucs-normalize)
  (rxref-testing-in-project '(("na\u00efve.py" "helper\n"))
    (let ((name (expand-file-name "na\u00efve.py"))
          (file-name-coding-system 'utf-8-hfs))
      ;; The disks of macOS would open either spelling.
      (with-current-buffer (generate-new-buffer "edited")
        (insert "\n\nhelper\n")
        (setq buffer-file-name name buffer-file-truename name))
      (should (equal (mapcar #'cadr (rxref-testing-references "helper")) '(3))))))

(ert-deftest platforms-python-may-have-the-layout-of-windows ()
  (rxref-testing-in-project '(("../Python/Lib/os.py" "def getcwd(): pass\n") ("pyproject.toml" "")
                              (".venv/Lib/site-packages/a.py" "") (".gitignore" ".venv")
                              ("m.py" "import os\nos.getcwd()\n"))
    (rxref-testing-write ".venv/pyvenv.cfg" (format "home = %s\n" (expand-file-name "../Python")))
    (find-file "m.py")
    (search-forward "os.get")
    (should (equal (rxref-testing-places
                    (xref-backend-definitions 'rxref (xref-backend-identifier-at-point 'rxref)))
                   '(("../Python/Lib/os.py" 1 4))))))

(provide 'platforms-test)
;;; platforms-test.el ends here
