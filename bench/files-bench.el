;;; files-bench.el --- Listing files and typing their names, beside stock  -*- lexical-binding: t; -*-

;;; Commentary:

;; Typing is measured at a real prompt, as a completion interface works:
;; all completions, and then their sorting.  The first key bears the cost
;; of giving the names to the module, and the last key that of any
;; collection of garbage that was put off until the prompt closed.

;;; Code:

(require 'rproject-find)
(require 'rxref-measure)

(defvar completion-lazy-hilit)

(defvar files-bench-queries '("sched/core.c" "ext4inode" "drm_atomic.h" "Kconfig")
  "What is typed, key by key.")

(defun files-bench-at-prompt (reader &optional command)
  "Return the value of READER, called with the table at the prompt of COMMAND.
That is by default `project-find-file'."
  (catch 'done
    (let ((completing-read-function
           (lambda (_prompt table &rest _)
             (with-temp-buffer
               (run-hooks 'minibuffer-setup-hook)
               (throw 'done (funcall reader table)))))
          (minibuffer-setup-hook nil))
      (funcall (or command #'project-find-file)))))

(defun files-bench-key (input table)
  "Return the seconds that it takes to complete and sort INPUT in TABLE."
  (rxref-measure-once
    (let* ((completion-lazy-hilit t)
           (metadata (completion-metadata "" table nil))
           (all (completion-all-completions input table nil (length input) metadata)))
      (when all (setcdr (last all) nil))
      (funcall (or (completion-metadata-get metadata 'display-sort-function) #'identity) all))))

(defun files-bench-type (command)
  "Return the seconds of each key of each query, at a new prompt of COMMAND."
  (cl-loop for query in files-bench-queries
           nconc (let* ((collected nil)
                        (type (lambda (table)
                                (prog1 (cl-loop for end from 1 to (length query)
                                                collect (files-bench-key (substring query 0 end) table))
                                  (setq collected gc-elapsed))))
                        (keys (progn (garbage-collect) (files-bench-at-prompt type command))))
                   (garbage-collect-maybe 1)
                   (cl-incf (car (last keys)) (- gc-elapsed collected))
                   keys)))

(defun files-bench-typing-rows (name ours flex &optional target)
  "Print the rows NAME for the seconds of the keys OURS and FLEX, with the TARGET."
  (rxref-measure-row (concat name ", mean") (/ (apply #'+ ours) (length ours))
                     "flex" (/ (apply #'+ flex) (length flex)) target)
  (rxref-measure-row (concat name ", slowest") (apply #'max ours) "flex" (apply #'max flex)))

(defmacro files-bench-in-flex (&rest body)
  "Run BODY as a user whose style for the files of a project is `flex'."
  (declare (indent 0) (debug t))
  `(let ((completion-category-overrides '((project-file (styles flex)))))
     ,@body))

(defun files-bench-typing ()
  "Print the rows for typing in the Linux tree."
  (let ((ours (files-bench-type #'project-find-file))
        (styled (files-bench-in-flex (files-bench-type #'project-find-file)))
        (flex (files-bench-in-flex (rxref-measure-stock (files-bench-type #'project-find-file)))))
    (files-bench-typing-rows "a key at C-x p f" ours flex 10)
    (files-bench-typing-rows "the same in the user's own flex" styled flex)))

(defun files-bench-million ()
  "Print the rows for typing among a million paths, which copy the tree's."
  (let* ((real (files-bench-at-prompt (lambda (table) (all-completions "" table))))
         (names (seq-take (cl-loop for copy below 14
                                   nconc (mapcar (lambda (name) (format "v%d/%s" copy name)) real))
                          1000000))
         (project (project-current))
         (files-bench-queries (seq-take files-bench-queries 2)))
    (files-bench-typing-rows
     (format "a key among %d paths" (length names))
     (files-bench-type (lambda () (rproject--read-name "Find file" project names nil)))
     (files-bench-in-flex
       (files-bench-type (lambda () (completing-read "Find file: "
                                                     (project--file-completion-table names)))))
     100)))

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
    (files-bench-typing)
    (files-bench-million)))

(provide 'files-bench)
;;; files-bench.el ends here
