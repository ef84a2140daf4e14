;;; rxref-remote-install.el --- Get the companion program onto a host  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; `rxref--remote-program' finds the program on a remote host.  Failing
;; that, and with consent, it copies ours there or builds it there.  The
;; module reads what the scripts on the host report, and says what is next.

;;; Code:

(require 'cl-lib)
(require 'seq)
(require 'subr-x)
(require 'rxref-module)
(require 'rxref-remote-script)

(declare-function rxref--companion-version "ext:rxref-native")
(declare-function rxref--install-step "ext:rxref-native")

(defvar rxref--deploy-answers nil
  "An alist from each host that was asked about to whether the user agreed.")

(defvar rxref--deploy-builds nil
  "An alist from hosts to the processes of builds whose result is not yet taken.")

(defun rxref--remote-program (policy &optional when-built)
  "Return the local name of a matching companion program on the current host.
Install it if need be, as POLICY allows, which is like `rxref-remote-install',
or signal a `user-error' that says what is needed.  A lost connection
is a `file-error' instead, after which another call may succeed.

Except in batch, a build goes on in the background, and the error says
so.  WHEN-BUILT is called with no arguments when it ends, however it ends."
  (let* ((host (file-remote-p default-directory))
         ;; In a project, its files could choose which Cargo runs.
         (default-directory (concat host "/"))
         (build (cdr (assoc host rxref--deploy-builds)))
         (building (process-live-p build))
         (found (rxref--script-run "find" (rxref--companion-version) rxref--version))
         (step (rxref--deploy-step found))
         (built (and build (rxref--deploy-step (rxref--script-output build) "sources"))))
    (unless building
      (setq rxref--deploy-builds (assoc-delete-all host rxref--deploy-builds)))
    (cond ((eq (car step) 'use) (cadr step))
          (building (rxref--deploy-leave-building build when-built))
          ((eq (car built) 'refuse) (rxref--deploy-result built))
          ((and (not step) (file-remote-p host nil t))
           (user-error "A POSIX shell is needed on %s, and none answers" (rxref--deploy-host)))
          (t (rxref--deploy step found policy when-built)))))

(defun rxref--deploy-host ()
  "Return what messages call the current host."
  (string-remove-suffix ":" (string-remove-prefix "/" (file-remote-p default-directory))))

(defun rxref--deploy-local (program &rest arguments)
  "Insert the bytes that the local PROGRAM prints for ARGUMENTS."
  (let ((default-directory rxref--directory)
        (coding-system-for-read 'binary))
    (unless (and (executable-find program)
                 (eql 0 (apply #'call-process program nil '(t nil) nil arguments)))
      (user-error "Installing the companion program needs a working %s on this machine" program))))

(defun rxref--deploy-step (output &optional sent)
  "Return the `rxref--install-step' after OUTPUT, where SENT is what was sent last."
  (let ((source (rxref--source-directory)))
    (rxref--install-step
     output sent
     (list :host (rxref--deploy-host)
           :version (rxref--companion-version)
           :system (with-temp-buffer
                     (ignore-error user-error (rxref--deploy-local "uname" "-sm"))
                     (string-trim (buffer-string)))
           :size (and rxref--companion
                      (file-attribute-size (file-attributes (file-truename rxref--companion))))
           :shipped (expand-file-name "module/" rxref--directory)
           :rust (and source (rxref--oldest-rust source))))))

(defun rxref--deploy-result (step)
  "Return the program of the last STEP, or signal why there is none."
  (pcase step
    (`(use ,program) program)
    (`(refuse ,sentence) (user-error "%s" sentence))
    (_ (signal 'remote-file-error
               (list (format "The connection to %s was lost" (rxref--deploy-host)))))))

;;;; Installing

(defun rxref--deploy (step found policy when-built)
  "Take STEP and those after it on the host, and return the name of the program.
FOUND is the output of the search for it.  POLICY and WHEN-BUILT are as
for `rxref--remote-program'."
  (pcase step
    (`(send ,kind ,gzip ,question ,shipped)
     (rxref--deploy-get-consent policy question)
     (let ((process (rxref--deploy-start kind gzip shipped)))
       (when (and (equal kind "sources") (not noninteractive) (process-live-p process))
         (push (cons (file-remote-p default-directory) process) rxref--deploy-builds)
         (set-process-sentinel process (apply-partially #'rxref--deploy-sentinel default-directory))
         (rxref--deploy-leave-building process when-built))
       (rxref--deploy (rxref--deploy-step (concat found (rxref--script-wait process)) kind)
                      found policy when-built)))
    (_ (rxref--deploy-result step))))

(defun rxref--deploy-get-consent (policy question)
  "Signal an error unless we may install by POLICY, after QUESTION if there is one."
  (let ((host (file-remote-p default-directory)))
    (when (and (eq policy 'ask) question (not (assoc host rxref--deploy-answers)))
      ;; In batch there may be no input to read.
      (push (cons host (ignore-errors (y-or-n-p question))) rxref--deploy-answers))
    (unless (if (and (eq policy 'ask) question) (cdr (assoc host rxref--deploy-answers)) policy)
      (user-error "There is no companion program on %s; put rxref-companion on its PATH, or %s"
                  (rxref--deploy-host)
                  (if policy "try again from M-x rxref-status" "set rxref-remote-install")))))

(defun rxref--deploy-forget-answer (host)
  "Have the user asked again about HOST, which is TRAMP's prefix."
  (setq rxref--deploy-answers (assoc-delete-all host rxref--deploy-answers)))

(defun rxref--deploy-start (kind gzip shipped)
  "Send KIND, which is our \"program\" or \"sources\", and return the process.
GZIP says that the host can uncompress them.  SHIPPED is nil, or a
compressed program to send in place of ours."
  (let ((file (if (equal kind "sources") (make-temp-file "rxref-sources") (or shipped rxref--companion)))
        (compress (and gzip (or shipped (executable-find "gzip")))))
    (unwind-protect
        (with-temp-buffer
          (when (equal kind "sources")
            (rxref--deploy-pack file))
          (set-buffer-multibyte nil)
          (insert-file-contents-literally file)
          (when (and shipped (not (zlib-decompress-region (point-min) (point-max))))
            (user-error "%s is damaged, or this Emacs lacks zlib" shipped))
          (let ((digest (secure-hash 'sha256 (current-buffer))))
            (when compress
              (erase-buffer)
              (if shipped (insert-file-contents-literally file) (rxref--deploy-local "gzip" "-1cf" file)))
            (rxref--script-start "install" (rxref--companion-version) digest
                                 (if compress "gzip -d" "cat") kind)))
      (when (equal kind "sources")
        (delete-file file)))))

;;;; Building

(defun rxref--deploy-pack (tar)
  "Write the sources to the file TAR."
  (let* ((source (rxref--source-directory))
         (files (let ((default-directory source))
                  (seq-filter #'file-exists-p
                              `("rxref-imenu.el" "lisp/rxref-imenu.el"
                                ,@(rxref--source-files source)))))
         ;; Otherwise the tar of macOS adds a file of attributes for each.
         (process-environment (cons "COPYFILE_DISABLE=1" process-environment)))
    (with-temp-buffer
      (apply #'rxref--deploy-local "tar" "-chf" tar "-C" source files))))

(defun rxref--deploy-leave-building (process when-built)
  "Signal that PROCESS is building, and have it call WHEN-BUILT at its end."
  (cond
   ((not when-built))
   ((process-live-p process) (cl-pushnew when-built (process-get process 'when-built)
                                         :test #'equal))
   ;; It has ended while the host was being asked.
   (t (run-at-time 0 nil when-built)))
  (user-error "The companion program is being built on %s, which takes a few minutes"
              (rxref--deploy-host)))

(defun rxref--deploy-sentinel (directory process _event)
  "Say how the build of PROCESS on the host of DIRECTORY went, if it has ended."
  (unless (process-live-p process)
    (condition-case error
        (let ((default-directory directory))
          (rxref--deploy-result (rxref--deploy-step (rxref--script-output process) "sources"))
          (message "rxref: The companion program is built on %s" (rxref--deploy-host)))
      (error (message "rxref: %s" (error-message-string error))))
    (mapc #'funcall (process-get process 'when-built))))

(provide 'rxref-remote-install)
;;; rxref-remote-install.el ends here
