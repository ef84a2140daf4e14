;;; rxref-build.el --- Build the native module of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Runs Cargo, installs what it made, and offers to do so at first use.
;; Nothing is written in the package's directory, which may be read-only
;; and which an upgrade replaces.

;;; Code:

(require 'cl-lib)
(require 'json)
(require 'subr-x)
(require 'xref)
(require 'rxref-module)

(defconst rxref--build-log "*rxref build*"
  "The name of the buffer that has Cargo's messages.")

(defconst rxref--finding-commands "\\`\\(?:xref-find\\|project-\\|rxref-\\(?:find\\|grep\\|live\\)\\)"
  "Matches the commands before which the offer to build is made at once.")

(defvar rxref--build-profile "release"
  "The Cargo profile that the module is built with.")

(defvar rxref--build-offer nil
  "The timer that waits to offer a build, or t once that is settled.")

;;;###autoload
(defun rxref-build-module (&optional background)
  "Build the native module of rxref with Cargo, and load it.
It is installed in `rxref-module-directory'.  Interactively, or with
BACKGROUND, return at once and report when it is done.  Otherwise wait,
return the module's file name, and signal an error if the build fails."
  (interactive (list (not noninteractive)))
  (rxref--settle-offer)
  (when (get-buffer-process rxref--build-log)
    (rxref--fail (format "The module is being built; see the buffer %s" rxref--build-log)))
  (let ((process (rxref--start-build)))
    (message "rxref: Building the module, which takes a few minutes the first time...")
    (if background
        (ignore (set-process-sentinel process #'rxref--build-sentinel))
      (unwind-protect
          (progn (while (process-live-p process)
                   (accept-process-output process 0.1))
                 (rxref--finish-build process))
        (delete-process process)))))

;;;; Tools

(defun rxref--find-sources ()
  "Return the directory to build in, or signal what is missing."
  (unless module-file-suffix
    (rxref--fail "This Emacs was built without module support"))
  (or (rxref--source-directory)
      (rxref--fail (format "%s has no Rust sources; install Cargo.toml, Cargo.lock and src \
with the Lisp" rxref--directory))))

(defun rxref--find-cargo (source)
  "Return the Cargo that can build the directory SOURCE, or signal what is missing."
  (let ((cargo (or (executable-find "cargo")
                   ;; An Emacs that was not started from a shell often lacks this.
                   (let ((exec-path (list (expand-file-name
                                           "bin" (or (getenv "CARGO_HOME") "~/.cargo")))))
                     (executable-find "cargo"))))
        (needed (rxref--oldest-rust source)))
    (cl-flet ((fail (cause &rest arguments)
                (rxref--fail (concat (apply #'format cause arguments)
                                     ", then run M-x rxref-build-module"))))
      (unless cargo
        (fail "Cargo is missing; install Rust %s or later, as with rustup" needed))
      ;; On Windows, Cargo finds a compiler that is not on the path.
      (unless (or (executable-find "cc") (eq system-type 'windows-nt))
        (fail "The C compiler cc is missing; install GCC or Clang"))
      (with-temp-buffer
        (setq default-directory source)
        (call-process cargo nil t nil "--version")
        (unless (re-search-backward "^cargo \\([0-9]+\\.[0-9]+\\)" nil t)
          (fail "Cargo does not run (%s); install Rust %s or later"
                (string-trim (buffer-string)) needed))
        (let ((found (match-string 1)))
          (when (version< found needed)
            (fail "Cargo %s is too old; install Rust %s or later, as with rustup" found needed)))))
    cargo))

(defun rxref--target-directory ()
  "Return the directory for Cargo's work, which is kept to shorten the next build."
  (let ((target (getenv "CARGO_TARGET_DIR"))
        (cache (getenv "XDG_CACHE_HOME")))
    (if (and target (file-name-absolute-p target))
        target
      (expand-file-name "rxref-build"
                        (if (and cache (file-name-absolute-p cache)) cache "~/.cache")))))

;;;; The build

(defun rxref--start-build ()
  "Start Cargo, and return its process."
  (let ((source (rxref--find-sources)))
    ;; Neither the directory nor the environment may be those of the user's
    ;; project: Cargo would obey its configuration, which can run commands.
    (with-temp-buffer
      (setq default-directory source)
      (let* ((cargo (rxref--find-cargo source))
             (digest (rxref--source-digest source))
             (process-environment
              `(,(concat "RXREF_SOURCE_DIGEST=" digest)
                ,(concat "PATH=" (getenv "PATH") path-separator (file-name-directory cargo))
                ,@process-environment))
             (process (make-process
                       :name "rxref build"
                       :buffer (rxref--empty-build-log source)
                       :command (list cargo "build" "--locked" "--color=never"
                                      "--profile" rxref--build-profile
                                      "--target-dir" (rxref--target-directory)
                                      "--message-format=json-render-diagnostics")
                       :connection-type 'pipe
                       :coding 'utf-8
                       :filter #'rxref--build-filter
                       :sentinel #'ignore)))
        (process-put process 'destination (rxref--installed-module digest))
        process))))

(defun rxref--empty-build-log (source)
  "Return the buffer for the messages of a build in the directory SOURCE."
  (with-current-buffer (get-buffer-create rxref--build-log)
    (special-mode)
    (setq default-directory source)
    (let ((inhibit-read-only t))
      (erase-buffer))
    (current-buffer)))

(defun rxref--build-filter (process output)
  "Log the OUTPUT of PROCESS, but take from its lines of JSON what it has built."
  (let ((lines (split-string (concat (process-get process 'rest) output) "\n")))
    (process-put process 'rest (car (last lines)))
    (dolist (line (butlast lines))
      (cond
       ((string-prefix-p "{\"reason\":" line)
        (when (string-search "\"name\":\"rxref" line)
          (let-alist (json-read-from-string line)
            (pcase .target.name
              ("rxref-companion" (process-put process 'companion .executable))
              ("rxref" (process-put process 'built
                                    (seq-find (apply-partially #'string-match-p
                                                               "\\.\\(?:so\\|dylib\\|dll\\)\\'")
                                              .filenames)))))))
       ((buffer-live-p (process-buffer process))
        (with-current-buffer (process-buffer process)
          (let ((inhibit-read-only t))
            (goto-char (point-max))
            (insert line "\n"))))))))

(defun rxref--build-sentinel (process _event)
  "Finish the build of PROCESS if it has ended."
  (unless (process-live-p process)
    (set-process-sentinel process #'ignore)
    (condition-case error
        (rxref--finish-build process)
      (error (message "%s" (error-message-string error))))
    (delete-process process)))

(defun rxref--finish-build (process)
  "Install and load the module that PROCESS has built, and return its file name."
  (while (accept-process-output process 0))
  (let ((log (process-buffer process))
        (built (process-get process 'built))
        (file (process-get process 'destination)))
    (unless (and built (eq (process-status process) 'exit) (zerop (process-exit-status process)))
      (cond
       ((not (buffer-live-p log)) (rxref--fail "The build was stopped"))
       (noninteractive (rxref--fail (concat "The build failed:\n"
                                            (with-current-buffer log (buffer-string)))))
       (t (display-buffer log)
          (rxref--fail (format "The build failed; the buffer %s says why" rxref--build-log)))))
    (rxref--install-module built (process-get process 'companion) file)
    (kill-buffer log)
    (if (and (featurep 'rxref-native) (not (equal rxref--companion (rxref--companion-of file))))
        (message "rxref: The module is built; restart Emacs to use it in place of the loaded one")
      (rxref--require-module)
      (message "rxref: The module is built and loaded"))
    file))

;;;; The offer

(defun rxref--offer-build ()
  "Offer once to build the module, according to `rxref-build-on-first-use'.
Before a command that finds something, that is at once.  Any other use waits
for a pause: it can come from the mode line or a timer, where nothing is asked."
  (cond ((or (eq rxref--build-offer t) (not rxref-build-on-first-use) (featurep 'rxref-native)
             noninteractive (bound-and-true-p byte-compile-current-file)))
        ((and (symbolp this-command) (not inhibit-quit) (rxref--may-ask-p)
              (string-match-p rxref--finding-commands (symbol-name this-command)))
         (when-let* ((news (rxref--make-offer)))
           (funcall (if (rxref--needs-module-p) #'user-error #'rxref--announce) "%s" news)))
        ((not rxref--build-offer)
         (setq rxref--build-offer (run-with-idle-timer 1 t #'rxref--offer-at-pause)))))

(defun rxref--may-ask-p ()
  "Return non-nil unless the user is in the middle of something."
  (not (or (active-minibuffer-window) cursor-in-echo-area overriding-terminal-local-map
           defining-kbd-macro (and (daemonp) (eq (selected-frame) terminal-frame)))))

(defun rxref--needs-module-p ()
  "Return non-nil if this command could only fail now, or ask for a tags table."
  (or (string-prefix-p "rxref-" (symbol-name this-command))
      (and (string-match-p "\\`xref-find-\\(?:def\\|apropos\\)" (symbol-name this-command))
           (eq (xref-find-backend) 'etags)
           (not (or tags-file-name tags-table-list (bound-and-true-p etags-regen-mode))))))

(defun rxref--offer-at-pause ()
  "Make the offer to build, unless a key sequence or a prompt is under way."
  (when-let* (((and (rxref--may-ask-p) (= (length (this-single-command-keys)) 0)))
              (news (with-local-quit (rxref--make-offer))))
    (message "%s" news)))

(defun rxref--make-offer ()
  "Offer to build the module if that can be done.
Return a sentence on the build or on what it lacks, or nil if it is declined."
  (rxref--settle-offer)
  (condition-case error
      (when (and (not (rxref--find-module))
                 (with-temp-buffer (rxref--find-cargo (rxref--find-sources)))
                 (or (eq rxref-build-on-first-use t)
                     (y-or-n-p "Build the native module of rxref now, in the background? ")))
        (rxref-build-module t)
        "rxref: Building the module, which takes a few minutes; a message will say when it is done")
    (error (error-message-string error))))

(defun rxref--settle-offer ()
  "Make no offer to build from now on."
  (when (timerp rxref--build-offer)
    (cancel-timer rxref--build-offer))
  (setq rxref--build-offer t))

(provide 'rxref-build)
;;; rxref-build.el ends here
