;;; rxref-accuracy.el --- How often rxref agrees with compilers  -*- lexical-binding: t; -*-

;;; Commentary:

;; `make bench-accuracy' asks for definitions and references at sampled uses
;; in real projects.  bench/accuracy has the projects, and the judges that say
;; what is right; rows.py there describes a sample.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rxref)
(require 'rxref-definitions)
(require 'xref)

(defvar rxref-narrow-references)

(cl-defstruct (rxref-accuracy-site (:constructor rxref-accuracy-site--make) (:copier nil))
  "A line of a sample.  Each of PLACES is (FILE . LINE)."
  verdict file line column name form places)

(defconst rxref-accuracy-measures
  '((only 90 "one answer, and the right one, locals apart")
    (named nil "the part of those that was found by its name alone")
    (first 97 "the right one comes first, all sites")
    (cut (first 3) "the same in a line cut after the name, where any place in a resolved list counts")
    (stray -2 "a jump into the project for an outside name")
    (same 85 "narrowed M-?: lines that are the same symbol")
    (code 85 "the same, without the lines that have the name only in a comment or string")
    (kept 99 "narrowed M-?: true uses kept"))
  "Each measure, with its target in percent and its meaning.
A negative target is an upper bound, and (MEASURE POINTS) is that
far under another measure.")

(defconst rxref-accuracy-spread 5
  "How many times the median time the 95th percentile may be.")

(defconst rxref-accuracy-frame (/ 1.0 60)
  "The seconds that are fast enough whatever the median is.")

(defvar rxref-accuracy--root nil
  "The directory of the project that is being scored.")

(defvar rxref-accuracy--counts nil
  "An alist from each measure to (COUNT . TOTAL), in the current project.")

(defvar rxref-accuracy--times nil
  "The seconds of each search for definitions in the current project's whole lines.")

(defvar rxref-accuracy--basis nil
  "How the latest definitions were reached.")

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

(defun rxref-accuracy--definitions ()
  "Return the places that define the name at point, and note the time and basis."
  (let ((start (float-time)))
    (setq rxref-accuracy--basis nil)
    (prog1 (cl-letf (((symbol-function 'rxref--say-basis)
                      (lambda (_identifier basis _items) (setq rxref-accuracy--basis basis))))
             (rxref-accuracy--ask #'xref-backend-definitions))
      (push (- (float-time) start) rxref-accuracy--times))))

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
  (let* ((answers (rxref-accuracy--definitions))
         (first (and answers (rxref-accuracy--right-p (car answers) site)))
         (only (and first (not (cdr answers))))
         (local (equal (rxref-accuracy-site-form site) "local")))
    (rxref-accuracy--count 'first (if first 1 0) 1)
    (unless local
      (rxref-accuracy--count 'only (if only 1 0) 1)
      (rxref-accuracy--count
       'named (if (and only (memq rxref-accuracy--basis '(name doubtful))) 1 0) 1))
    (unless (if local first only)
      (rxref-accuracy--miss (if first 'only 'first) site
                            "wanted" (rxref-accuracy-site-places site) "got" answers))))

(defun rxref-accuracy--score-cut (site)
  "Score the definitions of SITE, without the rest of its line."
  (let* ((create-lockfiles nil)
         (end (+ (point) (length (rxref-accuracy-site-name site))))
         (rest (delete-and-extract-region end (line-end-position)))
         (answers (let (rxref-accuracy--times) (rxref-accuracy--definitions)))
         ;; Only the arguments, which are gone, could put overloads in order.
         (first (cl-some (lambda (answer) (rxref-accuracy--right-p answer site))
                         (if (eq rxref-accuracy--basis 'resolved) answers (seq-take answers 1)))))
    (save-excursion (goto-char end) (insert rest))
    (set-buffer-modified-p nil)
    (rxref-accuracy--count 'cut (if first 1 0) 1)
    (unless first
      (rxref-accuracy--miss 'cut site "wanted" (rxref-accuracy-site-places site) "got" answers))))

(defun rxref-accuracy--score-outside (site)
  "Score the definitions of SITE, which the project does not define.
A list is no jump."
  (let* ((answers (rxref-accuracy--definitions))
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

(defun rxref-accuracy--at-sites (sites function)
  "Call FUNCTION with each of SITES, and with point there."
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
        (funcall function site))
      (set-buffer-modified-p nil))))

(defun rxref-accuracy--score (tree sample)
  "Return (COUNTS . TIMES) for the project in TREE, from its file SAMPLE."
  (let ((rxref-accuracy--root (file-name-as-directory (file-truename tree)))
        (rxref-accuracy--counts nil)
        (rxref-accuracy--times nil)
        (rxref-accuracy--code (make-hash-table :test #'equal))
        (sites (cl-sort (rxref-accuracy--read sample) #'< :key #'rxref-accuracy-site-line)))
    (rxref-accuracy--at-sites
     sites (lambda (site)
             (pcase-exhaustive (rxref-accuracy-site-verdict site)
               ('inside (rxref-accuracy--score-inside site)
                        (rxref-accuracy--score-cut site))
               ('outside (rxref-accuracy--score-outside site))
               ('uses (rxref-accuracy--score-uses site)))))
    (cons rxref-accuracy--counts rxref-accuracy--times)))

(defun rxref-accuracy--row (name cells)
  "Return the row NAME of the table, with CELLS."
  (format "%-36s%s\n" name (mapconcat (lambda (cell) (format "%8s" cell)) cells "")))

(defun rxref-accuracy--cell (number short)
  "Return NUMBER as a cell, which is marked if it is SHORT of its target."
  (format "%.1f%s" number (if short "*" " ")))

(defun rxref-accuracy--share (counts measure)
  "Return MEASURE of COUNTS in percent."
  (pcase-let ((`(,count . ,total) (alist-get measure counts '(0 . 0))))
    (/ (* 100.0 count) (max total 1))))

(defun rxref-accuracy--cells (counts times)
  "Return the cells of a project with COUNTS and TIMES."
  (let* ((times (sort times #'<))
         (median (nth (/ (length times) 2) times))
         (high (nth (floor (* 0.95 (length times))) times)))
    `(,@(cl-loop for (measure target) in rxref-accuracy-measures
                 for share = (rxref-accuracy--share counts measure)
                 collect (rxref-accuracy--cell
                          share
                          (pcase target
                            (`(,other ,points) (< (+ share points) (rxref-accuracy--share counts other)))
                            ((pred numberp) (< (* (cl-signum target) share) target)))))
      ,(rxref-accuracy--cell (* 1000 median) nil)
      ,(rxref-accuracy--cell (* 1000 high)
                             (> high (max (* rxref-accuracy-spread median) rxref-accuracy-frame))))))

(defun rxref-accuracy--legend ()
  "Print what the columns mean."
  (pcase-dolist (`(,measure ,target ,meaning) rxref-accuracy-measures)
    (princ (format "%-6s %s%s\n" measure meaning
                   (pcase target
                     ('nil "")
                     (`(,other ,points) (format "; * if over %d points under %s" points other))
                     (_ (format "; * if %s %d%%" (if (< target 0) "over" "under") (abs target)))))))
  (princ "median the milliseconds of M-. in a whole line\n")
  (princ (format "95th   their 95th percentile; * if over %d times the median, and over a frame\n"
                 rxref-accuracy-spread)))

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
             (score (progn (when rxref-accuracy--misses
                             (princ (format "Misses in %s/\n" tree)))
                           (rxref-accuracy--score tree sample))))
        (push (rxref-accuracy--row (format "%-11s%s" language name)
                                   (rxref-accuracy--cells (car score) (cdr score)))
              (alist-get role rows nil nil #'equal))))
    (pcase-dolist (`(,role . ,lines) (reverse rows))
      (terpri)
      (princ (rxref-accuracy--row (concat role " projects, in %")
                                  (mapcar (lambda (column) (format "%s " column))
                                          `(,@(mapcar #'car rxref-accuracy-measures) median 95th))))
      (mapc #'princ (reverse lines)))
    (terpri)
    (rxref-accuracy--legend)))

(provide 'rxref-accuracy)
;;; rxref-accuracy.el ends here
