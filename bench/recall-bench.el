;;; recall-bench.el --- M-. by name in more languages, beside dumb-jump  -*- lexical-binding: t; -*-

;;; Commentary:

;; Recall is the share of a project's definitions whose line is among the
;; answers for their name.  bench/recall has the projects, and definitions.py
;; there says what counts.  dumb-jump runs a process for each name, so it
;; gets a seeded sample.  The answers per name would show a reader that
;; raises its recall by taking uses for definitions.  Where none of its rules
;; matches, dumb-jump lists every line with the name, so its recall by its
;; rules alone is shown too.  The marks go by its defaults.
;;
;; PROJECTS is a regexp for scripts/recall-samples, and MISSES=1 lists what
;; rxref misses in the tuning projects.

;;; Code:

(require 'rxref-measure)

(declare-function dumb-jump-fetch-results "ext:dumb-jump")
(declare-function dumb-jump-get-language-by-filename "ext:dumb-jump")
(defvar dumb-jump-fallback-search)
(defvar dumb-jump-force-searcher)

(defconst recall-bench-size 100
  "The number of definitions in the sample that dumb-jump gets.")

(defconst recall-bench-target 95
  "The recall that every language should have, in percent.")

(defun recall-bench-rxref (name _file)
  "Return the places that rxref gives for NAME."
  (mapcar (lambda (item)
            (let ((location (xref-item-location item)))
              (format "%s:%d" (string-remove-prefix default-directory (xref-location-group location))
                      (xref-location-line location))))
          (let ((inhibit-message t)) (xref-backend-definitions 'rxref name))))

(defun recall-bench-dumb-jump (name file)
  "Return the places that dumb-jump gives for NAME, in the language of FILE."
  (let ((dumb-jump-force-searcher 'rg)
        (language (dumb-jump-get-language-by-filename file)))
    (mapcar (lambda (result)
              (format "%s:%d" (file-relative-name (plist-get result :path)) (plist-get result :line)))
            (plist-get (dumb-jump-fetch-results "" default-directory language nil name) :results))))

(defun recall-bench-file (place)
  "Return the file of PLACE, which is FILE:LINE."
  (replace-regexp-in-string ":[0-9]+\\'" "" place))

(defun recall-bench-ask (finder definitions)
  "Return the answers of FINDER for DEFINITIONS, which are (KIND NAME . PLACES).
A qualified name that has none is asked for by its last part."
  (let ((known (make-hash-table :test #'equal)))
    (cl-loop for (_ name place) in definitions
             for file = (recall-bench-file place)
             for last = (and (string-match "\\(?:\\.\\|::\\)\\([A-Z][[:alnum:]_]*\\)\\'" name)
                             (match-string 1 name))
             collect (or (gethash name known)
                         (puthash name (delete-dups (or (funcall finder name file)
                                                        (and last (funcall finder last file))))
                                  known)))))

(defun recall-bench-misses (definitions answers)
  "Return the DEFINITIONS that their ANSWERS lack."
  (cl-loop for definition in definitions for places in answers
           unless (cl-intersection (cddr definition) places :test #'equal) collect definition))

(defun recall-bench-score (definitions answers)
  "Return the recall of ANSWERS on DEFINITIONS, in percent."
  (- 100 (/ (length (recall-bench-misses definitions answers)) 0.01 (length definitions))))

(defun recall-bench-print (misses)
  "Print MISSES, with their lines."
  (pcase-dolist (`(,kind ,name ,place) (cl-sort misses #'string-version-lessp :key #'caddr))
    (with-temp-buffer
      (insert-file-contents (recall-bench-file place))
      (forward-line (1- (string-to-number (car (last (split-string place ":"))))))
      (princ (format "%s: %s %s\n    %s\n" place kind name
                     (string-trim (buffer-substring (point) (line-end-position))))))))

(defun recall-bench-row (name definitions print-misses)
  "Print the row NAME for DEFINITIONS, after rxref's misses if PRINT-MISSES."
  (let* ((sample (seq-take definitions recall-bench-size))
         (ours (recall-bench-ask #'recall-bench-rxref definitions))
         (theirs (recall-bench-ask #'recall-bench-dumb-jump sample))
         (by-rules (let ((dumb-jump-fallback-search nil))
                     (recall-bench-ask #'recall-bench-dumb-jump sample)))
         (recall (recall-bench-score definitions ours))
         (sampled (recall-bench-score sample ours))
         (peer (recall-bench-score sample theirs))
         (mean (lambda (answers)
                 (/ (length (apply #'append (seq-take answers (length sample))))
                    (float (length sample))))))
    (when print-misses
      (princ (format "Misses in %s\n" default-directory))
      (recall-bench-print (recall-bench-misses definitions ours)))
    (rxref-measure-note
     name (concat "%5.1f%% of %4d %-6s  sample %3.0f%% (%4.1f a name)"
                  "  dumb-jump %3.0f%% (%4.1f), by its rules %3.0f%%%s")
     recall (length definitions) (if (equal (caar definitions) "label") "labels" "tags")
     sampled (funcall mean ours) peer (funcall mean theirs) (recall-bench-score sample by-rules)
     (cond ((or (< recall recall-bench-target) (< sampled peer)) "  SHORT")
           ((= sampled peer) "  LEVEL")
           (t "")))))

(defun recall-bench ()
  "Print the rows for recall."
  (let ((load-path (append load-path (last (process-lines (expand-file-name "scripts/lisp-packages"))))))
    (require 'dumb-jump))
  (dolist (line (with-temp-buffer
                  (cl-assert (eql 0 (call-process (expand-file-name "scripts/recall-samples") nil
                                                  '(t nil) nil (or (getenv "PROJECTS") "")))
                             nil "scripts/recall-samples failed; run it to see why")
                  (split-string (buffer-string) "\n" t)))
    (pcase-let ((`(,language ,role ,name ,tree ,sample) (split-string line "\t")))
      (with-temp-buffer
        (setq default-directory (file-name-as-directory (file-truename tree)))
        (recall-bench-row (format "%-10s%-9s%s" language role name)
                          (mapcar (lambda (row) (split-string row "\t"))
                                  (with-temp-buffer
                                    (insert-file-contents sample)
                                    (split-string (buffer-string) "\n" t)))
                          (and (equal role "tuning") (equal (getenv "MISSES") "1")))))))

(provide 'recall-bench)
;;; recall-bench.el ends here
