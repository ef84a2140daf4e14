;;; rproject-styles.el --- The user's completion styles, filtered natively  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A style turns its input into a prefix, `completion-regexp-list' and a
;; predicate, and asks the table for the names that pass.  So the style
;; itself reads its syntax, with all its options, and only the table is
;; ours: the module runs the regexps and ranks the names.

;;; Code:

(require 'rproject-offer)

(declare-function rxref--filter-choices "ext:rxref-native")

(defvar completion-lazy-hilit-fn)
(defvar orderless-style-dispatchers)

(defconst rproject--filtering-styles
  '(basic emacs21 emacs22 flex initials orderless partial-completion substring)
  "The styles that keep whatever their table gives, and so need not see it all.")

(defvar rproject--unwanted nil
  "Regexps that a name must not match, beside `completion-regexp-list'.")

(defun rproject--chosen-styles (choice)
  "Return the user's own styles for a project's files in this minibuffer, or nil.
CHOICE is the value of `rproject-native-completion'."
  (let* ((styles (lambda (table) (alist-get 'styles (alist-get 'project-file table))))
         (override (funcall styles completion-category-overrides))
         ;; Fido puts flex in the place of whatever the user has.
         (own (if (and (bound-and-true-p fido-mode) (equal completion-styles '(flex)))
                  (default-value 'completion-styles)
                completion-styles))
         (changed (not (equal own (eval (car (get 'completion-styles 'standard-value)) t)))))
    (when (or override (and changed (eq choice 'auto)))
      (seq-uniq (append (or override (funcall styles completion-category-defaults))
                        completion-styles
                        (and changed own))))))

(defun rproject--filter (offer query prefix predicate)
  "Return the names of OFFER that `all-completions' would, ranked for QUERY.
PREFIX and PREDICATE are as for that function."
  (let* ((confirm
          (lambda (names)
            (let ((case-fold-search completion-ignore-case))
              (all-completions
               prefix names
               (and rproject--unwanted
                    (lambda (name)
                      (not (cl-some (lambda (regexp) (string-match-p regexp name))
                                    rproject--unwanted))))))))
         (names (rproject--ask
                 offer #'rxref--filter-choices query
                 (list :wanted (if (equal prefix "")
                                   completion-regexp-list
                                 (cons (concat "\\`" (regexp-quote prefix)) completion-regexp-list))
                       :unwanted rproject--unwanted
                       :fold completion-ignore-case
                       :confirm confirm))))
    (if predicate (cl-delete-if-not predicate names) names)))

(defun rproject--style-table (offer query &optional show)
  "Return the table of OFFER for a style that was given QUERY.
SHOW is called with all the matches, and returns those that the style gets."
  (lambda (string predicate action)
    (if (eq action t)
        (funcall (or show #'identity) (rproject--filter offer query string predicate))
      (complete-with-action action (rproject--offer-names offer) string predicate))))

(defun rproject--call-style (style slot &rest arguments)
  "Call the function in SLOT of the completion STYLE with ARGUMENTS."
  (apply (or (nth slot (assq style completion-styles-alist))
             (error "Invalid completion style %s" style))
         arguments))

(defun rproject--try-styles (offer query predicate point)
  "Complete QUERY at POINT among the names of OFFER that pass PREDICATE.
The value is as for `completion-try-completion'."
  (cl-loop for style in (rproject--offer-styles offer)
           thereis (rproject--call-style style 1 query (rproject--style-table offer query)
                                         predicate point)))

(defun rproject--style-matches (offer query predicate point)
  "Return the names of OFFER that pass PREDICATE, by the first style that has any.
The styles get QUERY and POINT."
  (cl-loop for style in (rproject--offer-styles offer)
           for all = (lambda (&optional show)
                       (let ((names (rproject--call-style
                                     style 2 query (rproject--style-table offer query show)
                                     predicate point)))
                         (when names (setcdr (last names) nil))
                         names))
           thereis (cond
                    ((not (memq style rproject--filtering-styles)) (funcall all))
                    ((eq style 'orderless)
                     (rproject--with-native-negation (lambda () (rproject--show-only-best all))))
                    (t (rproject--show-only-best all)))))

(defun rproject--show-only-best (style)
  "Return all the matches of STYLE, but let it see and highlight only the best.
STYLE is called with the function SHOW of `rproject--style-table'."
  (let* ((matches nil)
         (shown (funcall style (lambda (all)
                                 (seq-take (setq matches all) rproject--eagerly-highlighted)))))
    ;; A name that matches only in another spelling is not the style's to highlight.
    (when-let* ((highlight (bound-and-true-p completion-lazy-hilit-fn)))
      (setq completion-lazy-hilit-fn
            (lambda (name) (or (ignore-errors (funcall highlight name)) name))))
    (cl-loop for name in-ref matches
             repeat rproject--eagerly-highlighted
             do (setf name (or (car (member name shown)) name)))
    matches))

(defun rproject--with-native-negation (function)
  "Call FUNCTION, with what Orderless negates put in `rproject--unwanted'.
Orderless would make a predicate of it, which is called for every name."
  (if (not (fboundp 'orderless-not))
      (funcall function)
    (cl-letf* ((rproject--unwanted nil)
               (dispatched nil)
               (orderless-style-dispatchers
                (cons (lambda (_component index _total) (push index dispatched) nil)
                      orderless-style-dispatchers))
               (negate (symbol-function 'orderless-not))
               ((symbol-function 'orderless-not)
                (lambda (predicate regexp)
                  ;; A component is dispatched, and then its operand.  Any more
                  ;; means that another operator wants the predicate.
                  (if (and regexp (not predicate) (= (cl-count (car dispatched) dispatched) 2))
                      (ignore (push regexp rproject--unwanted))
                    (funcall negate predicate regexp)))))
      (funcall function))))

(provide 'rproject-styles)
;;; rproject-styles.el ends here
