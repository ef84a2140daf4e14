;;; identifiers-test.el --- The prompts of M-. and M-? in each interface  -*- lexical-binding: t; -*-

;;; Commentary:

;; By keys, under the real completion interfaces.  The table is held to
;; three names, so that most are out of reach unless it learns the input.

;;; Code:

(require 'packages-testing)
(require 'eglot-testing)
(require 'helm-mode)
(require 'icomplete)
(require 'ivy)
(require 'orderless)
(require 'rxref-identifiers)

(defconst identifiers-test-files
  `(("a.py" ,(concat "def use(count):\n    return count + some_long_name()\n"
                     "a = b = c = d = Count = counter = 1\n"
                     "def some_long_name(): pass\ndef some_long_other(): pass\n")))
  "A project where `count' is not among the definitions, but names like it are.")

(defconst identifiers-test-interfaces
  '((()) ((icomplete-mode)) ((icomplete-mode) (icomplete-show-matches-on-no-input . t))
    ((fido-mode)) ((fido-vertical-mode)) ((vertico-mode))
    ((vertico-mode) (vertico-preselect . no-prompt)) ((ivy-mode)) ((helm-mode))
    ((helm-mode) (helm-completion-style . emacs)))
  "Each is a list of modes, followed by (VARIABLE . VALUE) settings.")

(defun identifiers-test-read (interface &rest keys)
  "Return the name that xref is asked for when KEYS are typed under INTERFACE.
The last of them is RET, which comes once the candidates are shown."
  (cl-progv (mapcar #'car (cdr interface)) (mapcar #'cdr (cdr interface))
    (packages-testing-with-modes (car interface)
      (let ((rxref-max-identifiers 3)
            (icomplete-compute-delay 0)
            (name nil))
        (cl-letf (((symbol-function 'xref--find-xrefs) (lambda (input &rest _) (setq name input)))
                  ((symbol-function 'xref--find-definitions) (lambda (input _) (setq name input))))
          (apply #'packages-testing-type `(,@keys ,#'packages-testing-settle "RET")))
        name))))

(defmacro identifiers-test-in-project (&rest body)
  "Run BODY with point on `count', once the definitions are collected."
  (declare (indent 0) (debug t))
  `(rxref-testing-in-project identifiers-test-files
     (packages-testing-visit "a.py" "return co|unt")
     (let ((rxref--patience 30.0))
       ,@body)))

(ert-deftest identifiers-return-takes-the-name-at-point ()
  (identifiers-test-in-project
    (dolist (interface identifiers-test-interfaces)
      (ert-info ((format "%S" interface))
        (dolist (name '("count" "some_long_name"))
          (packages-testing-visit "a.py" (concat " |" name (if (equal name "count") " " "()\n")))
          (should (equal (identifiers-test-read interface "M-?") name))
          (should (equal (identifiers-test-read interface "C-u M-.") name)))))))

(ert-deftest identifiers-return-takes-the-name-at-point-under-eglot ()
  (eglot-testing-in-project identifiers-test-files
    (setq rxref-combine-backends 'fallback)
    (eglot-testing-initialize :workspaceSymbolProvider t)
    (jsonrpc-testing-script "workspace/symbol" (jsonrpc-testing-reply "[]"))
    (eglot-testing-start "a.py")
    (packages-testing-visit "a.py" "return co|unt")
    (dolist (interface identifiers-test-interfaces)
      (ert-info ((format "%S" interface))
        (let ((rxref--patience 30.0))
          (should (equal (identifiers-test-read interface "C-u M-?") "LSP identifier at point")))))))

(ert-deftest identifiers-beyond-the-shortest-are-reached-by-each-interface-s-syntax ()
  (identifiers-test-in-project
    (pcase-dolist (`(,input . ,interface)
                   '(("slot" (fido-mode))
                     ("oth SPC long" (vertico-mode) (completion-styles orderless))
                     ("long SPC oth" (ivy-mode))
                     ("long SPC ! name" (ivy-mode))
                     ("slot" (ivy-mode) (ivy-re-builders-alist (t . ivy--regex-fuzzy)))
                     ("oth SPC long" (ivy-mode) (ivy-re-builders-alist (t . orderless-ivy-re-builder)))
                     ("oth SPC long" (helm-mode))
                     ("long SPC !name" (helm-mode))
                     ("slot" (helm-mode) (helm-completion-style . helm-fuzzy))
                     ("oth SPC long" (helm-mode) (helm-completion-style . emacs))
                     ("slot" (helm-mode) (helm-completion-style . emacs) (completion-styles flex))))
      (ert-info ((format "%s under %S" input interface))
        (dolist (command '("C-u M-." "M-?"))
          (should (equal (identifiers-test-read interface command input) "some_long_other")))))))

(ert-deftest identifiers-are-reached-beside-those-of-the-buffer-s-own-backend ()
  (rxref-testing-in-project '(("a.el" "(defun a1 ()) (defun a2 ()) (defun a3 ()) (defun a4 ())
(defun zzz-never-loaded ())"))
    (packages-testing-visit "a.el")
    (setq-local project-vc-external-roots-function #'ignore)
    (dolist (interface '(((ivy-mode)) ((helm-mode))))
      (let ((rxref--patience 30.0))
        (should (equal (identifiers-test-read interface "C-u M-." "zzz-nev") "zzz-never-loaded"))
        (should (equal (identifiers-test-read interface "C-u M-." "ing-call-with-mod")
                       "packages-testing-call-with-modes"))))))

(ert-deftest identifiers-half-a-regexp-is-no-error ()
  (identifiers-test-in-project
    (dolist (interface '(((ivy-mode)) ((helm-mode))))
      (should (equal (identifiers-test-read interface "M-?" "ot[" #'packages-testing-settle "h]er")
                     "some_long_other")))))

(provide 'identifiers-test)
;;; identifiers-test.el ends here
