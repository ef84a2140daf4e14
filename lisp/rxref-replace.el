;;; rxref-replace.el --- Replace exactly the hits  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Advice for `xref-query-replace-in-results', so that it edits every
;; hit that it may, and nothing else.

;;; Code:

(require 'cl-lib)
(require 'subr-x)
(require 'xref)
(require 'rproject-files)
(require 'rproject-roots)
(require 'rxref-host)
(require 'rxref-results)

(defun rxref--outdated-p (function item)
  "Return non-nil if the text that ITEM matched is not at point.
FUNCTION, xref's own test, accepts any summary that stands at the start
of the line, so an edit there could have it replace some other text.  It
takes \"count_all\" for \"count\", and refuses an empty match at the end
of a line."
  (cond ((rxref--item-p item) (not (rxref--item-at-point-p item)))
        ((funcall function item))
        (t (let ((summary (xref-item-summary item)))
             (when-let* ((start (text-property-any 0 (length summary) 'face 'xref-match summary))
                         (text (string-remove-suffix "\r" (substring summary start)))
                         (end (min (point-max) (+ (point) (length text)))))
               (not (equal text (buffer-substring-no-properties (point) end))))))))

(defun rxref--editable (things noun file-of)
  "Return (EDITABLE . REPORT), where EDITABLE are the THINGS to edit.
REPORT counts those in read-only roots, as NOUN, or is nil if there are none.
FILE-OF gives the file of a thing."
  (let ((files (delete-dups (mapcar file-of things)))
        (inodes (make-hash-table :test #'equal))
        (reasons (make-hash-table :test #'equal)))
    ;; The hard links of a file share a buffer, which would be edited twice.
    (dolist (file files)
      (when-let* ((attributes (and (rproject--usable-p file 'unasked) (file-attributes file)))
                  ((> (file-attribute-link-number attributes) 1))
                  ((> (cl-incf (gethash (nthcdr 10 attributes) inodes 0)) 1)))
        (puthash file 'link reasons)))
    (dolist (file (rproject--read-only-files files))
      (puthash file 'read-only reasons))
    (cl-flet ((reason (thing) (gethash (funcall file-of thing) reasons)))
      (let ((left (cl-count 'read-only things :key #'reason)))
        (cons (cl-remove-if #'reason things)
              (and (> left 0) (format "rxref: Left %d of %d %s, which are in read-only roots"
                                      left (length things) noun)))))))

(defun rxref--replace-editable (function items)
  "Return FUNCTION's iterator over those of the xref ITEMS that may be edited.
When it is done it says how many were left."
  (pcase-let* ((`(,editable . ,report) (rxref--editable items "matches" #'rxref--item-file))
               (iterator (funcall function editable)))
    (lambda (action)
      (cond ((not report))
            ((eq action :cleanup) (message "%s" report))
            ((not editable) (user-error "%s" report)))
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
