;;; rxref-definitions.el --- Definitions, apropos and kinds of use  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Asks the module for definitions, and for references of chosen kinds.

;;; Code:

(require 'rproject-files)
(require 'rproject-roots)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-results)
(require 'rxref-search)
(require 'rxref-text)

(declare-function tags-expand-table-name "etags")
(declare-function rxref--find-apropos "ext:rxref-native")
(declare-function rxref--find-definitions "ext:rxref-native")
(declare-function rxref--companion-news "ext:rxref-native")
(declare-function rxref--find-relatives "ext:rxref-native")
(declare-function rxref--find-uses "ext:rxref-native")
(declare-function rxref--find-references "ext:rxref-native")

(defconst rxref--max-context (* 4 1024 1024)
  "The size past which the current buffer is not read for locals and qualifiers.")

(defconst rxref--jumping-commands
  '(xref-find-definitions xref-find-definitions-other-window xref-find-definitions-other-frame
    xref-find-definitions-at-mouse)
  "The commands that would only say that nothing was found.")

(defvar rxref--definitions-in-libraries t
  "Nil means that a name which the project lacks is not sought in its libraries.")

;;;; Definitions

(defmacro rxref--reading (&rest body)
  "Run BODY, which may have files parsed, and say once if that cannot be done."
  (declare (indent 0) (debug t))
  `(prog1 (rxref--with-gc-deferred (rxref--require-module) (rxref--freshly ,@body))
     (when-let* ((problem (rxref--companion-news)))
       (message "rxref: %s, so definitions are found by keywords; run M-x rxref-build-module"
                problem))))

(defun rxref--definitions (identifier)
  "Return the definitions of IDENTIFIER in the project, or a library or tags table."
  (setq rxref--outside nil)
  (rxref--reading
    (pcase-let* ((point (rxref--point identifier))
                 (own (rxref--find-definitions (rxref--definition-scope) identifier point))
                 (libraries (and (eq (car own) 'doubtful) rxref--definitions-in-libraries
                                 (project-current) (rxref--roots nil nil 'only)))
                 (theirs (and libraries
                              (rxref--find-definitions (rxref--scope libraries) identifier point)))
                 (`(,basis . ,items) (if (and theirs (or (eq (car theirs) 'name) (not (cdr own))))
                                         theirs
                                       own)))
      (or (and (or (eq basis 'doubtful) (stringp basis))
               (rxref--ask-tags #'xref-backend-definitions identifier))
          (progn (when point (rxref--say-basis identifier basis items))
                 items)))))

(defun rxref--say-basis (identifier basis items)
  "Say how the definitions ITEMS of IDENTIFIER were reached, unless BASIS is sure."
  (let ((name (substring-no-properties identifier))
        (is-jump (memq this-command rxref--jumping-commands)))
    (cond ((or (stringp basis) (eq basis 'keyword))
           (setq rxref--outside basis)
           (funcall (if is-jump #'user-error #'message) "rxref: %s %s; C-u M-. goes by name" name
                    (if (stringp basis)
                        (format "comes from %s, outside the project" basis)
                      "is a keyword")))
          ((and (not items) is-jump (eq basis 'limited))
           (user-error "rxref: %s was not found within a limit; a prefix argument goes by name" name))
          ((and items is-jump (not (eq basis 'resolved)))
           (message "rxref: %s was found %s" name
                    (pcase basis
                      ('guessed "by a guessed type, so it may mean another")
                      ('limited "within a limit, so there may be more")
                      (_ "by its name alone")))))))

(defun rxref--definition-scope ()
  "Return the scope of the current project, or else of the current directory.
Without a project there may be a tags table, so asking for one would annoy."
  (rxref--scope (if (project-current) (rxref--roots) (rxref--directory-roots))))

(defun rxref--directory-roots ()
  "Return native roots that have only the files of the current directory."
  (list (rproject--file-root (ignore-error file-error (directory-files default-directory t "\\`[^.]")))))

(defvar rxref--last-text nil
  "A cons of a version of a buffer and its text.
To copy a large one for each command would bring on garbage collections.")

(defun rxref--kept-text ()
  "Return `rxref--whole-text', which is made once for each version of the buffer."
  (let ((version (list (current-buffer) (buffer-chars-modified-tick) enable-multibyte-characters)))
    (unless (equal version (car rxref--last-text))
      (setq rxref--last-text (cons version (rxref--whole-text))))
    (cdr rxref--last-text)))

(defun rxref--point (identifier)
  "Describe for the module where IDENTIFIER was taken from, if from this buffer."
  (let ((start (and (> (length identifier) 0) (get-text-property 0 'rxref--start identifier)))
        (file (buffer-file-name (buffer-base-buffer)))
        (host (rxref--host default-directory)))
    (save-restriction
      (widen)
      (when (and start file (equal (rxref--host file) host)
                 (<= (+ start (length identifier)) (point-max) rxref--max-context)
                 (equal identifier (buffer-substring-no-properties start (+ start (length identifier)))))
        (cl-list* :file (rxref--encode-local-name file) :text (rxref--kept-text) :position start
                  (rxref--surroundings host))))))

(defun rxref--surroundings (host)
  "Return a plist of what decides where the current buffer's imports lead on HOST."
  (list :libraries (cl-loop for root in (when-let* ((project (project-current))) (rproject-roots project))
                            when (eq (plist-get root :kind) 'library)
                            collect (rxref--encode-local-name (plist-get root :directory)))
        :environment (mapcar #'rxref--encode-name (rxref--build-environment host))))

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
  (let ((regexp (xref-apropos-regexp pattern)))
    ;; Only Emacs can say what is wrong with a regexp.
    (ignore (string-match-p regexp ""))
    (or (rxref--reading
          (rxref--find-apropos (rxref--definition-scope) regexp case-fold-search))
        (rxref--ask-tags #'xref-backend-apropos pattern))))

;;;; Kinds of use

;;;###autoload
(cl-defun rxref-references (identifier &key dirs predicate kinds)
  "Return the xref items for the places where IDENTIFIER is a whole symbol.
DIRS is a list of directories to search, by default the roots of the
current project.  PREDICATE, called with a root, says whether to search it.
KINDS, if non-nil, is a list of the kinds of reference to keep:
`definition', `call', `code' (any other), `comment' and `string'."
  (cl-check-type identifier string)
  (rxref--reading
    (rxref--gather (rxref--roots dirs predicate) #'rxref--find-references identifier kinds)))

(defun rxref--kept-kinds ()
  "Return the kinds of reference that the user wants, or nil for all."
  (unless rxref-references-in-comments-and-strings '(definition call code)))

(defun rxref--narrowed-references (identifier by-symbol &optional kinds)
  "Return the references to IDENTIFIER that are of KINDS, or that the options keep.
With BY-SYMBOL, leave out the namesakes of the name at point, if it is that."
  (let ((kinds (or kinds (rxref--kept-kinds))))
    (if (and by-symbol (rxref--point-of identifier))
        (mapcar #'car (rxref--about-symbol #'rxref--find-uses identifier kinds nil))
      (rxref-references identifier :kinds kinds))))

;;;; The symbol at point

(defun rxref--point-of (identifier)
  "Like `rxref--point', for an IDENTIFIER that a prompt may have given back."
  (or (rxref--point identifier)
      (let ((at-point (rxref--symbol-at-point)))
        (and (equal identifier at-point) (rxref--point at-point)))))

(defun rxref--about-symbol (function identifier &rest arguments)
  "Ask the module's FUNCTION about IDENTIFIER of this buffer, with ARGUMENTS."
  (rxref--reading
    (apply function (rxref--definition-scope)
           (or identifier (user-error "No name at point"))
           (or (rxref--point-of identifier)
               (user-error "rxref: %s is not at point, or this buffer visits no file or is too large"
                           identifier))
           arguments)))

(defun rxref--relatives (identifier kind)
  "Return the definitions of KIND for IDENTIFIER, as in `rxref--find-relatives'."
  (rxref--about-symbol #'rxref--find-relatives identifier kind))

(provide 'rxref-definitions)
;;; rxref-definitions.el ends here
