;;; rproject-fuzzy.el --- A completion style that ranks file names natively  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A table of file names, and the style `rproject' that filters and
;; ranks it: fuzzily or by the user's own styles, and in either case
;; with an eye for pasted names.  To other styles it is an ordinary table.

;;; Code:

(require 'cl-lib)
(require 'rproject-offer)
(require 'rproject-styles)

(declare-function rxref--match-choices "ext:rxref-native")
(declare-function rxref--match-positions "ext:rxref-native")
(declare-function rxref--pasted-complete-p "ext:rxref-native")
(declare-function rxref--pasted-names "ext:rxref-native")
(declare-function rxref--pasted-position "ext:rxref-native")

(defvar completion-lazy-hilit-fn)

(add-to-list 'completion-styles-alist
             '(rproject rproject--try-completion rproject--all-completions
                        "Completion of a project's file names, best first.
See `rproject-native-completion'."))

(defun rproject--completion-table (offer ranked)
  "Return a completion table of the names of OFFER.
RANKED says that the style `rproject' will be used, whose order is to be kept."
  (lambda (string predicate action)
    (pcase action
      ('metadata
       `(metadata (category . project-file)
                  ,@(and ranked '((display-sort-function . identity)
                                  (cycle-sort-function . identity)))))
      ('(rproject--offer) offer)
      ('lambda (or (test-completion string (rproject--offer-names offer) predicate)
                   (rproject--ask-pasted offer #'rxref--pasted-complete-p string)))
      (_ (complete-with-action action (rproject--offer-names offer) string predicate)))))

(defun rproject--offer-of (table)
  "Return the offer that the completion TABLE was made of, or nil."
  (let ((offer (and (functionp table) (funcall table "" nil '(rproject--offer)))))
    (and (rproject--offer-p offer) offer)))

(defun rproject--use-own-style (offer choice)
  "Make this minibuffer complete OFFER in the style `rproject'.
CHOICE is the value of `rproject-native-completion'."
  (setf (rproject--offer-styles offer) (remq 'rproject (rproject--chosen-styles choice)))
  (setq-local completion-styles '(rproject)
              completion-category-defaults nil
              completion-category-overrides
              (cons (cons 'project-file
                          (cl-remove 'styles (alist-get 'project-file completion-category-overrides)
                                     :key #'car))
                    completion-category-overrides))
  ;; Where a space separates terms, it must be possible to type one.
  (when (and (or (not (rproject--offer-styles offer)) (memq 'orderless (rproject--offer-styles offer)))
             (eq (key-binding " ") #'minibuffer-complete-word))
    (use-local-map (make-composed-keymap '(keymap (?\s . self-insert-command))
                                         (current-local-map)))))

;;;; Matching

(defun rproject--fuzzy-matches (offer query predicate)
  "Return the names of OFFER that have the terms of QUERY and pass PREDICATE."
  (let ((matches (rproject--ask offer #'rxref--match-choices query completion-ignore-case)))
    (when predicate
      (setq matches (cl-delete-if-not predicate matches)))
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

(defun rproject--matches (offer query predicate point)
  "Return the names of OFFER that match QUERY at POINT and PREDICATE, best first."
  (if (rproject--offer-styles offer)
      (rproject--style-matches offer query predicate point)
    (rproject--fuzzy-matches offer query predicate)))

(defun rproject--put-first (name matches query)
  "Return MATCHES with NAME, which QUERY stands for, at the front.
It comes second if QUERY as it was typed is the end of the first."
  (let ((name (or (car (member name matches)) name))
        (others (delete name matches)))
    (if (and others (string-suffix-p (concat "/" query) (concat "/" (car others))))
        (cl-list* (car others) name (cdr others))
      (cons name others))))

;;;; The style

(defun rproject--all-completions (query table predicate point)
  "Return the names in TABLE that match QUERY and PREDICATE, best first.
POINT is the position in QUERY."
  (when-let* ((offer (rproject--offer-of table)))
    (pcase-let* ((`(,meant . ,readings) (rproject--ask-pasted offer #'rxref--pasted-names query))
                 (matches (or (rproject--matches offer query predicate point)
                              (cl-loop for name in readings
                                       thereis (rproject--matches offer name predicate (length name))))))
      (if (and meant (or (not predicate) (funcall predicate meant)))
          (rproject--put-first meant matches query)
        matches))))

(defun rproject--try-completion (query table predicate point)
  "Complete QUERY among the names in TABLE that pass PREDICATE.
POINT is the position in QUERY."
  (when-let* ((offer (rproject--offer-of table)))
    (or (rproject--try-styles offer query predicate point)
        (pcase (rproject--all-completions query table predicate point)
          ('() nil)
          (`(,only)
           (let* ((position (rproject--ask-pasted offer #'rxref--pasted-position query only))
                  (text (mapconcat (apply-partially #'format "%s")
                                   (cons (substring-no-properties only) (remq nil position)) ":")))
             (or (equal text query) (cons text (length text)))))
          (_ (cons query point))))))

(provide 'rproject-fuzzy)
;;; rproject-fuzzy.el ends here
