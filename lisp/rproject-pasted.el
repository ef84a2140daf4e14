;;; rproject-pasted.el --- File names as other programs write them  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What is pasted at a prompt may have a line and column, words around
;; it, and a path that starts elsewhere.  A reading of it is a list
;; (NAME LINE COLUMN), where the numbers count from 1, or are nil.

;;; Code:

(require 'rproject-offer)
(require 'subr-x)

(declare-function url-unhex-string "url-util")

(defconst rproject--place-regexp
  (rx-let ((line (group-n 1 (repeat 1 9 digit)))
           (column (group-n 2 (repeat 1 9 digit))))
    (rx (or (seq ":" line (? (any ":.") column))                 ; GNU, and most others
            (seq (? " ") "(" line (? (any ",:") (? " ") column) (* (any digit ",-")) ")") ; MSVC
            (seq ":[" line "," column "]")                       ; Maven
            (seq "#L" line (? "C" column))                       ; a forge's link
            (seq (? (any "\"'")) (or ", " ": " ":" " on " " ") "line " line ; Python, Perl, PHP
                 (? (or (seq ", col" (? "umn") " " column)
                        (seq ", character" (? "s") " " (group-n 3 (repeat 1 9 digit))))))
            (seq ":" eos))))
  "What follows a file's name to give a place in it.
Group 1 is the line, 2 the column, and 3 a column that counts from 0.")

(defconst rproject--max-readings 8
  "At how many places, and how many words, a pasted text is cut to find its name.")

(defun rproject--places (text)
  "Return the readings of TEXT in which a place follows the name."
  (cl-loop with case-fold-search = nil
           repeat rproject--max-readings
           for start = (string-match rproject--place-regexp text (min (1+ (or start 0)) (length text)))
           while start
           for (line column offset) = (cl-loop for group from 1 to 3
                                               for digits = (match-string group text)
                                               collect (and digits (string-to-number digits)))
           collect (list (substring text 0 start) line (if offset (1+ offset) column))))

(defun rproject--last-words (text)
  "Return TEXT, and then ever fewer of its last words."
  (cons text
        (last (cl-loop for start = (and (string-match "[ \t(\"'`]+" text start) (match-end 0))
                       while (and start (< start (length text)))
                       collect (substring text start))
              rproject--max-readings)))

(defun rproject--paths (offer name)
  "Return what NAME may be called among the names of OFFER, likeliest first."
  (let* ((file-name-handler-alist nil)
         (root (rproject--offer-root offer))
         (name (string-replace "\\" "/" name))
         (from (lambda (dir) (string-remove-prefix root (expand-file-name name (expand-file-name dir root))))))
    (when (string-prefix-p "file://" name)
      (require 'url-util)
      (setq name (decode-coding-string (url-unhex-string (substring name (length "file://"))) 'utf-8)))
    (cond
     ((file-name-absolute-p name)
      (list (funcall from root)
            (string-remove-prefix (file-truename root) (or (ignore-errors (file-truename name)) name))))
     ((string-prefix-p "./" name)
      (list (funcall from root) (funcall from (rproject--offer-here offer))))
     ;; The compiler may have run in any directory.
     ((string-match "\\`\\(?:\\.\\./\\)+" name)
      (let ((rest (substring name (match-end 0))))
        (list (funcall from (rproject--offer-here offer)) (funcall from root) rest)))
     ;; With diff.mnemonicPrefix, Git has more letters than a and b.
     ((string-match-p "\\`[abciow]/." name) (list name (substring name 2)))
     ((string-search "./" name) (list name (funcall from root)))
     (t (list name)))))

(defun rproject--readings (offer text)
  "Return the readings of TEXT for OFFER, likeliest first, but for TEXT itself."
  (let ((bare (string-trim text "[ \t\n\"'`]*\\(?:\\(?:---\\|\\+\\+\\+\\) \\)?" "[ \t\n\"'`]+")))
    (unless (string-search "\0" text)
      (cl-loop for (name . place) in (cons (list bare nil nil) (rproject--places bare))
               nconc (cl-loop for words in (if (car place) (rproject--last-words name) (list name))
                              nconc (cl-loop for path in (rproject--paths offer words)
                                             unless (equal path text)
                                             collect (cons path place)))
               into readings
               finally return (delete-dups readings)))))

(defun rproject--resolve (offer text)
  "Return the reading of TEXT that names one file beyond doubt, or nil.
It has the name as OFFER spells it, if the file is one of those."
  (let ((readings (cons (list text nil nil) (rproject--readings offer text)))
        (file-name-handler-alist nil))
    (cl-loop for find in (list (lambda (name _line)
                                 (let ((same (rproject--named offer name)))
                                   (car (or (member name same) same))))
                               (lambda (name line)
                                 (and line (file-regular-p (expand-file-name
                                                            name (rproject--offer-root offer)))
                                      name))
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
  (let* ((file-name-handler-alist nil)
         (file (expand-file-name text (rproject--offer-root offer)))
         (reading (and (not (file-exists-p file)) (rproject--resolve offer text))))
    ;; A directory of the project may be called as a diff's are.
    (unless (and reading
                 (not (cadr reading))
                 (equal (car reading) (substring text (min 2 (length text))))
                 (file-directory-p (file-name-directory file)))
      reading)))

(defun rproject--spells-p (offer text)
  "Return non-nil if TEXT is another spelling of the name of a file of OFFER."
  (and (let ((file-name-handler-alist nil))
         (file-regular-p (expand-file-name text (rproject--offer-root offer))))
       (rproject--resolve offer text)))

(defun rproject--place-for (offer text name)
  "Return the (LINE COLUMN) that TEXT gives, when NAME was chosen for it in OFFER."
  (when-let* ((places (rproject--places text)))
    (let ((reading (rproject--resolve offer text)))
      (cond ((equal (car reading) name) (cdr reading))
            ;; What looks like a place may be a part of the name.
            ((not (string-search (substring text (length (caar places))) name)) (cdar places))))))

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
