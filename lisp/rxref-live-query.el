;;; rxref-live-query.el --- What is typed at a live search  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Terms, and after " -- " some of ripgrep's flags, as a plist for the
;; module.  Input that is only half typed is no error.

;;; Code:

(require 'cl-lib)
(require 'subr-x)

(defconst rxref-live--flags
  '(("-t" "--type" :types list) ("-T" "--type-not" :other-types list) ("-g" "--glob" :globs list)
    ("-w" "--word-regexp" :words t) ("-F" "--fixed-strings" :literal t)
    ("-i" "--ignore-case" :fold t) ("-s" "--case-sensitive" :fold nil))
  "The flags, as (SHORT LONG KEY VALUE).  With the VALUE `list', one takes values.")

(defun rxref-live--query (input &optional symbols)
  "Return the plist for INPUT.
It asks for lines, or for SYMBOLS if that is non-nil."
  (let* ((case-fold-search nil)
         (split (string-match " --\\(?: \\|\\'\\)" input))
         (flags (and split (substring input (match-end 0))))
         (text (substring-no-properties input 0 split))
         (query (and flags (rxref-live--read-flags flags)))
         (literal (plist-get query :literal))
         (terms (cond (symbols (split-string text " " t))
                      (literal (mapcar #'regexp-quote (split-string text " " t)))
                      (t (delete "" (mapcar #'rxref-live--valid-part (rxref-live--split text)))))))
    ;; A flag about case comes first, and so wins.
    `(,@query :terms ,terms :symbols ,symbols
              :fold ,(cl-every (lambda (term) (isearch-no-upper-case-p term (not symbols))) terms))))

(defun rxref-live--split (text)
  "Return the regexps in TEXT.
A space in brackets or after a backslash splits none."
  (rxref-live--matches
   (rx (+ (or (seq "\\" nonl)
              (seq "[" (? "^") (? "]") (* (or (seq "[:" (+ alpha) ":]") (not "]"))) "]")
              (not " "))))
   text))

(defun rxref-live--matches (regexp text)
  "Return the successive matches of REGEXP in TEXT."
  (cl-loop for start = 0 then (match-end 0)
           while (string-match regexp text start)
           collect (match-string-no-properties 0 text)))

(defun rxref-live--valid-part (regexp)
  "Return the longest start of REGEXP that is a regexp, once its groups are closed."
  (cl-loop for end downfrom (length regexp)
           for part = (substring regexp 0 end)
           ;; An alternative that is yet to be typed would match every line.
           thereis (and (not (string-match-p (rx (or bos (not "\\")) (* "\\\\") "\\|" eos) part))
                        (rxref-live--close-groups part))))

(defun rxref-live--close-groups (regexp)
  "Return REGEXP with its open groups closed, or nil if it has another fault."
  (condition-case error
      (progn (ignore (string-match-p regexp "")) regexp)
    (invalid-regexp (and (string-prefix-p "Unmatched (" (cadr error))
                         (rxref-live--close-groups (concat regexp "\\)"))))))

(defun rxref-live--read-flags (text)
  "Return the plist for the flags in TEXT."
  (let ((words (mapcar (lambda (word) (replace-regexp-in-string "['\"]" "" word))
                       (rxref-live--matches "\\(?:'[^']*'\\|\"[^\"]*\"\\|[^ ]\\)+" text)))
        query)
    (while words
      (pcase-let* ((`(,name . ,rest) (rxref-live--split-flag (pop words)))
                   (`(,_ ,long ,key ,value)
                    (cl-find name rxref-live--flags :test #'member)))
        (cond ((member name '("" "-" "--")))
              ((not key)
               (user-error "rxref: The flag %s is none of %s"
                           name (mapconcat #'car rxref-live--flags " ")))
              ((eq value 'list)
               (when-let* ((argument (or rest (pop words)))
                           ((not (equal argument ""))))
                 (setq query (plist-put query key `(,@(plist-get query key) ,argument)))))
              (t (setq query (plist-put query key value))
                 (when (and rest (not (equal name long)))
                   (push (concat "-" rest) words))))))
    query))

(defun rxref-live--split-flag (word)
  "Return a cons of the flag at the start of WORD, and any more that it has."
  (if (string-match "\\`\\(?:\\(--[^=]*\\)=?\\|\\(?1:-.\\)=?\\)\\(.+\\)?" word)
      (cons (match-string 1 word) (match-string 2 word))
    (list word)))

(provide 'rxref-live-query)
;;; rxref-live-query.el ends here
