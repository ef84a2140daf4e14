;;; rxref-buffer.el --- Fill a large xref buffer quickly  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; With thousands of hits, xref spends its time on text properties and
;; their garbage.  This advice inserts the same text with the same items,
;; and leaves faces and mouse bindings until a line is displayed.  It
;; first renders a sample both ways, and stands aside for a version of
;; xref that differs.

;;; Code:

(require 'jit-lock)
(require 'rxref-module)
(require 'rxref-results)

(defconst rxref--many-items 300
  "The number of items up to which xref is quick enough alone.")

(defconst rxref--number-formats
  '(#("%%%dd:" 0 4 (face xref-line-number) 5 6 (face shadow))
    #("%%%dd: " 0 7 (face xref-line-number)))
  "The ways in which xref has numbered lines.  Each takes the width of a number.")

(defvar rxref--layout nil
  "A cons of a definition of `xref--insert-xrefs' and its `rxref--learn-layout'.")

(defvar-local rxref--buffer-layout nil
  "The layout that this buffer was filled in.")

(defun rxref--defer-gc (function &rest arguments)
  "Call FUNCTION with ARGUMENTS, and collect garbage only after it."
  (rxref--with-gc-deferred (apply function arguments)))

;;;; Grouping

(defun rxref--group-items (function items key)
  "Return what FUNCTION, `xref--alistify', would for ITEMS and KEY.
KEY is only asked about the first of our items in a run from one file."
  (if (not (and (nthcdr rxref--many-items items) (rxref--item-p (car items))))
      (funcall function items key)
    (let (runs file)
      (dolist (item items)
        (let ((previous file))
          (setq file (and (rxref--item-p item) (xref-file-location-file (rxref--item-location item))))
          (if (and file (eq file previous))
              (push item (car runs))
            (push (list item) runs))))
      (mapcar (lambda (group) (cons (car group) (mapcan #'nreverse (cdr group))))
              (funcall function (nreverse runs) (lambda (run) (funcall key (car run))))))))

;;;; Inserting

(defun rxref--insert-groups (function groups)
  "Insert GROUPS of items as FUNCTION, `xref--insert-xrefs', would."
  (if-let* (((> (rxref--count-items groups) rxref--many-items))
            ((cl-loop for group in groups
                      always (cl-loop for item in (cdr group) always (rxref--item-p item))))
            ((catch 'advised (not (advice-function-mapc (lambda (&rest _) (throw 'advised nil)) function))))
            (layout (cdr (if (eq (car rxref--layout) function)
                             rxref--layout
                           (setq rxref--layout (cons function (rxref--learn-layout function)))))))
      (progn (rxref--insert-in-layout function groups layout)
             (run-hooks 'xref-after-update-hook))
    (funcall function groups)))

(defun rxref--learn-layout (function)
  "Return a layout in which we insert what FUNCTION does, or nil if there is none.
It is (FORMAT . PROPERTIES): one of `rxref--number-formats', and what
the text of every item has."
  (let ((groups (cl-loop for (file . lines) in '(("a" 9 9 10) ("b" 10 123))
                         collect (cons file (cl-loop for line in lines
                                                     collect (rxref--make-item
                                                              file line 1 1 (make-string line ?x)
                                                              1 t ?x ?x nil)))))
        (xref-truncation-width 100)
        (xref-after-update-hook nil))
    (cl-flet ((render (insert &rest arguments)
                (with-temp-buffer
                  (apply insert arguments)
                  (rxref--finish-decorating)
                  (cl-loop for position from 1 below (point-max)
                           collect (cons (char-after position) (rxref--properties-at position))))))
      (let* ((sample (ignore-errors (render function groups)))
             (properties (cl-loop for (key . value) in (cdr (assq ?9 sample))
                                  unless (memq key '(face xref-item)) nconc (list key value))))
        (cl-loop for format in rxref--number-formats
                 for layout = (cons format properties)
                 when (and sample
                           (equal sample (render #'rxref--insert-in-layout function groups layout)))
                 return layout)))))

(defun rxref--properties-at (position)
  "Return the text properties at POSITION, as an alist in the order of their names."
  (cl-sort (cl-loop for (key value) on (text-properties-at position) by #'cddr
                    when value collect (cons key value))
           #'string< :key #'car))

(defun rxref--insert-in-layout (function groups layout)
  "Insert GROUPS in LAYOUT, which is that of FUNCTION."
  ;; For what it does besides inserting.
  (let ((xref-after-update-hook nil))
    (funcall function nil))
  (setq rxref--buffer-layout layout)
  (jit-lock-register #'rxref--decorate)
  ;; Inserting is slow once a buffer has properties, so they come second.
  (let* ((inhibit-modification-hooks t)
         (edges (rxref--insert-text groups (substring-no-properties (car layout)))))
    (dolist (group groups)
      (add-text-properties (pop edges) (pop edges) '(face xref-file-header xref-group t))
      (dolist (item (cdr group))
        (put-text-property (pop edges) (pop edges) 'xref-item item))))
  (when (boundp 'xref-num-matches-found)
    (set 'xref-num-matches-found (rxref--count-items groups)))
  (rxref--truncate-lines))

(defun rxref--count-items (groups)
  "Return the number of items in GROUPS."
  (cl-loop for group in groups sum (length (cdr group))))

(defsubst rxref--item-line (item)
  "Return the line of our ITEM."
  (xref-file-location-line (rxref--item-location item)))

(defun rxref--insert-text (groups format)
  "Insert the bare text of GROUPS, with line numbers by FORMAT.
Return the start and the end of each heading and item, as one list."
  (let (edges)
    (pcase-dolist (`(,name . ,items) groups)
      (push (point) edges)
      (insert name "\n")
      (push (point) edges)
      (let* ((last (cl-loop for item in items maximize (rxref--item-line item)))
             (format (format format (1+ (floor (log last 10)))))
             (line nil))
        (dolist (item items)
          (if (eq line (rxref--item-line item))
              (push (point) edges)
            (when line (insert "\n"))
            (push (point) edges)
            (insert (format format (setq line (rxref--item-line item)))))
          (insert (substring-no-properties (rxref--item-summary item)))
          (push (point) edges)))
      (insert "\n"))
    (nreverse edges)))

(defun rxref--truncate-lines ()
  "Have xref hide a part of each line that is too long."
  (when xref-truncation-width
    (save-excursion
      (goto-char (point-min))
      (forward-line)
      ;; The last line that starts within the width is the only one that may pass it.
      (while (< (+ (point) xref-truncation-width) (point-max))
        (let ((start (point)))
          (forward-char xref-truncation-width)
          (unless (search-backward "\n" start 'move)
            (rxref--decorate start (line-beginning-position 2))
            (save-excursion (xref--apply-truncation)))
          (skip-chars-forward "^\n")
          (goto-char (min (1+ (point)) (point-max))))))))

;;;; Decorating

(defun rxref--decorate (start end)
  "Give the items in the lines from START to END their faces and mouse bindings."
  (pcase-let ((`(,format . ,properties) rxref--buffer-layout))
    (save-excursion
      (goto-char start)
      (forward-line 0)
      (while (< (point) end)
        (let ((item (get-text-property (point) 'xref-item))
              (next (next-single-property-change (point) 'xref-item nil (point-max))))
          (when (rxref--item-p item)
            (let ((text (max (point) (- next (length (xref-item-summary item))))))
              (when (> text (point))
                (rxref--copy-properties (rxref--number-of-length format (- text (point))) (point)))
              (rxref--copy-properties (xref-item-summary item) text))
            (add-text-properties (point) next properties))
          (goto-char next))))))

(defun rxref--number-of-length (format length)
  "Return a line number in FORMAT, padded to LENGTH characters."
  (let ((rest (1- (length (format (format format 1) 0)))))
    (format (format format (max 1 (- length rest))) 0)))

(defun rxref--copy-properties (string position)
  "Add the properties of STRING to its copy at POSITION."
  (pcase-dolist (`(,start ,end ,properties) (object-intervals string))
    (add-text-properties (+ position start) (+ position end) properties)))

(defun rxref--finish-decorating ()
  "Decorate all of the buffer now, so that its text can be changed."
  (when rxref--buffer-layout
    (with-silent-modifications
      (rxref--decorate (point-min) (point-max)))
    (jit-lock-unregister #'rxref--decorate)
    (setq rxref--buffer-layout nil)))

(provide 'rxref-buffer)
;;; rxref-buffer.el ends here
