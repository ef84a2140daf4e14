;;; rproject-pasted.el --- File names as other programs write them  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What is pasted at a prompt may have a line and column, words around
;; it, and a path that starts elsewhere.  A reading of it is a list
;; (NAME LINE COLUMN), where the numbers count from 1, or are nil.  The
;; module finds the readings, and the files decide among them here.

;;; Code:

(require 'rproject-offer)
(require 'subr-x)

(declare-function rxref--pasted-place "ext:rxref-native")
(declare-function rxref--pasted-readings "ext:rxref-native")

(defvar rproject--may-ask-host nil
  "Non-nil once the prompt is over.  Until then, no remote file is looked at.")

(defun rproject--readings (offer text)
  "Return the readings of TEXT for OFFER, likeliest first, but for TEXT itself."
  (let ((root (rproject--offer-root offer)))
    (rxref--pasted-readings
     text (list :host (rproject--offer-host offer) :root root :here (rproject--offer-here offer)
                :absolute (apply-partially #'rproject--absolute-names root)))))

(defun rproject--absolute-names (root name)
  "Return what the local NAME may be called from ROOT, or nil if it is relative."
  (let ((file-name-handler-alist nil))
    (and (file-name-absolute-p name)
         (list (string-remove-prefix root (expand-file-name name root))
               (string-remove-prefix (file-truename root) (or (ignore-errors (file-truename name)) name))))))

(defun rproject--file-p (offer name predicate)
  "Return non-nil if NAME, from the root of OFFER, is known to pass PREDICATE."
  (let ((host (rproject--offer-host offer))
        (file (let ((file-name-handler-alist nil))
                (expand-file-name name (rproject--offer-root offer)))))
    (if (equal host "")
        (let ((file-name-handler-alist nil))
          (funcall predicate file))
      (and rproject--may-ask-host (string-prefix-p host file) (funcall predicate file)))))

(defun rproject--resolve (offer text)
  "Return the reading of TEXT that names one file beyond doubt, or nil.
It has the name as OFFER spells it, if the file is one of those."
  (let ((readings (cons (list text nil nil) (rproject--readings offer text))))
    (cl-loop for find in (list (lambda (name _line)
                                 (let ((same (rproject--named offer name)))
                                   (car (or (member name same) same))))
                               (lambda (name line)
                                 (and line (rproject--file-p offer name #'file-regular-p) name))
                               ;; With a line, it is not the name of a file to be made.
                               (lambda (name line)
                                 (pcase (and line (rproject--named offer name t))
                                   (`(,only) only))))
             thereis (cl-loop for (name . place) in readings
                              for found = (funcall find name (car place))
                              when found return (cons found place)))))

(defun rproject--accepted (offer text)
  "Return the reading by which TEXT, entered as it is, names a file of OFFER.
Return nil if TEXT is the name of another file, or of one to be made."
  (let ((reading (and (not (rproject--file-p offer text #'file-exists-p))
                      (rproject--resolve offer text))))
    ;; A directory of the project may be called as a diff's are.
    (unless (and reading
                 (not (cadr reading))
                 (equal (car reading) (substring text (min 2 (length text))))
                 (rproject--file-p offer text (lambda (file) (file-directory-p (file-name-directory file)))))
      reading)))

(defun rproject--spells-p (offer text)
  "Return non-nil if TEXT is another spelling of the name of a file of OFFER."
  (and (rproject--file-p offer text #'file-regular-p)
       (rproject--resolve offer text)))

(defun rproject--place-for (offer text name)
  "Return the (LINE COLUMN) that TEXT gives, when NAME was chosen for it in OFFER."
  (when-let* ((first (rxref--pasted-place text (rproject--offer-host offer))))
    (let ((reading (rproject--resolve offer text)))
      (cond ((equal (car reading) name) (cdr reading))
            ;; What looks like a place may be a part of the name.
            ((not (string-search (car first) name)) (cdr first))))))

(defun rproject--go-to (line column)
  "Move to LINE and to its character COLUMN, or as near as there is."
  (when line
    (let ((position (save-excursion
                      (save-restriction
                        (widen)
                        (goto-char (point-min))
                        (forward-line (1- line))
                        (min (+ (point) (max 0 (1- (or column 1)))) (line-end-position))))))
      (unless (<= (point-min) position (point-max))
        (widen))
      (unless (or (bobp) (region-active-p))
        (push-mark nil t))
      (goto-char position))))

(provide 'rproject-pasted)
;;; rproject-pasted.el ends here
