;;; assist-bench.el --- Help while writing, beside ripgrep and clangd  -*- lexical-binding: t; -*-

;;; Commentary:

;; A key is typed at seeded places of a large file, where the rest of the
;; line is deleted first.  It is timed until the hooks of Emacs have given
;; their candidates or their signature, so both peers take the same path.

;;; Code:

(require 'rxref-measure)
(require 'rxref-assist)

(declare-function eglot "ext:eglot")
(declare-function eglot--signal-textDocument/didChange "ext:eglot")
(declare-function eglot-managed-p "ext:eglot")
(declare-function eglot-signature-eldoc-function "ext:eglot")
(defvar eglot-sync-connect)

;; `make bench' has an Emacs with Eglot, and `make lint' may not.
(require 'eglot nil t)

(defconst assist-bench-file "kernel/sched/core.c"
  "A file of over 10,000 lines.")

(defun assist-bench-candidates ()
  "Return the candidates at point."
  (pcase (run-hook-with-args-until-success 'completion-at-point-functions)
    (`(,start ,_ ,table . ,_) (all-completions (buffer-substring start (point)) table))))

(defun assist-bench-signature ()
  "Return what ElDoc's function for signatures has at point."
  (let ((answer 'none))
    (when (funcall (if (eglot-managed-p) #'eglot-signature-eldoc-function #'rxref--eldoc)
                   (lambda (text &rest _) (setq answer text)))
      (with-timeout (60 (error "No signature came"))
        (while (eq answer 'none) (accept-process-output nil 0.0005)))
      answer)))

(defconst assist-bench-keys
  '(("a member" "^\t.*?[a-z]->" assist-bench-candidates)
    ("a signature" "^\t+[a-z_]\\{6,\\}(" assist-bench-signature)
    ("a name" "^\t+[a-z_]\\{4\\}" assist-bench-candidates))
  "What is asked for, a regexp for the line up to its key, and who asks.")

(defun assist-bench-places (regexp count)
  "Return COUNT seeded ends of matches of REGEXP in the current buffer."
  (random "assist")
  (goto-char (point-min))
  (let ((all (vconcat (cl-loop while (re-search-forward regexp nil t) collect (point)))))
    (cl-loop repeat count collect (aref all (random (length all))))))

(defun assist-bench-key (place ask)
  "Return the seconds from typing the character before PLACE until ASK answers."
  (goto-char (1- place))
  (let ((rest (delete-and-extract-region (point) (line-end-position))))
    (insert (aref rest 0))
    (prog1 (rxref-measure-once
             (when (eglot-managed-p) (eglot--signal-textDocument/didChange))
             (funcall ask))
      (rxref--assist-stop)
      (insert (substring rest 1)))))

(defun assist-bench-linux ()
  "Print the rows for a large file of Linux."
  (let ((rg (rxref-measure-rg "-w" "rq_clock")))
    (with-current-buffer (find-file-noselect (expand-file-name assist-bench-file rxref-measure-linux) t)
      (rxref-wait-for-index)
      (all-completions "sched_" (xref-backend-identifier-completion-table 'rxref))
      (pcase-dolist (`(,name ,regexp ,ask) assist-bench-keys)
        ;; That is how a pop-up asks.
        (let* ((this-command 'self-insert-command)
               (times (mapcar (lambda (place) (assist-bench-key place ask)) (assist-bench-places regexp 100))))
          (pcase-dolist (`(,label ,fraction ,target) '(("median" 0.5 70) ("95th percentile" 0.95 20)))
            (rxref-measure-row (format "a key to %s, %s" name label)
                               (rxref-measure-percentile fraction times) "rg" rg target))))
      (set-buffer-modified-p nil))))

(defun assist-bench-megabytes ()
  "Return the resident memory of this Emacs and of its programs."
  (cl-loop for id in (list-system-processes)
           for attributes = (process-attributes id)
           when (memq (emacs-pid) (list id (alist-get 'ppid attributes)))
           sum (/ (alist-get 'rss attributes 0) 1024.0)))

(defun assist-bench-session (dir server)
  "Return the seconds to a first answer and for a later one, and the megabytes.
This Emacs is new, and works in DIR with the program SERVER or else with rxref."
  (setq create-lockfiles nil inhibit-message t)
  (if server (rxref-mode -1) (rxref-assist-mode))
  ;; Eglot answers only for a buffer that is shown.
  (switch-to-buffer (find-file-noselect (expand-file-name "lib/compress/zstd_compress.c" dir) t))
  (let* ((memory (assist-bench-megabytes))
         (place (progn (goto-char (point-min)) (search-forward "cctx->")
                       (delete-region (point) (line-end-position))
                       (save-excursion (insert ";"))
                       (point)))
         (deadline (+ (float-time) 120))
         (first (rxref-measure-once
                  (when server
                    (let ((eglot-sync-connect t))
                      (eglot '(c-mode) (project-current) 'eglot-lsp-server (list server) '("c"))))
                  ;; Until clangd has parsed the file, it gives the words of the buffer.
                  (goto-char place)
                  (while (not (let ((all (mapcar #'string-trim (assist-bench-candidates))))
                                (and (member "appliedParams" all) (not (member "ZSTD_compress" all)))))
                    (when (> (float-time) deadline) (error "No members came"))
                    (accept-process-output nil 0.005))))
         (times (cl-loop for (_ regexp ask) in (butlast assist-bench-keys)
                         append (mapcar (lambda (place) (assist-bench-key place ask))
                                        (assist-bench-places (string-replace "\t" " " regexp) 25)))))
    (set-buffer-modified-p nil)
    (garbage-collect)
    (list first (rxref-measure-percentile 0.5 times) (- (assist-bench-megabytes) memory))))

(defun assist-bench-clangd ()
  "Print the rows for Zstandard's compressor, beside clangd."
  (let ((dir (make-temp-file "rxref-assist" t))
        (server (or (executable-find "clangd-19") (executable-find "clangd") (error "No clangd"))))
    (unwind-protect
        (let ((default-directory (file-name-as-directory dir)))
          (copy-directory (expand-file-name "lib" (getenv "ZSTD")) (expand-file-name "lib"))
          (call-process "git" nil nil nil "init" "-q")
          (with-temp-file "compile_commands.json"
            (insert (json-serialize
                     (vconcat (mapcar (lambda (file) `(:directory ,dir :file ,file :arguments ["cc" "-c" ,file]))
                                      (directory-files-recursively "lib" "\\.c\\'"))))))
          (pcase-let ((`(,ours ,theirs)
                       (mapcar (lambda (server)
                                 (rxref-measure-in-new-emacs
                                  `(progn (require 'assist-bench) (assist-bench-session ,dir ,server))))
                               (list nil server))))
            (rxref-measure-row "Zstandard, from a start to the first members" (nth 0 ours) "clangd" (nth 0 theirs) 1)
            (rxref-measure-row "Zstandard, a later key, median" (nth 1 ours) "clangd" (nth 1 theirs) 1)
            (rxref-measure-note "Zstandard, memory beyond Emacs's own" "%8.1f MB  clangd   %8.1f MB"
                                (nth 2 ours) (nth 2 theirs))))
      (delete-directory dir t))))

(defun assist-bench ()
  "Print the rows."
  (let ((create-lockfiles nil))
    (rxref-assist-mode)
    (assist-bench-linux)
    (assist-bench-clangd)))

(provide 'assist-bench)
;;; assist-bench.el ends here
