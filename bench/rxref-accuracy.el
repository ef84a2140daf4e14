;;; rxref-accuracy.el --- How often rxref agrees with compilers  -*- lexical-binding: t; -*-

;;; Commentary:

;; `make bench-accuracy' asks for definitions and references at sampled uses
;; in real projects.  bench/accuracy has the projects, and the judges that say
;; what is right; rows.py there describes a sample.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rxref)
(require 'xref)

(defvar rxref-narrow-references)

(cl-defstruct (rxref-accuracy-site (:constructor rxref-accuracy-site--make) (:copier nil))
  "A line of a sample.  Each of PLACES is (FILE . LINE)."
  verdict file line column name form places)

(defconst rxref-accuracy-measures
  '((only 90 "one answer, and the right one, locals apart")
    (first 97 "the right one comes first, all sites")
    (stray -2 "a jump into the project for an outside name")
    (same 85 "narrowed M-?: lines that are the same symbol")
    (code 85 "the same, without the lines that have the name only in a comment or string")
    (kept 99 "narrowed M-?: true uses kept"))
  "Each measure, with its target in percent and its meaning.
A negative target is an upper bound.")

(defvar rxref-accuracy--root nil
  "The directory of the project that is being scored.")

(defvar rxref-accuracy--counts nil
  "An alist from each measure to (COUNT . TOTAL), in the current project.")

(defvar rxref-accuracy--code nil
  "A hash table from files of the current project to their lines of code.")

(defvar rxref-accuracy--misses nil
  "A regexp for the measures whose misses are printed, or nil.")

;;;; Samples

(defun rxref-accuracy--fields (text)
  "Return the lines of TEXT, each split at its tabs."
  (mapcar (lambda (line) (split-string line "\t")) (split-string text "\n" t)))

(defun rxref-accuracy--read (sample)
  "Return the sites in the file SAMPLE."
  (with-temp-buffer
    (let ((coding-system-for-read 'utf-8)) (insert-file-contents sample))
    (cl-loop for (verdict file line column name form places)
             in (rxref-accuracy--fields (buffer-string))
             collect (rxref-accuracy-site--make
                      :verdict (intern verdict) :file file :line (string-to-number line)
                      :column (string-to-number column) :name name :form form
                      :places (cl-loop for place in (split-string places)
                                       when (string-match ":\\([0-9]+\\)\\'" place)
                                       collect (cons (substring place 0 (match-beginning 0))
                                                     (string-to-number (match-string 1 place))))))))

(defun rxref-accuracy--visit (file)
  "Make the current buffer, which is empty, visit FILE.
The mode is not measured, so it comes before the text and runs no hooks."
  (setq buffer-file-name file
        buffer-file-truename (abbreviate-file-name file)
        default-directory (file-name-directory file))
  (let ((inhibit-message t)
        (inhibit-modification-hooks t))
    (delay-mode-hooks (set-auto-mode))
    (insert-file-contents file t)))

;;;; Comments and strings

;; They are not told apart by rxref, which is being judged, nor by a major
;; mode, since Emacs has none for some of the languages.

(defun rxref-accuracy--prose (file)
  "Return a regexp for a comment or string in FILE.
What a string interpolates is a part of it."
  (let* ((quoted (lambda (quote &optional stop)
                   (format "%s\\(?:[^%s%s\\]\\|\\\\[^z-a]\\)*%s" quote quote (or stop "") quote)))
         (comments '("//.*" "/\\*[^z-a]*?\\*/"))
         (double (funcall quoted "\"" "\n"))
         (single (funcall quoted "'" "\n")))
    (string-join
     (pcase (file-name-extension file)
       ((or "py" "pyi") (list "#.*" "\"\"\"[^z-a]*?\"\"\"" "'''[^z-a]*?'''" double single))
       ("rs" `(,@comments "r#\"[^z-a]*?\"#" ,(funcall quoted "\"") "'\\\\?.'"))
       (_ `(,@comments "`[^`]*`" ,double ,single)))
     "\\|")))

(defun rxref-accuracy--code-lines (file)
  "Return a vector of the lines of FILE, without comments and strings."
  (with-temp-buffer
    (insert-file-contents (expand-file-name file rxref-accuracy--root))
    (let ((prose (rxref-accuracy--prose file)))
      (while (re-search-forward prose nil t)
        (replace-match (concat " " (make-string (cl-count ?\n (match-string 0)) ?\n)))))
    (vconcat (split-string (buffer-string) "\n"))))

(defun rxref-accuracy--code-p (place name)
  "Return non-nil if PLACE has NAME outside comments and strings."
  (pcase-let ((`(,file . ,line) place)
              (case-fold-search nil))
    (unless (gethash file rxref-accuracy--code)
      (puthash file (rxref-accuracy--code-lines file) rxref-accuracy--code))
    (string-match-p (format "\\(?:\\`\\|[^[:alnum:]_]\\)%s\\(?:\\'\\|[^[:alnum:]_]\\)" (regexp-quote name))
                    (aref (gethash file rxref-accuracy--code) (1- line)))))

;;;; Answers

(defun rxref-accuracy--ask (method)
  "Return the distinct places that the xref METHOD gives for the name at point.
A file has an absolute name unless it is the project's own."
  (when-let* ((identifier (xref-backend-identifier-at-point 'rxref)))
    (delete-dups
     (cl-loop for item in (condition-case nil
                              (let ((inhibit-message t)) (funcall method 'rxref identifier))
                            ;; This is how an outside name is explained.
                            (user-error nil))
              for location = (xref-item-location item)
              for file = (xref-location-group location)
              collect (cons (if (string-search "/.venv/" file)
                                file
                              (string-remove-prefix rxref-accuracy--root file))
                            (xref-location-line location))))))

(defun rxref-accuracy--own-p (place)
  "Return non-nil if PLACE is in the project."
  (not (or (file-name-absolute-p (car place)) (string-prefix-p "jar:" (car place)))))

(defun rxref-accuracy--right-p (answer site)
  "Return non-nil if the place ANSWER is a definition of SITE."
  (cl-loop for (file . line) in (rxref-accuracy-site-places site)
           thereis (if (= line 0)
                       (and (string-match-p (wildcard-to-regexp file) (car answer))
                            (equal (file-name-directory file) (file-name-directory (car answer))))
                     (equal (cons file line) answer))))

(defun rxref-accuracy--describe (places)
  "Return the first few of PLACES as a string."
  (concat (mapconcat (lambda (place) (format "%s:%s" (car place) (cdr place)))
                     (seq-take places 5) " ")
          (cond ((not places) "nothing")
                ((nthcdr 5 places) (format " and %d more" (- (length places) 5))))))

(defun rxref-accuracy--count (measure count total)
  "Add COUNT of TOTAL to MEASURE."
  (pcase-let ((`(,old-count . ,old-total) (alist-get measure rxref-accuracy--counts '(0 . 0))))
    (setf (alist-get measure rxref-accuracy--counts)
          (cons (+ old-count count) (+ old-total total)))))

(defun rxref-accuracy--miss (measure site &rest details)
  "Print that SITE, which is at point, fails MEASURE, if that is wanted.
DETAILS alternate labels and lists of places."
  (when (and rxref-accuracy--misses (string-match-p rxref-accuracy--misses (symbol-name measure)))
    (princ (format "%s:%d:%d: %s %s %s\n    %s\n"
                   (rxref-accuracy-site-file site) (rxref-accuracy-site-line site)
                   (rxref-accuracy-site-column site) measure (rxref-accuracy-site-form site)
                   (rxref-accuracy-site-name site)
                   (string-trim (buffer-substring (line-beginning-position) (line-end-position)))))
    (cl-loop for (label places) on details by #'cddr
             do (princ (format "    %-6s %s\n" label (rxref-accuracy--describe places))))))

(defun rxref-accuracy--score-inside (site)
  "Score the definitions of SITE, whose home is in the project."
  (let* ((answers (rxref-accuracy--ask #'xref-backend-definitions))
         (first (and answers (rxref-accuracy--right-p (car answers) site)))
         (only (and first (not (cdr answers))))
         (local (equal (rxref-accuracy-site-form site) "local")))
    (rxref-accuracy--count 'first (if first 1 0) 1)
    (unless local
      (rxref-accuracy--count 'only (if only 1 0) 1))
    (unless (if local first only)
      (rxref-accuracy--miss (if first 'only 'first) site
                            "wanted" (rxref-accuracy-site-places site) "got" answers))))

(defun rxref-accuracy--score-outside (site)
  "Score the definitions of SITE, which the project does not define.
A list is no jump."
  (let* ((answers (rxref-accuracy--ask #'xref-backend-definitions))
         (stray (and answers (not (cdr answers)) (rxref-accuracy--own-p (car answers)))))
    (rxref-accuracy--count 'stray (if stray 1 0) 1)
    (when stray
      (rxref-accuracy--miss 'stray site "got" answers))))

(defun rxref-accuracy--score-uses (site)
  "Score the narrowed references of SITE."
  (let* ((shown (let ((rxref-narrow-references t))
                  (rxref-accuracy--ask #'xref-backend-references)))
         (true (rxref-accuracy-site-places site))
         (extra (cl-remove-if (lambda (place) (member place true)) shown))
         (name (rxref-accuracy-site-name site))
         (extra-code (cl-remove-if-not (lambda (place) (rxref-accuracy--code-p place name)) extra))
         (lost (cl-remove-if (lambda (place) (member place shown)) true))
         (right (- (length true) (length lost))))
    (rxref-accuracy--count 'same right (length shown))
    (rxref-accuracy--count 'code right (+ right (length extra-code)))
    (rxref-accuracy--count 'kept right (length true))
    (when extra
      (rxref-accuracy--miss 'same site "extra" extra))
    (when extra-code
      (rxref-accuracy--miss 'code site "extra" extra-code))
    (when lost
      (rxref-accuracy--miss 'kept site "lost" lost))))

;;;; The table

(defun rxref-accuracy--score (tree sample)
  "Return the counts of the project in TREE, from its file SAMPLE."
  (let ((rxref-accuracy--root (file-name-as-directory (file-truename tree)))
        (rxref-accuracy--counts nil)
        (rxref-accuracy--code (make-hash-table :test #'equal))
        (sites (cl-sort (rxref-accuracy--read sample) #'< :key #'rxref-accuracy-site-line)))
    (pcase-dolist (`(,file . ,sites) (cl-sort (seq-group-by #'rxref-accuracy-site-file sites)
                                              #'string< :key #'car))
      (with-temp-buffer
        (rxref-accuracy--visit (concat rxref-accuracy--root file))
        (dolist (site sites)
          (goto-char (point-min))
          (forward-line (1- (rxref-accuracy-site-line site)))
          (forward-char (rxref-accuracy-site-column site))
          (unless (looking-at-p (regexp-quote (rxref-accuracy-site-name site)))
            (error "%s has changed since it was judged" buffer-file-name))
          (pcase-exhaustive (rxref-accuracy-site-verdict site)
            ('inside (rxref-accuracy--score-inside site))
            ('outside (rxref-accuracy--score-outside site))
            ('uses (rxref-accuracy--score-uses site))))))
    rxref-accuracy--counts))

(defun rxref-accuracy--row (name cell)
  "Return the row NAME of the table.  CELL gets the elements of a measure."
  (format "%-40s%s\n" name
          (mapconcat (lambda (measure) (format "%9s" (apply cell measure)))
                     rxref-accuracy-measures "")))

(defun rxref-accuracy--percentage (counts measure target)
  "Return MEASURE of COUNTS as a percentage, marked if it is short of TARGET."
  (pcase-let* ((`(,count . ,total) (alist-get measure counts '(0 . 0)))
               (share (/ (* 100.0 count) (max total 1))))
    (format "%.1f%s" share (if (< (* (cl-signum target) share) target) "*" " "))))

(defun rxref-accuracy ()
  "Print the table for the projects that the environment names.
SAMPLES there is the output of scripts/accuracy-samples.  MISSES is 1,
or a regexp for the measures whose misses are to be listed."
  (let ((misses (pcase (getenv "MISSES") ((or 'nil "") nil) ("1" "") (regexp regexp)))
        (project-list-file (make-temp-name (expand-file-name "rxref" temporary-file-directory)))
        (rxref-cache-directory nil)
        (gc-cons-threshold (* 64 1024 1024))
        rows)
    (pcase-dolist (`(,language ,role ,name ,tree ,sample)
                   (rxref-accuracy--fields (getenv "SAMPLES")))
      (let* ((rxref-accuracy--misses (and (equal role "tuning") misses))
             (counts (progn (when rxref-accuracy--misses
                              (princ (format "Misses in %s/\n" tree)))
                            (rxref-accuracy--score tree sample))))
        (push (rxref-accuracy--row (format "%-11s%s" language name)
                                   (lambda (measure target _)
                                     (rxref-accuracy--percentage counts measure target)))
              (alist-get role rows nil nil #'equal))))
    (pcase-dolist (`(,role . ,lines) (reverse rows))
      (princ (rxref-accuracy--row (concat "\n" (string-pad (concat role " projects, in %") 40))
                                  (lambda (measure &rest _) (format "%s " measure))))
      (mapc #'princ (reverse lines)))
    (terpri)
    (pcase-dolist (`(,measure ,target ,meaning) rxref-accuracy-measures)
      (princ (format "%-6s %s; * if %s %d%%\n"
                     measure meaning (if (< target 0) "over" "under") (abs target))))))

(provide 'rxref-accuracy)
;;; rxref-accuracy.el ends here
