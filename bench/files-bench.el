;;; files-bench.el --- Listing files and typing their names, beside stock  -*- lexical-binding: t; -*-

;;; Commentary:

;; Typing is measured at the real prompt of `project-find-file', as a
;; completion interface works: all completions, and then their sorting.

;;; Code:

(require 'rproject-find)
(require 'rxref-measure)

(defvar completion-lazy-hilit)

(defvar files-bench-queries '("sched/core.c" "ext4inode" "drm_atomic.h" "Kconfig")
  "What is typed, key by key.")

(defun files-bench-at-prompt (reader)
  "Return the value of READER, called with the table at the prompt for a file."
  (catch 'done
    (let ((completing-read-function
           (lambda (_prompt table &rest _)
             (with-temp-buffer
               (run-hooks 'minibuffer-setup-hook)
               (throw 'done (funcall reader table)))))
          (minibuffer-setup-hook nil))
      (project-find-file))))

(defun files-bench-type (query table)
  "Return the seconds that each key of QUERY takes in TABLE."
  (cl-loop with completion-lazy-hilit = t
           for end from 1 to (length query)
           collect (rxref-measure-once
                     (let* ((metadata (completion-metadata "" table nil))
                            (all (completion-all-completions (substring query 0 end)
                                                             table nil end metadata)))
                       (when all (setcdr (last all) nil))
                       (funcall (completion-metadata-get metadata 'display-sort-function) all)))))

(defun files-bench-typing-row (name typist target)
  "Print the row NAME with its TARGET.  TYPIST times a query in the given style."
  (let* ((times (lambda (style) (mapcan (apply-partially typist style) files-bench-queries)))
         (ours (funcall times 'rproject))
         (flex (funcall times 'flex)))
    (rxref-measure-row (concat name ", mean") (/ (apply #'+ ours) (length ours))
                       "flex" (/ (apply #'+ flex) (length flex)) target)
    (rxref-measure-row (concat name ", slowest") (apply #'max ours) "flex" (apply #'max flex))))

(defun files-bench-typing ()
  "Print the rows for typing."
  (files-bench-typing-row
   "a key at C-x p f"
   (lambda (style query)
     (let ((type (lambda () (files-bench-at-prompt (apply-partially #'files-bench-type query)))))
       (if (eq style 'rproject)
           (funcall type)
         (let ((completion-category-overrides '((project-file (styles flex)))))
           (rxref-measure-stock (funcall type))))))
   10)
  (let* ((real (files-bench-at-prompt (lambda (table) (all-completions "" table))))
         (names (seq-take (cl-loop for copy below 14
                                   nconc (mapcar (lambda (name) (format "v%d/%s" copy name)) real))
                          1000000))
         (files-bench-queries (seq-take files-bench-queries 2)))
    (files-bench-typing-row
     (format "a key among %d paths" (length names))
     (lambda (style query)
       (let ((completion-category-overrides `((project-file (styles ,style)))))
         (files-bench-type query (rproject--completion-table names nil (eq style 'rproject)))))
     nil)))

(defun files-bench ()
  "Print the rows for files."
  (rxref-measure-note "loading rxref" "%8.1f ms  target 20 ms" (* 1000 rxref-measure-load-time))
  (let* ((default-directory rxref-measure-linux)
         (first (lambda (mode)
                  (rxref-measure-percentile
                   0.5 (cl-loop repeat 5
                                collect (rxref-measure-in-new-emacs
                                         `(progn (rxref-mode ,mode)
                                                 (rxref-measure-once
                                                   (project-files (project-current)))))))))
         (stock (rxref-measure-stock (rxref-measure-mean 10 (project-files (project-current)))))
         (prompt (rxref-measure-stock (rxref-measure-mean 10 (files-bench-at-prompt #'ignore)))))
    (rxref-measure-row "first project-files" (funcall first 1) "stock" (funcall first -1) 1)
    (project-files (project-current))
    (rxref-wait-for-index)
    (rxref-measure-row "later project-files"
                       (rxref-measure-mean 50 (project-files (project-current))) "stock" stock 20)
    (let ((added nil))
      (unwind-protect
          (rxref-measure-row "project-files after one file is added"
                             (rxref-measure-mean 50
                               (push (make-temp-file (expand-file-name "kernel/added")) added)
                               (project-files (project-current)))
                             "stock" stock 20)
        (mapc #'delete-file added)))
    (files-bench-at-prompt #'ignore)
    (rxref-measure-row "C-x p f until the prompt"
                       (rxref-measure-mean 50 (files-bench-at-prompt #'ignore)) "stock" prompt 10)
    (files-bench-typing)))

(provide 'files-bench)
;;; files-bench.el ends here
