;;; rproject-fuzzy.el --- A completion style that ranks file names natively  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A table of file names, and the style `rproject' that filters and
;; ranks it.  To other styles it is an ordinary table.

;;; Code:

(require 'cl-lib)
(require 'rxref-module)

(declare-function rxref--make-choices "ext:rxref-native")
(declare-function rxref--match-positions "ext:rxref-native")
(declare-function rxref--rank-choices "ext:rxref-native")

(defvar completion-lazy-hilit-fn)

(defconst rproject--eagerly-highlighted 100
  "How many of the best matches are highlighted where that cannot wait for display.")

(add-to-list 'completion-styles-alist
             '(rproject rproject--try-completion rproject--all-completions
                        "Fuzzy completion of a project's file names, best first.
Terms that spaces separate match in any order, and with case if they have a capital."))

(defun rproject--completion-table (names recent ranked)
  "Return a completion table of the file NAMES.
RECENT lists those that were visited, the latest first.  RANKED says that
the style `rproject' will be used, whose order is to be kept."
  (let (vector choices)
    (lambda (string predicate action)
      (pcase action
        ('metadata
         `(metadata (category . project-file)
                    ,@(and ranked '((display-sort-function . identity)
                                    (cycle-sort-function . identity)))))
        ('(rproject--rank)
         (unless choices
           (setq vector (vconcat names)
                 choices (rxref--make-choices vector recent)))
         (let ((matches (rxref--rank-choices choices vector string)))
           (cons 'rproject--rank (if predicate (cl-delete-if-not predicate matches) matches))))
        (_ (complete-with-action action names string predicate))))))

(defun rproject--matches (query table predicate)
  "Return the names in TABLE that match QUERY and PREDICATE, best first."
  (let ((answer (and (functionp table) (funcall table query predicate '(rproject--rank)))))
    (and (eq (car-safe answer) 'rproject--rank) (cdr answer))))

(defun rproject--try-completion (query table predicate point)
  "Complete QUERY if one name in TABLE matches it and PREDICATE.
POINT is the position in QUERY."
  (pcase (rproject--matches query table predicate)
    ('() nil)
    (`(,only) (or (equal only query) (cons only (length only))))
    (_ (cons query point))))

(defun rproject--all-completions (query table predicate _point)
  "Return the names in TABLE that match QUERY and PREDICATE, best first."
  (let ((matches (rproject--matches query table predicate)))
    (cond
     ((equal query ""))
     ((bound-and-true-p completion-lazy-hilit)
      (setq completion-lazy-hilit-fn (apply-partially #'rproject--highlight query)))
     (t (cl-loop for name in-ref matches
                 repeat rproject--eagerly-highlighted
                 do (setf name (rproject--highlight query (copy-sequence name))))))
    matches))

(defun rproject--highlight (query name)
  "Give a face to the characters of NAME that QUERY matches, and return NAME."
  (dolist (position (rxref--match-positions query name) name)
    (add-face-text-property position (1+ position) 'completions-common-part nil name)))

(provide 'rproject-fuzzy)
;;; rproject-fuzzy.el ends here
