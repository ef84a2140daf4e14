;;; rxref-replace.el --- Replace exactly the hits  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Advice for `xref-query-replace-in-results', so that it edits every
;; hit that it may, and nothing else.

;;; Code:

(require 'cl-lib)
(require 'subr-x)
(require 'xref)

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
