;;; live-bench.el --- Search as you type, beside rg, fff and Consult  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each query is typed a key at a time, and timed from its third character
;; until the completion table has given 50 candidates, or all that there are.
;; Then a real Emacs in a terminal is timed from a key until it draws a hit.

;;; Code:

(require 'rxref-live)
(require 'rxref-measure)
(require 'rxref-peers)

(defconst live-bench-queries
  '("suspend_prepare" "kmem_cache_alloc" "tcp_v4_connect" "deadlock" "spin_lock_irqsave"
    "EXPORT_SYMBOL_NS" "use after free" "out of memory" "failed to allocate" "struct inode"
    "ieee80211_rx_napi" "xfs_trans_commit" "watchdog timeout" "nosuchnameanywhere")
  "What is typed.  Ours are terms in any order, and the peers' are phrases.")

(defconst live-bench-definitions '("vfsread" "tcpv4conn" "kmemcachealloc")
  "What is typed at `rxref-live-symbols'.")

(defconst live-bench-file (expand-file-name "kernel/sched/core.c" rxref-measure-linux)
  "The file that the user is in.")

(defconst live-bench-home (expand-file-name "../.." (macroexp-file-name))
  "The top of rxref's sources.")

(defun live-bench-inputs (queries)
  "Return the input after each key of QUERIES, from the third."
  (cl-loop for query in queries
           nconc (cl-loop for end from 3 to (length query) collect (substring query 0 end))))

(defun live-bench-first-screen (session input)
  "Return the seconds until SESSION has a full screen for INPUT."
  (let ((table (rxref-live--table session nil)))
    (prog1 (rxref-measure-once
             (while (and (length< (all-completions input table) rxref-live--screenful)
                         (eq (rxref-live--state session) 'running))
               (accept-process-output nil 0.001)))
      (when (stringp (rxref-live--state session))
        (error "%s" (rxref-live--state session)))
      ;; Even the quickest typist leaves a gap.
      (sleep-for 0.03))))

(defun live-bench-keys (queries symbols)
  "Return the seconds for each key of QUERIES.  SYMBOLS asks for definitions."
  (let ((session (rxref-live--open symbols nil)))
    (prog1 (mapcar (lambda (input) (live-bench-first-screen session input))
                   (live-bench-inputs queries))
      (rxref-live--stop session))))

(defun live-bench-fff ()
  "Return the seconds of fff's first screen for each key of `live-bench-queries'."
  (let ((default-directory rxref-measure-linux))
    (cdr (rxref-peers-fff (live-bench-inputs live-bench-queries) rxref-live--screenful))))

(defun live-bench-rows (name ours peer-name peers targets)
  "Print the rows NAME for the seconds OURS and PEER-NAME's PEERS, with TARGETS."
  (cl-loop for (label . fraction) in '(("median" . 0.5) ("95th percentile" . 0.95))
           do (rxref-measure-row (format "%s, %s" name label)
                                 (rxref-measure-percentile fraction ours)
                                 peer-name (rxref-measure-percentile fraction peers) (pop targets))))

;;;; In a terminal

(defconst live-bench-controls "\e\\[[0-9;?]*[a-zA-Z]\\|\C-o"
  "Matches what tells the Linux console of faces and positions.")

(defun live-bench-await (process regexp)
  "Return the seconds until PROCESS draws REGEXP, or fail."
  (with-current-buffer (process-buffer process)
    (erase-buffer)
    (rxref-measure-once
      (while (not (string-match-p
                   regexp (replace-regexp-in-string live-bench-controls "" (buffer-string))))
        (unless (accept-process-output process 120)
          (error "The terminal never showed %s, but: %s" regexp (buffer-string)))))))

(defun live-bench-start-terminal ()
  "Return the process of an Emacs with Vertico, once its index is ready."
  (let* ((process-environment `("TERM=linux" "LINES=50" "COLUMNS=160" "EMACSDATA" "EMACSDOC"
                                "EMACSPATH" "EMACSLOADPATH" ,@process-environment))
         (set-up `(progn (setq native-comp-jit-compilation nil
                               rxref-cache-directory ,rxref-cache-directory
                               project-list-file ,project-list-file)
                         (load "lisp-packages-autoloads")
                         (require 'rxref)
                         (vertico-mode)
                         (find-file ,live-bench-file)
                         (rxref-wait-for-index)
                         (message "Is %s" "ready")))
         (process (make-process
                   :name "terminal" :buffer (generate-new-buffer "terminal") :connection-type 'pty
                   :noquery t :coding 'binary
                   :command (list (expand-file-name "scripts/emacs" live-bench-home) "packages"
                                  "-Q" "-nw" "-L" (expand-file-name "lisp" live-bench-home)
                                  "--eval" (format "(push %S load-path)"
                                                   (file-name-directory (locate-library "rxref")))
                                  "--eval" (prin1-to-string set-up)))))
    (set-process-window-size process 50 160)
    (live-bench-await process "Is ready")
    process))

(defun live-bench-in-terminal (process command query)
  "Return the seconds until PROCESS draws a hit of COMMAND for QUERY.
The key that is timed deletes a character with which nothing matched, so
no hit is left over."
  (cl-flet ((type (keys)
              (process-send-string process keys)
              (sleep-for 2)))
    (type (format "\ex%s\r%s@@" command query))
    (type "\d")
    (process-send-string process "\d")
    (prog1 (live-bench-await process "[0-9]:")
      (type "\C-]"))))

(defun live-bench-terminal ()
  "Print the rows for keys in a terminal."
  (let* ((process-adaptive-read-buffering nil)
         (process (live-bench-start-terminal)))
    (cl-flet ((times (command)
                (mapcar (lambda (query) (live-bench-in-terminal process command query))
                        (seq-take live-bench-queries 8))))
      (unwind-protect
          (live-bench-rows "key to screen in Vertico" (times "rxref-live-grep")
                           "consult" (times "consult-ripgrep") nil)
        (delete-process process)))))

;;;; The group

(defun live-bench ()
  "Print the rows for live search."
  (with-current-buffer (find-file-noselect live-bench-file)
    (rxref-wait-for-index)
    (let ((ours (live-bench-keys live-bench-queries nil))
          (rg (rxref-measure-percentile
               0.5 (mapcar (lambda (query) (rxref-measure-rg "-nS" query))
                           (seq-take live-bench-queries 4)))))
      (live-bench-rows (format "live grep, %d keys" (length ours)) ours "rg" (list rg) '(50 10))
      (live-bench-rows "live grep" ours "fff 50" (live-bench-fff) '(1))
      (rxref-measure-row "live symbols, first key with no cache"
                         (car (live-bench-keys '("vfs") t)) "rg" rg)
      (live-bench-rows "live symbols" (live-bench-keys live-bench-definitions t) "rg" (list rg) nil)))
  (live-bench-terminal))

(provide 'live-bench)
;;; live-bench.el ends here
