;;; remote-bench.el --- The Linux tree over SSH, beside stock Emacs  -*- lexical-binding: t; -*-

;;; Commentary:

;; The host is a real sshd on loopback, behind a delay.  A command is timed
;; until its results buffer is filled, once the host has its index.

;;; Code:

(require 'rxref-measure)
(require 'remote-path)
(require 'live-bench)

(defconst remote-bench-delay 40
  "The round trip in milliseconds.")

(defconst remote-bench-symbols '("wake_up_new_task" "vfs_read" "copy_namespaces")
  "Names with up to 100 hits.")

(defconst remote-bench-regexps '("suspend_prepare" "tcp_v[46]_connect" "out of memory.*skb")
  "What \\[project-find-regexp] is given.")

(defconst remote-bench-uses '("try_to_wake_up" "raw_spin_lock" "sched_clock_cpu" "nr_running")
  "Names that kernel/sched/core.c uses, and that \\[xref-find-definitions] is asked about.")

(defun remote-bench-commands (count)
  "Return (NAME TARGET SECONDS HITS) for each command, by the median of COUNT."
  (cl-flet ((row (name target function)
              (let* (hits
                     (times (cl-loop repeat count
                                     collect (rxref-measure-once (setq hits (funcall function))))))
                (list name target (rxref-measure-percentile 0.5 times) hits))))
    `(,@(cl-loop for name in remote-bench-symbols
                 collect (row (concat "M-? " name) 100
                              (lambda () (rxref-measure-hits (xref-find-references name)))))
      ,@(cl-loop for regexp in remote-bench-regexps
                 collect (row (concat "C-x p g " regexp) 10
                              (lambda () (rxref-measure-hits (project-find-regexp regexp)))))
      ,(row "project-files" 5 (lambda () (length (project-files (project-current))))))))

(defun remote-bench-definitions ()
  "Return the median seconds of finding a definition from the current buffer."
  (rxref-measure-percentile
   0.5 (cl-loop for name in remote-bench-uses
                do (goto-char (point-max))
                do (re-search-backward (concat "^\t.*\\_<\\(" name "\\)\\_>"))
                do (goto-char (match-beginning 1))
                nconc (cl-loop repeat 5
                               collect (rxref-measure-once
                                         (let ((backend (xref-find-backend)))
                                           (xref-backend-definitions
                                            backend (xref-backend-identifier-at-point backend))))))))

(defun remote-bench-typing (file)
  "Return the median seconds of a definition, and of a key of live search, in FILE."
  (with-current-buffer (find-file-noselect file)
    (rxref-wait-for-index)
    (list (remote-bench-definitions)
          (rxref-measure-percentile 0.5 (live-bench-keys (seq-take live-bench-queries 6) nil)))))

(defun remote-bench ()
  "Print the rows for a remote project."
  (let* ((host (remote-path-host :delay remote-bench-delay))
         (inhibit-message t)
         (local (prog1 (remote-bench-typing live-bench-file) (rproject--forget-all))))
    (setq default-directory (concat host rxref-measure-linux))
    (c-mode)
    (process-file "true")
    (rxref-measure-note "remote: connecting, and the first file list" "%8.1f ms"
                        (* 1000 (rxref-measure-once (project-files (project-current)))))
    (cl-loop for name in '("M-." "a key of live search")
             for here in local
             for there in (remote-bench-typing (concat host live-bench-file))
             for trips = (/ (- there here) (/ remote-bench-delay 1000.0))
             do (rxref-measure-note (concat "remote: " name)
                                    "%8.1f ms  local    %8.1f ms  %.1f round trips more, target 2%s"
                                    (* 1000 there) (* 1000 here) trips (if (> trips 2) "  SHORT" "")))
    (cl-loop for (name target ours hits) in (remote-bench-commands 7)
             for (_ _ stock stock-hits) in (rxref-measure-stock (remote-bench-commands 1))
             do (rxref-measure-row (format "remote: %s, %d and %d" name hits stock-hits)
                                   ours "stock" stock target))))

(provide 'remote-bench)
;;; remote-bench.el ends here
