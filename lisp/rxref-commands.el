;;; rxref-commands.el --- Commands that ask rxref for references  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; References whatever the backend is, and uses, callers and implementations.

;;; Code:

(require 'rproject-roots)
(require 'rxref-definitions)
(require 'rxref-identifiers)
(require 'rxref-module)
(require 'rxref-results)
(require 'rxref-search)

(declare-function rxref--find-uses "ext:rxref-native")

(defun rxref--read-symbol (noun)
  "Read the name to find the NOUN of.  The default is the symbol at point."
  (let* ((default (rxref--symbol-at-point))
         (name (completing-read (format-prompt "Find %s of" default noun) (rxref--identifier-table)
                                nil nil nil nil default)))
    (if (equal name "") (user-error "No name given") name)))

;;;###autoload
(defun rxref-find-references (identifier &optional libraries)
  "Show rxref's references to IDENTIFIER, whatever the buffer's own backend is.
With a prefix argument, or LIBRARIES non-nil, search the libraries too."
  (interactive (list (rxref--read-symbol "references") current-prefix-arg))
  (rxref--show (lambda ()
                 (let ((rxref-search-libraries (or libraries rxref-search-libraries)))
                   (rxref--narrowed-references identifier rxref-narrow-references)))
               "references" identifier))

;;;###autoload
(defun rxref-find-references-in-roots (identifier dirs)
  "Show the references to IDENTIFIER in DIRS, roots that you pick."
  (interactive (list (rxref--read-symbol "references") (rxref--read-roots)))
  (rxref--show (lambda () (rxref-references identifier :dirs dirs :kinds (rxref--kept-kinds)))
               "references" identifier))

(defun rxref--read-roots ()
  "Read some of the current project's roots, and return their directories."
  (let* ((roots (mapcar (lambda (root) (cons (abbreviate-file-name (plist-get root :directory)) root))
                        (rproject-roots (project-current t))))
         (completion-extra-properties
          (list :annotation-function
                (lambda (name) (format "  %s" (plist-get (cdr (assoc name roots)) :kind)))))
         (completion-styles (append completion-styles '(substring))))
    (mapcar (lambda (name)
              (plist-get (cdr (or (assoc name roots) (user-error "No such root: %s" name)))
                         :directory))
            (or (completing-read-multiple "In roots: " roots nil t)
                (user-error "No root chosen")))))

(defun rxref--show-at-point (noun finder)
  "Show the NOUN of the name at point, from calling FINDER with that name.
To refresh them, the name that then stands there is taken."
  (let* ((name (or (rxref--symbol-at-point) (user-error "No name at point")))
         (place (copy-marker (get-text-property 0 'rxref--start name))))
    (rxref--show (lambda ()
                   (save-excursion
                     (goto-char place)
                     (funcall finder (or (rxref--symbol-at-point) (substring-no-properties name)))))
                 noun name)))

;;;; Uses

(defvar rxref--uses-map
  (let ((map (make-sparse-keymap)))
    (define-key map "u" #'rxref--toggle-unsure)
    map)
  "The keys that a buffer of uses has beside those of xref.")

(defvar-local rxref--uses-state nil
  "A cons of whether only the sure uses are shown, and the counts of all.")

;;;###autoload
(defun rxref-find-uses ()
  "Show where the symbol at point is used, and leave out its namesakes.
Code that cannot be resolved, and prose, come last in the face `rxref-unsure'.
In the results, \\<rxref--uses-map>\\[rxref--toggle-unsure] hides or shows them."
  (interactive)
  (let* ((state (list nil))
         (xref-after-update-hook (cons (lambda () (rxref--set-up-uses state)) xref-after-update-hook)))
    (rxref--show-at-point "uses" (lambda (name) (rxref--described-uses name state)))))

(defun rxref--described-uses (name state)
  "Return each use of NAME, with its function.
See `rxref--uses-state' for STATE."
  (if (not (rxref--point-of name))
      (rxref--narrowed-references name nil)
    (let ((uses (rxref--about-symbol #'rxref--find-uses name (rxref--kept-kinds) (car state))))
      (unless (car state)
        (setcdr state (mapconcat (lambda (class) (format "%d %s" (cl-count class uses :key #'cadr) class))
                                 '(sure unsure prose) ", "))
        (rxref--announce "%s" (cdr state)))
      ;; The summary must stay the file's very text, since xref checks it before it replaces.
      (cl-loop for (item _ function) in uses
               for summary = (xref-item-summary item)
               for last = (1- (length summary))
               when (and function (rxref--item-ends-line item))
               do (put-text-property last (1+ last) 'display
                                     (concat (substring summary last) (propertize (concat "  in " function) 'face 'shadow))
                                     summary)
               collect item))))

(defun rxref--set-up-uses (state)
  "Give this xref buffer its keys, and the counts that STATE has."
  (when (cdr state)
    (setq rxref--uses-state state
          header-line-format `(,(cdr state) "; u " (:eval (if (car rxref--uses-state) "shows all" "hides all but the sure"))))
    (use-local-map (make-composed-keymap rxref--uses-map (current-local-map)))))

(defun rxref--toggle-unsure ()
  "Hide the hits that are not sure, or show them again."
  (interactive)
  (cl-callf not (car rxref--uses-state))
  (call-interactively (key-binding "g")))

;;;; Further than M-.

(defun rxref--jump-to (kind noun)
  "Go to the definitions of KIND for the name at point, which are its NOUN."
  (let* ((name (rxref--symbol-at-point))
         (items (or (rxref--relatives name kind) (user-error "No %s for: %s" noun name))))
    (xref-push-marker-stack)
    (funcall xref-show-definitions-function (lambda () items) `((window . ,(selected-window))))))

;;;###autoload
(defun rxref-find-declaration ()
  "Go to the prototype, stub or interface method of the symbol at point."
  (interactive)
  (rxref--jump-to 'declaration "declaration"))

;;;###autoload
(defun rxref-find-type-definition ()
  "Go to the type of the variable at point, or of the function's result."
  (interactive)
  (rxref--jump-to 'type-definition "known type"))

;;;###autoload
(defun rxref-find-overridden ()
  "Go to the method that the one at point overrides or implements."
  (interactive)
  (rxref--jump-to 'overridden "overridden method"))

;;;###autoload
(defun rxref-find-implementations ()
  "Show the subtypes of the type at point, or the overrides of the method."
  (interactive)
  (rxref--show-at-point "implementations" (lambda (name) (rxref--relatives name 'implementation))))

;;;###autoload
(defun rxref-find-callers (identifier)
  "Show the places where IDENTIFIER is called.
Interactively it is the symbol at point; with a prefix argument, or if
there is none, it is read from the minibuffer."
  (interactive (list (or (and (not current-prefix-arg) (rxref--symbol-at-point))
                         (rxref--read-symbol "callers"))))
  (let ((finder (lambda (name) (rxref--narrowed-references name rxref-narrow-references '(call)))))
    (if (and rxref-narrow-references (equal identifier (rxref--symbol-at-point)))
        (rxref--show-at-point "callers" finder)
      (rxref--show (lambda () (funcall finder identifier)) "callers" identifier))))

(provide 'rxref-commands)
;;; rxref-commands.el ends here
