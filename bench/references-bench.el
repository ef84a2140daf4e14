;;; references-bench.el --- M-? and the index, beside rg  -*- lexical-binding: t; -*-

;;; Commentary:

;; From the generic call until the list of items exists.

;;; Code:

(require 'rxref-measure)

(defconst references-bench-rows
  '(("M-?, up to 100 hits" 50 "vfs_read" "do_sys_open" "tcp_v4_connect" "wake_up_new_task")
    ("M-?, up to 1,000 hits" 25 "kmem_cache_alloc" "schedule_timeout" "d_instantiate")
    ("M-?, about 20,000 hits" 5 "mutex_lock"))
  "Each row's name, target and symbols.")

(defun references-bench-cpu ()
  "Return the processor seconds that this Emacs has used."
  (float-time (alist-get 'time (process-attributes (emacs-pid)))))

(defun references-bench-restart ()
  "Return the median seconds of the first M-? in an Emacs that has a cache."
  (let* ((cache (make-temp-file "rxref" t))
         (session (lambda (form)
                    (rxref-measure-in-new-emacs
                     `(progn (setq rxref-cache-directory ,cache) (c-mode) ,form)))))
    (funcall session '(rxref-wait-for-index))
    (prog1 (rxref-measure-percentile
            0.5 (cl-loop repeat 5
                         collect (funcall session '(rxref-measure-once
                                                     (xref-backend-references 'rxref "vfs_read")))))
      (delete-directory cache t))))

(defun references-bench ()
  "Print the rows for references."
  (let* ((default-directory rxref-measure-linux)
         (rg (rxref-measure-rg "-nw" "vfs_read")))
    (c-mode)
    (rxref-measure-row "M-?, first after a restart" (references-bench-restart) "rg" rg 2)
    (rxref-measure-row "M-?, first ever, with no cache"
                       (rxref-measure-once (xref-backend-references 'rxref "vfs_read")) "rg" rg)
    (rxref-measure-row "M-? before the index is ready"
                       (cl-loop repeat 3
                                do (rxref-measure-stock (sleep-for 0.2))
                                sum (rxref-measure-once (xref-backend-references 'rxref "vfs_read"))
                                into total finally return (/ total 3))
                       "rg" rg 1)
    (rxref-measure-stock (sleep-for 0.2))
    (rxref-measure-row "index build" (rxref-measure-once (rxref-wait-for-index)) "5 rg" (* 5 rg) 1)
    (rxref-measure-note "memory of the file list and index" "%8.0f MB  target 100 MB"
                        (rxref-measure-in-new-emacs '(let ((before (rxref-measure-memory)))
                                                       (c-mode)
                                                       (rxref-wait-for-index)
                                                       (- (rxref-measure-memory) before))))
    (let ((cpu (references-bench-cpu)))
      (sleep-for 2)
      (rxref-measure-note "processor time in 2 idle seconds" "%8.1f ms"
                          (* 1000 (- (references-bench-cpu) cpu))))
    (pcase-dolist (`(,name ,target . ,symbols) references-bench-rows)
      (dolist (symbol symbols)
        (rxref-measure-row
         (format "%s: %s, %d" name symbol (length (xref-backend-references 'rxref symbol)))
         (rxref-measure-mean 20 (xref-backend-references 'rxref symbol))
         "rg" (rxref-measure-rg "-nw" symbol) target)))))

(provide 'references-bench)
;;; references-bench.el ends here
