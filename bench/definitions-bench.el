;;; definitions-bench.el --- M-., apropos and completion, beside peers  -*- lexical-binding: t; -*-

;;; Commentary:

;; Names are a seeded sample of what Universal Ctags finds, as many of
;; each kind.  Recall is the share of those that are found at the same
;; line.  Precision is the share of the answers in that language that
;; Ctags has too, so whatever Ctags misses counts against it.

;;; Code:

(require 'rxref-identifiers)
(require 'rxref-measure)
(require 'rxref-xref)

(defconst definitions-bench-trees
  '(("C" "\\.[ch]\\'" "function" "struct" "macro")
    ("Rust" "\\.rs\\'" "function" "method" "struct" "macro")
    ("Python" "\\.py\\'" "function" "member" "class")
    ("TypeScript" "\\.ts\\'" "function" "method" "class" "interface"))
  "Each language, a regexp for its files, and the kinds of tag to sample.")

(defconst definitions-bench-size 200
  "The number of tags of each kind in a sample.")

;;;; Samples

(defun definitions-bench-awk (program &rest arguments)
  "Return the output of the awk PROGRAM on ARGUMENTS, as (NAME FILE LINE KIND)."
  (mapcar (lambda (line) (split-string line "\t"))
          (apply #'process-lines "awk" "-F\t" program arguments)))

(defun definitions-bench-sample (tags kind)
  "Return a sample of the tags of KIND in the file TAGS."
  ;; Reservoir sampling, by a generator that is the same in every awk.
  (definitions-bench-awk
   "BEGIN { seed = 1 }
    $4 == kind { seed = seed * 16807 % 2147483647
                 slot = seen < size ? seen + 0 : seed % (seen + 1); seen++
                 if (slot < size) kept[slot] = $0 }
    END { for (slot = 0; slot in kept; slot++) print kept[slot] }"
   (concat "kind=" kind) (format "size=%d" definitions-bench-size) tags))

(defun definitions-bench-known (tags names)
  "Return a hash table of (NAME FILE LINE) for all tags of NAMES in the file TAGS."
  (let ((known (make-hash-table :test #'equal)))
    (dolist (tag (definitions-bench-awk
                  "NR == 1 { split(names, list, \",\"); for (i in list) wanted[list[i]] }
                   $1 in wanted"
                  (concat "names=" (mapconcat #'identity names ",")) tags))
      (puthash (butlast tag) t known))
    known))

;;;; Rows

(defun definitions-bench-accuracy (language files tags sample)
  "Print how the definitions in LANGUAGE's FILES agree with TAGS on SAMPLE."
  (let* ((names (delete-dups (mapcar #'car sample)))
         (known (definitions-bench-known tags names))
         (found (cl-loop
                 for name in names
                 nconc (cl-loop for item in (xref-backend-definitions 'rxref name)
                                for location = (xref-item-location item)
                                for file = (file-relative-name (xref-location-group location))
                                when (string-match-p files file)
                                collect (list name file
                                              (number-to-string (xref-location-line location))))))
         (recall (/ (cl-count-if (lambda (tag) (member (butlast tag) found)) sample)
                    0.01 (length sample))))
    (rxref-measure-note (format "%s, %d tags of Universal Ctags" language (length sample))
                        "recall %5.1f%%  precision %5.1f%%%s" recall
                        (/ (cl-count-if (lambda (place) (gethash place known)) found)
                           0.01 (length found))
                        (cond ((not (equal language "C")) "")
                              ((< recall 97) "  target 97%  SHORT")
                              (t "  target 97%")))))

(defun definitions-bench-spread (name times rg &optional median-target high-target)
  "Print the rows NAME for the median and the 95th percentile of TIMES, beside RG.
MEDIAN-TARGET and HIGH-TARGET are their targets."
  (rxref-measure-row (concat name ", median")
                     (rxref-measure-percentile 0.5 times) "rg" rg median-target)
  (rxref-measure-row (concat name ", 95th percentile")
                     (rxref-measure-percentile 0.95 times) "rg" rg high-target))

(defun definitions-bench-times (function arguments)
  "Return the seconds that FUNCTION takes for each of ARGUMENTS."
  (mapcar (lambda (argument) (rxref-measure-once (funcall function argument))) arguments))

(defun definitions-bench-lookup (sample rg)
  "Print the times to look up the tags in SAMPLE and names at point, beside RG."
  (let ((times (definitions-bench-times (lambda (tag) (xref-backend-definitions 'rxref (car tag)))
                                        sample)))
    (definitions-bench-spread "M-. by name" times rg 100 15)
    (dolist (kind (cddr (assoc "C" definitions-bench-trees)))
      (definitions-bench-spread (concat "  of a " kind)
                                (cl-loop for tag in sample for time in times
                                         when (equal (nth 3 tag) kind) collect time)
                                rg)))
  (with-current-buffer (find-file-noselect "fs/namei.c")
    (let ((calls (cl-loop while (re-search-forward "^\t.*?\\_<\\([a-z]+_[a-z_]+\\)(" nil t)
                          collect (match-beginning 1))))
      (definitions-bench-spread
       "M-. at the calls in fs/namei.c"
       (definitions-bench-times
        (lambda (position)
          (goto-char position)
          (xref-backend-definitions 'rxref (xref-backend-identifier-at-point 'rxref)))
        (cl-loop for (call) on calls by (lambda (rest) (nthcdr 10 rest)) collect call))
       rg 100 15))))

(defconst definitions-bench-keywords
  (regexp-opt '("break" "case" "char" "const" "continue" "do" "else" "enum" "for" "goto" "if" "int"
                "long" "return" "short" "sizeof" "static" "struct" "switch" "typeof" "union"
                "unsigned" "void" "volatile" "while")
              'symbols)
  "A regexp for the words of C that name nothing.")

(defun definitions-bench-at-uses (sample function)
  "Call FUNCTION at one name in each function of SAMPLE.
It gets the identifier: the first to the twentieth of a body, in turn.
Return the results that are not nil."
  (cl-loop for (_ file line kind) in sample for turn from 0
           when (equal kind "function")
           nconc (with-current-buffer (find-file-noselect file t)
                   (goto-char (point-min))
                   (forward-line (1- (string-to-number line)))
                   (search-forward "{" nil t)
                   (let ((end (save-excursion (re-search-forward "}$" nil 'move) (point)))
                         names)
                     (while (re-search-forward "\\_<[A-Za-z_][A-Za-z0-9_]*" end t)
                       (let ((start (match-beginning 0)))
                         (unless (or (string-match-p definitions-bench-keywords (match-string 0))
                                     (nth 8 (syntax-ppss)))
                           (push start names))))
                     (when names
                       (goto-char (nth (% (% turn 20) (length names)) (reverse names))))
                     ;; The garbage of visiting the file is not the command's.
                     (garbage-collect)
                     (prog1 (when-let* ((name (and names (xref-backend-identifier-at-point 'rxref)))
                                        (result (funcall function name)))
                              (list result))
                       (kill-buffer))))))

(defun definitions-bench-resolve (sample rg)
  "Print the times to resolve names in the functions of SAMPLE, beside RG."
  (definitions-bench-spread
   "M-. at uses"
   (definitions-bench-at-uses
    sample (lambda (name) (rxref-measure-once (xref-backend-definitions 'rxref name))))
   rg 100 15)
  (let ((rows (definitions-bench-at-uses
               sample
               (lambda (name)
                 (let ((hits (let ((rxref-max-results 1000))
                               (length (ignore-errors (xref-backend-references 'rxref name)))))
                       (rxref-narrow-references t))
                   (and (<= 1 hits 1000)
                        (cons hits (rxref-measure-once (xref-find-references name)))))))))
    (definitions-bench-spread "narrowed M-?, up to 1,000 hits" (mapcar #'cdr rows) rg 5 5)
    (definitions-bench-spread "  of those, over 100 hits"
                              (cl-loop for (hits . time) in rows when (> hits 100) collect time)
                              rg 5)))

(defun definitions-bench-megabytes (dir)
  "Return the size of the files in DIR."
  (/ (cl-loop for file in (directory-files-recursively dir "")
              sum (file-attribute-size (file-attributes file)))
     1048576.0))

(defun definitions-bench-collect (memory)
  "Print the costs of collecting all definitions.  Emacs took MEMORY without rxref."
  (let* ((ours (rxref-measure-once (xref-backend-apropos 'rxref "vfs_read")))
         (dir (make-temp-file "rxref-gtags" t))
         (gtags (rxref-measure-once
                  (cl-assert (eql 0 (call-process "gtags" nil nil nil "-q" dir)))))
         (limit (/ (definitions-bench-megabytes dir) 5)))
    (delete-directory dir t)
    (rxref-measure-row "collecting all definitions" ours "gtags" gtags)
    (rxref-measure-note "cache with all definitions" "%8.0f MB  target %.0f MB, a fifth of gtags's"
                        (definitions-bench-megabytes rxref-cache-directory) limit)
    (rxref-measure-note "memory with all definitions and facts" "%8.0f MB  target 500 MB"
                        (- (rxref-measure-memory) memory))))

(defun definitions-bench-names (names rg)
  "Print the times of apropos and completion for NAMES, beside RG."
  (definitions-bench-spread
   "apropos" (definitions-bench-times (lambda (name) (xref-backend-apropos 'rxref name)) names)
   rg 10)
  (let ((table (xref-backend-identifier-completion-table 'rxref))
        (keys (cl-loop for name in names for length from 0
                       collect (substring name 0 (min (length name) (% length 12))))))
    (dolist (styles (list completion-styles '(flex)))
      (let ((completion-styles styles))
        (definitions-bench-spread
         (format "a key of completion, %s" (car styles))
         (definitions-bench-times
          (lambda (key) (completion-all-completions key table nil (length key))) keys)
         rg 10)))))

(defun definitions-bench-references ()
  "Return the mean seconds of a search for references."
  (rxref-measure-mean 20 (xref-backend-references 'rxref "vfs_read")))

(defun definitions-bench-meanwhile (rg)
  "Print the times of M-? while the background collects definitions, beside RG."
  (rproject--forget-all)
  (let ((rxref-cache-directory nil))
    (rxref-wait-for-index)
    (let ((idle (definitions-bench-references))
          (table (xref-backend-identifier-completion-table 'rxref))
          (non-essential t))
      (rxref-measure-row "M-?'s prompt asks for all names, none collected"
                         (rxref-measure-once (all-completions "" table)) "rg" rg)
      (rxref-measure-row "M-? while definitions are collected"
                         (definitions-bench-references) "before" idle)))
  (rxref--stop-collecting)
  (rproject--forget-all))

(defun definitions-bench-linux (sample)
  "Print the times for the Linux tree, of which SAMPLE has tags."
  (let ((rg (rxref-measure-rg "-nw" "vfs_read"))
        (memory (rxref-measure-memory)))
    (rxref-wait-for-index)
    (definitions-bench-lookup sample rg)
    (definitions-bench-resolve sample rg)
    (definitions-bench-collect memory)
    (definitions-bench-names
     (cl-loop for (tag) on sample by (lambda (rest) (nthcdr 10 rest)) collect (car tag)) rg)
    (definitions-bench-meanwhile rg)))

(defun definitions-bench ()
  "Print the rows for definitions."
  (cl-assert (eql 0 (call-process (expand-file-name "scripts/need") nil nil nil "gtags" "global")))
  (let ((script (expand-file-name "scripts/definitions-tree"))
        (rxref-cache-directory (make-temp-file "rxref-cache" t))
        (enable-local-variables nil))
    (unwind-protect
        (pcase-dolist (`(,language ,files . ,kinds) definitions-bench-trees)
          (pcase-let* ((`(,tree ,tags) (last (process-lines script language) 2))
                       (sample (cl-mapcan (lambda (kind) (definitions-bench-sample tags kind))
                                          kinds)))
            (with-temp-buffer
              (setq default-directory (file-name-as-directory tree))
              (when (equal language "C")
                (c-mode)
                (definitions-bench-linux sample))
              (rxref-wait-for-index)
              (definitions-bench-accuracy language files tags sample))))
      (rproject--forget-all)
      (delete-directory rxref-cache-directory t))))

(provide 'definitions-bench)
;;; definitions-bench.el ends here
