;;; rxref-measure.el --- What the benchmarks share  -*- lexical-binding: t; -*-

;;; Commentary:

;; A file NAME-bench.el defines a function NAME-bench, which `make bench'
;; calls in a new Emacs.  Each row is a ratio to a peer in the same run.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'xref)

(defconst rxref-measure-load-time
  (let ((start (float-time)))
    (require 'rxref)
    (- (float-time) start))
  "The seconds that loading rxref took, beyond xref and project.")

(eval-when-compile (require 'rxref))
(declare-function rxref-mode "rxref")

(defconst rxref-measure-linux (file-name-as-directory (or (getenv "LINUX") "."))
  "The Linux tree.")

;; Batch Emacs collects less often than the Emacs that users run.
(setq gc-cons-percentage 0.1)

(setq project-list-file (make-temp-name (expand-file-name "rxref" temporary-file-directory)))

;; Only the rows about the cache have one.
(setq rxref-cache-directory nil)

(defmacro rxref-measure-once (&rest body)
  "Return the seconds that BODY takes, with any collection left due."
  (declare (indent 0) (debug t))
  `(let ((start (float-time)))
     (save-current-buffer ,@body)
     (funcall (lambda () (ignore)))
     (- (float-time) start)))

(defmacro rxref-measure-mean (count &rest body)
  "Return the mean seconds of BODY, run COUNT times, collections included."
  (declare (indent 1) (debug t))
  `(progn (garbage-collect)
          (/ (rxref-measure-once (dotimes (_ ,count) (save-current-buffer ,@body))) ,count)))

(defmacro rxref-measure-hits (&rest body)
  "Run BODY to fill the xref buffer, and return the number of items there."
  (declare (indent 0) (debug t))
  `(progn (save-current-buffer ,@body)
          (with-current-buffer "*xref*"
            (cl-loop with last = nil
                     for (start . _) being the intervals property 'xref-item
                     for item = (get-text-property start 'xref-item)
                     count (and item (not (eq item last)))
                     do (setq last item)))))

(defmacro rxref-measure-stock (&rest body)
  "Run BODY with rxref off."
  (declare (indent 0) (debug t))
  `(progn (rxref-mode -1)
          (unwind-protect (progn ,@body)
            (rxref-mode))))

(defun rxref-measure-emacs-command (option form)
  "Return the command for an Emacs like this one, with OPTION, to evaluate FORM."
  (list (expand-file-name invocation-name invocation-directory)
        "--dump-file" (cdr (assq 'dump-file-name (pdumper-stats))) "-Q" option
        "--eval" (format "(setq load-path '%S)" load-path)
        "-l" "rxref-measure" "--eval" (prin1-to-string form)))

(defun rxref-measure-in-new-emacs (form)
  "Return the value of FORM in a new Emacs like this one."
  (with-temp-buffer
    (let ((command (rxref-measure-emacs-command "--batch" `(prin1 ,form))))
      (apply #'call-process (car command) nil '(t nil) nil (cdr command)))
    (car (read-from-string (buffer-string)))))

(defun rxref-measure-percentile (fraction numbers)
  "Return the value that FRACTION of NUMBERS do not exceed."
  (nth (1- (ceiling (* fraction (length numbers)))) (sort (copy-sequence numbers) #'<)))

(defun rxref-measure-process (program &rest arguments)
  "Return the median seconds of PROGRAM with ARGUMENTS, with its output dropped."
  (rxref-measure-percentile
   0.5 (cl-loop repeat 3
                collect (rxref-measure-once
                          (unless (memq (apply #'call-process program nil nil nil arguments) '(0 1))
                            (error "Failed: %s %S" program arguments))))))

(defun rxref-measure-rg (&rest arguments)
  "Return the median seconds of a bare rg process with ARGUMENTS in the Linux tree."
  (let ((default-directory rxref-measure-linux))
    (apply #'rxref-measure-process "rg" `(,@arguments "."))))

(defun rxref-measure-memory ()
  "Return the resident memory of this Emacs in megabytes."
  (/ (alist-get 'rss (process-attributes (emacs-pid))) 1024.0))

(defun rxref-measure-note (name format &rest arguments)
  "Print a row called NAME, with text from FORMAT and ARGUMENTS."
  (princ (format "%-52s %s\n" name (apply #'format format arguments))))

(defun rxref-measure-row (name ours peer-name peer &optional target)
  "Print the row NAME: OURS seconds beside PEER-NAME's PEER, and the TARGET ratio."
  (rxref-measure-note name "%8.1f ms  %-8s %8.1f ms %7.1fx%s"
                      (* 1000 ours) peer-name (* 1000 peer) (/ peer ours)
                      (if target
                          (format "  target %sx%s" target (if (< (/ peer ours) target) "  SHORT" ""))
                        "")))

(provide 'rxref-measure)
;;; rxref-measure.el ends here
