;;; rxref-replace.el --- Replace exactly the hits  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Advice for `xref-query-replace-in-results', so that it edits every
;; hit that it may, and nothing else.

;;; Code:

(require 'cl-lib)
(require 'subr-x)
(require 'xref)
(require 'rproject)

(defun rxref--moved-p (item)
  "Return non-nil if the text that ITEM matched is not at point.
Before it replaces, xref also accepts a summary that stands at the start
of the line, so an edit there could have it replace some other text."
  (let* ((summary (xref-item-summary item))
         (start (text-property-any 0 (length summary) 'face 'xref-match summary)))
    (when start
      (let* ((text (string-remove-suffix "\r" (substring summary start)))
             (end (min (point-max) (+ (point) (length text)))))
        (not (equal text (buffer-substring-no-properties (point) end)))))))

(defun rxref--read-only-p (file roots)
  "Return non-nil if the innermost of ROOTS that has FILE is read-only.
ROOTS are (TRUE-NAME . READ-ONLY), the longest first."
  (or (rproject--archive-p file)
      (and (not (file-remote-p file))
           (cdr (assoc (file-truename file) roots #'string-prefix-p)))))

(defun rxref--spare-read-only-roots (function items)
  "Return FUNCTION's iterator over those of the xref ITEMS that may be edited.
When it is done it says how many were left."
  (let* ((project (and (rproject--usable-p default-directory) (project-current)))
         (roots (cl-loop for root in (and project (rproject-roots project))
                         for dir = (plist-get root :directory)
                         unless (file-remote-p dir)
                         collect (cons (file-truename dir) (plist-get root :read-only))))
         (roots (cl-sort roots #'> :key (lambda (root) (length (car root)))))
         (verdicts (make-hash-table :test #'equal))
         (kept (cl-remove-if (lambda (item)
                               (let ((file (xref-location-group (xref-item-location item))))
                                 (car (or (gethash file verdicts)
                                          (puthash file (list (rxref--read-only-p file roots))
                                                   verdicts)))))
                             items))
         (left (- (length items) (length kept)))
         (report (format "rxref: Left %d of %d matches, which are in read-only roots"
                         left (length items)))
         (iterator (funcall function kept)))
    (lambda (action)
      (cond ((= left 0))
            ((eq action :cleanup) (message "%s" report))
            ((not kept) (user-error "%s" report)))
      (funcall iterator action))))

(defun rxref--replace-to-the-end (function &rest arguments)
  "Call FUNCTION with ARGUMENTS, and let it reach all the hits of a last line.
After a hit, `perform-replace' takes the rest of the line for a match of
\".*\".  That is refused, but leaves point at the end of the line, and at
the end of the buffer the loop is over."
  (cl-letf* ((replace (symbol-function 'perform-replace))
             ((symbol-function 'perform-replace)
              (lambda (&rest arguments)
                (let* ((hit-p isearch-filter-predicate)
                       (isearch-filter-predicate
                        (lambda (start end)
                          (or (funcall hit-p start end)
                              (ignore (goto-char (max (point-min) (1- start))))))))
                  (apply replace arguments)))))
    (apply function arguments)))

(provide 'rxref-replace)
;;; rxref-replace.el ends here
