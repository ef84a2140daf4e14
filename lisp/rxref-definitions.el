;;; rxref-definitions.el --- Definitions, apropos and kinds of use  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Asks the module for definitions, and for references of chosen kinds.

;;; Code:

(require 'rxref-imenu)
(require 'rxref-xref)

(declare-function tags-expand-table-name "etags")
(declare-function rxref--find-apropos "ext:rxref-native")
(declare-function rxref--find-definitions "ext:rxref-native")
(declare-function rxref--find-references "ext:rxref-native")
(declare-function rxref--find-references-of-kinds "ext:rxref-native")

(defconst rxref--kinds '(definition call code comment string)
  "The kinds of reference.")

(defconst rxref--max-context (* 4 1024 1024)
  "The size past which the current buffer is not read for locals and qualifiers.")

;;;; Definitions

(defun rxref--definitions (identifier)
  "Return the definitions of IDENTIFIER in the project, or a library or tags table."
  (rxref--require-module)
  (let* ((name (rxref--encode-text identifier))
         (point (rxref--point identifier))
         (own (rxref--find-definitions (rxref--definition-scope) name point))
         (libraries (and (car own) (project-current) (rxref--roots nil nil 'only)))
         (theirs (and libraries (rxref--find-definitions (rxref--scope libraries) name point))))
    (cond ((not (car own)) (cdr own))
          ((and theirs (not (car theirs))) (cdr theirs))
          ((rxref--ask-tags #'xref-backend-definitions identifier))
          ((cdr own))
          ((cdr theirs)))))

(defun rxref--definition-scope ()
  "Return the scope of the current project, or else of the current directory.
Without a project there may be a tags table, so asking for one would annoy."
  (rxref--scope (if (project-current)
                    (rxref--roots)
                  (list (rproject--file-root
                         (ignore-error file-error
                           (directory-files default-directory t "\\`[^.]")))))))

(defun rxref--point (identifier)
  "Describe for the module where IDENTIFIER was taken from, if from this buffer."
  (let ((start (and (> (length identifier) 0) (get-text-property 0 'rxref--start identifier)))
        (file (buffer-file-name (buffer-base-buffer))))
    (save-restriction
      (widen)
      (when (and start file (<= start (point-max) rxref--max-context))
        (let ((before (rxref--encode-text (buffer-substring-no-properties 1 start)))
              (after (rxref--encode-text (buffer-substring-no-properties start (point-max)))))
          (list :file (rxref--encode-name file)
                :text (concat before after)
                :offset (length before)))))))

(defun rxref--ask-tags (method argument)
  "Call the xref METHOD of etags with ARGUMENT, if a tags table is visited."
  (let ((tables (or (and tags-file-name (list tags-file-name)) tags-table-list)))
    (when (and tables (require 'etags)
               (cl-every #'file-exists-p (mapcar #'tags-expand-table-name tables)))
      (defvar tags-revert-without-query)
      (let ((tags-revert-without-query t))
        (funcall method 'etags (substring-no-properties argument))))))

(defun rxref--apropos (pattern)
  "Return the definitions whose names match PATTERN, a list of words or a regexp."
  (require 'apropos)
  (rxref--require-module)
  (let ((regexp (xref-apropos-regexp pattern)))
    ;; Only Emacs can say what is wrong with a regexp.
    (ignore (string-match-p regexp ""))
    (or (rxref--find-apropos (rxref--definition-scope) (rxref--encode-text regexp)
                             case-fold-search)
        (rxref--ask-tags #'xref-backend-apropos pattern))))

(defun rxref--matching-names (regexp fold names)
  "Return those of NAMES that REGEXP matches, ignoring case if FOLD is non-nil."
  (let ((case-fold-search fold))
    (cl-remove-if-not (lambda (name) (string-match-p regexp name)) names)))

;;;; Kinds of use

;;;###autoload
(cl-defun rxref-references (identifier &key dirs predicate kinds)
  "Return the xref items for the places where IDENTIFIER is a whole symbol.
DIRS is a list of directories to search, by default the roots of the
current project.  PREDICATE, called with a root, says whether to search it.
KINDS, if non-nil, is a list of the kinds of reference to keep:
`definition', `call', `code' (any other), `comment' and `string'."
  (cl-check-type identifier string)
  (dolist (kind kinds)
    (unless (memq kind rxref--kinds)
      (error "No such kind of reference: %S; there are %S" kind rxref--kinds)))
  (let ((scope (rxref--scope (rxref--roots dirs predicate)))
        (name (rxref--encode-text identifier)))
    (rxref--with-one-collection
      (if kinds
          (rxref--find-references-of-kinds scope name (mapcar #'symbol-name kinds))
        (rxref--find-references scope name)))))

;;;###autoload
(defun rxref-find-callers (identifier)
  "Show the places where IDENTIFIER is called.
Interactively it is the symbol at point; with a prefix argument, or if
there is none, it is read from the minibuffer."
  (interactive
   (list (let ((default (rxref--symbol-at-point)))
           (if (and default (not current-prefix-arg))
               default
             (completing-read (format-prompt "Find callers of" default)
                              (xref-backend-identifier-completion-table 'rxref)
                              nil nil nil nil default)))))
  (rxref--show (lambda () (rxref-references identifier :kinds '(call))) "callers" identifier))

(provide 'rxref-definitions)
;;; rxref-definitions.el ends here
