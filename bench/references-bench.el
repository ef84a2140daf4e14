;;; references-bench.el --- M-? and the index, beside rg  -*- lexical-binding: t; -*-

;;; Commentary:

;; From the command until the results buffer is filled.

;;; Code:

(require 'rxref-measure)

(defconst references-bench-rows
  '(("up to 20 hits" 200 "tcp_v4_connect" "wake_up_new_task" "copy_namespaces")
    ("up to 1,000 hits" nil "vfs_read" "kmem_cache_alloc" "schedule_timeout" "d_instantiate")
    ("about 22,000 hits" 3 "mutex_lock"))
  "Each row's name, target and symbols.")

(defconst references-bench-rare "wake_up_new_task"
  "The symbol of the rows that are about something else than its hits.")

(defun references-bench-find ()
  "Return the seconds of a search for `references-bench-rare'."
  (rxref-measure-once (xref-find-references references-bench-rare)))

(defun references-bench-session (cache idle)
  "Return the seconds of the first M-? in a new Emacs on a terminal.
It has the directory CACHE, visits a file, and is then IDLE for some seconds."
  (let* ((file (expand-file-name "seconds" cache))
         (form `(progn
                  (setq rxref-cache-directory ,cache)
                  (find-file "kernel/fork.c")
                  (run-with-idle-timer
                   ,idle nil
                   (lambda ()
                     (unwind-protect
                         (write-region (prin1-to-string
                                        (rxref-measure-once
                                          (xref-find-references ,references-bench-rare)))
                                       nil ,file)
                       (kill-emacs))))))
         (process-environment (cons "TERM=vt100" process-environment))
         (process (make-process :name "emacs" :connection-type 'pty :filter #'ignore
                                :command (rxref-measure-emacs-command "-nw" form))))
    (while (process-live-p process)
      (accept-process-output process 0.1))
    (with-temp-buffer
      (insert-file-contents file)
      (delete-file file)
      (read (current-buffer)))))

(defun references-bench-restarts (rg)
  "Print the rows for the first M-? in an Emacs with a cache, beside RG seconds."
  (let ((cache (make-temp-file "rxref" t)))
    (rxref-measure-in-new-emacs
     `(progn (setq rxref-cache-directory ,cache) (c-mode) (rxref-wait-for-index)))
    (pcase-dolist (`(,name ,idle ,target) '(("at once" 0) ("after two idle seconds" 2 50)))
      (rxref-measure-row (concat "M-?, first after a restart, " name)
                         (rxref-measure-percentile
                          0.5 (cl-loop repeat 5 collect (references-bench-session cache idle)))
                         "rg" rg target))
    (delete-directory cache t)))

(defun references-bench-index (rg)
  "Print the rows for having no index and building it, beside RG seconds."
  (rxref-measure-row "M-?, first ever, with no cache" (references-bench-find) "rg" rg)
  (rxref-measure-row "M-? before the index is ready"
                     (/ (cl-loop repeat 3
                                 do (rxref-measure-stock (sleep-for 0.2))
                                 sum (references-bench-find))
                        3)
                     "rg" rg 1)
  (rxref-measure-stock (sleep-for 0.2))
  (rxref-measure-row "index build" (rxref-measure-once (rxref-wait-for-index)) "10 rg" (* 10 rg) 1)
  (rxref-measure-note "memory of the file list and index" "%8.0f MB  target 200 MB"
                      (rxref-measure-in-new-emacs '(let ((before (rxref-measure-memory)))
                                                     (c-mode)
                                                     (rxref-wait-for-index)
                                                     (- (rxref-measure-memory) before))))
  (let ((cpu (get-internal-run-time)))
    (sleep-for 2)
    (rxref-measure-note "processor time in 2 idle seconds" "%8.1f ms"
                        (* 1000 (float-time (time-subtract (get-internal-run-time) cpu))))))

(defun references-bench-modified ()
  "Print the row for M-? with 50 modified buffers, beside the same unmodified."
  (let ((buffers (mapcar #'find-file-noselect (seq-take (directory-files "kernel" t "\\.c\\'") 50)))
        (create-lockfiles nil))
    (cl-flet ((mean ()
                (references-bench-find)
                (rxref-measure-mean 200 (references-bench-find))))
      (let ((before (mean)))
        (dolist (buffer buffers)
          (with-current-buffer buffer (insert "\n")))
        (let ((growth (/ (mean) before)))
          (rxref-measure-note "M-? with 50 modified buffers, beside none"
                              "%8.1f ms %8.1f ms %7.1fx  target at most 1.5x%s"
                              (* 1000 before growth) (* 1000 before) growth
                              (if (> growth 1.5) "  SHORT" "")))))))

(defun references-bench ()
  "Print the rows for references."
  (let* ((default-directory rxref-measure-linux)
         (rg (rxref-measure-rg "-nw" references-bench-rare)))
    (c-mode)
    (references-bench-restarts rg)
    (references-bench-index rg)
    (pcase-dolist (`(,name ,target . ,symbols) references-bench-rows)
      (dolist (symbol symbols)
        (let ((hits (rxref-measure-hits (xref-find-references symbol))))
          (rxref-measure-row (format "M-?, %s: %s, %d" name symbol hits)
                             (rxref-measure-mean (if (< hits 1000) 100 10)
                               (xref-find-references symbol))
                             "rg" (rxref-measure-rg "-nw" symbol) target))))
    (references-bench-modified)))

(provide 'references-bench)
;;; references-bench.el ends here
