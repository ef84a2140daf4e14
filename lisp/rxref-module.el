;;; rxref-module.el --- Load the native module of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Loads the module at first use, and has what every call to it needs:
;; names and text in a form that can cross, progress, and errors.

;;; Code:

(require 'seq)
(require 'subr-x)

(declare-function rxref--native-version "ext:rxref-native")
(declare-function rxref--reset-companion "ext:rxref-native")

(defgroup rxref nil
  "Find files, references and definitions natively."
  :group 'tools
  :link '(emacs-commentary-link "rxref"))

(defcustom rxref-module-directory (expand-file-name "rxref/" user-emacs-directory)
  "The directory where `rxref-build-module' installs the module."
  :type 'directory
  :risky t)

(defcustom rxref-build-on-first-use 'ask
  "Whether to build the module when it is first needed and is missing.
The value is `ask', t or nil.  In batch, only `rxref-build-module' builds."
  :type '(choice (const :tag "Ask" ask) (const :tag "Build" t) (const :tag "Do not" nil)))

(defconst rxref--version "0.1.0"
  "The version of the module that this Lisp is written for.")

(defconst rxref--directory
  (file-name-directory (or load-file-name buffer-file-name default-directory))
  "The directory that rxref was loaded from.")

(defconst rxref--max-modules 3
  "How many installed modules are kept.  Another Emacs may use an older one.")

(defvar rxref--module-state nil
  "Whether the module is loaded: t, `missing' once that is said, or nil.")

;; An upgrade loads this file again, and the loaded module may no longer fit.
(setq rxref--module-state nil)

(defvar rxref--module-digest nil
  "The `rxref--source-digest' of the loaded module, if that is known.")

(defvar rxref--companion nil
  "The file of the companion program that goes with the loaded module.")

(defvar rxref--progress-shown nil
  "Non-nil while the echo area shows the progress of native work.")

(defvar rxref--waiting-hook nil
  "Functions that the module calls every few milliseconds while it works.")

(defvar rxref--missing-module-hook nil
  "Functions that are called whenever the module is wanted and cannot be used.")

(defconst rxref--callbacks
  '(("rxref-host" rxref--host rxref--repeat-round)
    ("rxref-remote" rxref--link rxref--link-lost rxref--link-patience rxref--link-send
     rxref--link-wait)
    ("rxref-syntax" rxref--constituent-p rxref--describe-syntax)
    ("rxref-text" rxref--decode-file)
    ("rxref-imenu" rxref--code-mode-p rxref--survey)
    ("rxref-matcher" rxref--match-lines rxref--matching-names rxref--regexp-p)
    ("rxref-results" rxref--make-item rxref--note-skipped)
    ("rxref-search" rxref--buffer-text))
  "The functions of other files that the module calls, after the file of each.
They are autoloaded, so that it does not matter which command comes first.")

(pcase-dolist (`(,file . ,functions) rxref--callbacks)
  (dolist (function functions)
    (autoload function file)))

;;;; Finding the module

(defun rxref--machine ()
  "Return what the names of built files call this kind of machine."
  (concat (string-replace "arm64" "aarch64" (car (split-string system-configuration "-")))
          (pcase system-type ('darwin "-macos") ('windows-nt "-windows") ('gnu/linux "-linux"))))

(defun rxref--module-name (&optional digest)
  "Return the base name of the module's file, built from sources with DIGEST.
It has a version because overwriting a loaded module crashes Emacs."
  (concat "rxref-native-" rxref--version "-" (rxref--machine) (and digest "-") digest
          module-file-suffix))

(defun rxref--foreign-machine ()
  "Return a kind of machine for which there is a module with the Lisp, if any."
  (let ((regexp (concat "native-" rxref--version "-\\(\\(?:x86_64\\|aarch64\\)-[a-z]+\\)\\."))
        (default-directory rxref--directory))
    (seq-some (lambda (file) (and (string-match regexp file) (match-string 1 file)))
              (mapcan #'file-expand-wildcards '("rxref-native-*" "module/*")))))

(defun rxref--companion-of (module)
  "Return the file of the companion program for the file MODULE."
  (concat (file-name-directory module)
          (string-replace "rxref-native-" "rxref-companion-" (file-name-base module))
          (and (eq system-type 'windows-nt) ".exe")))

(defun rxref--end-companion ()
  "End the companion program until it is next needed."
  (when rxref--companion
    (rxref--reset-companion)))

(defun rxref--true-directory ()
  "Return the directory of the Lisp sources, which some package managers link to."
  (let ((file (locate-file "rxref-module.el" (cons rxref--directory load-path))))
    (if file (file-name-directory (file-truename file)) rxref--directory)))

(defun rxref--source-directory ()
  "Return the directory of the module's Cargo.toml, or nil if it is not installed."
  (let ((lisp (rxref--true-directory)))
    (seq-find (lambda (dir) (file-exists-p (expand-file-name "src/bridge/lisp.rs" dir)))
              (list lisp (file-name-directory (directory-file-name lisp))))))

(defun rxref--source-files (source)
  "Return the relative names of the Rust in the directory SOURCE."
  (let ((default-directory source))
    `("Cargo.toml" "Cargo.lock" ,@(directory-files-recursively "src" "\\`[^.#].*[^~]\\'"))))

(defun rxref--oldest-rust (source)
  "Return the oldest version of Rust that builds the directory SOURCE."
  (with-temp-buffer
    (insert-file-contents (expand-file-name "Cargo.toml" source))
    (re-search-forward "^rust-version = \"\\(.*\\)\"")
    (match-string 1)))

(defun rxref--source-digest (source)
  "Return a digest of the Rust in the directory SOURCE, and of the kind of machine.
It tells apart the commits of one version, as installed from Git."
  (with-temp-buffer
    (set-buffer-multibyte nil)
    (setq default-directory source)
    (insert (symbol-name system-type) (car (split-string system-configuration "-")))
    (dolist (file (rxref--source-files source))
      (insert (rxref--encode-name file))
      (forward-char (cadr (insert-file-contents-literally file))))
    (substring (secure-hash 'sha1 (current-buffer)) 0 12)))

(defun rxref--installed-module (digest)
  "Return the name that the module has when installed from sources with DIGEST."
  (expand-file-name (rxref--module-name digest) rxref-module-directory))

(defun rxref--find-module ()
  "Return (FILE . DIGEST) for the module to load, or nil if there is none."
  (let* ((source (rxref--source-directory))
         (shipped (expand-file-name (concat "module/" (rxref--module-name)) rxref--directory))
         (digest (and source
                      (or (file-exists-p shipped) (file-exists-p rxref-module-directory))
                      (rxref--source-digest source)))
         (installed (and digest (rxref--installed-module digest))))
    (cond
     ((and installed (file-exists-p installed)) (cons installed digest))
     ((and installed (file-exists-p shipped))
      ;; package.el writes over a package's files in place when it is installed again.
      (rxref--install-module shipped (rxref--companion-of shipped) installed)
      (cons installed digest))
     (t (let* ((path `(,rxref--directory ,(rxref--true-directory) ,@load-path))
               (plain (locate-file (concat "rxref-native-" rxref--version module-file-suffix) path))
               (file (or (locate-file (rxref--module-name) path)
                         ;; Where make has built for another machine, the plain name is a link.
                         (and plain (not (and (file-symlink-p plain) (rxref--foreign-machine))) plain))))
          (and file (list file)))))))

(defun rxref--install-module (module companion to)
  "Copy MODULE to the file TO and its COMPANION beside that, and delete the oldest."
  ;; The program comes first, so that no Emacs finds the module without it.
  (when (and companion (file-exists-p companion))
    (rxref--install-file companion (rxref--companion-of to)))
  (rxref--install-file module to)
  (let ((others (remove to (directory-files (file-name-directory to) t
                                            "\\`rxref-native-.+-[[:xdigit:]]\\{12\\}\\."))))
    (dolist (old (nthcdr (1- rxref--max-modules) (sort others #'file-newer-than-file-p)))
      ;; Windows refuses while it is loaded.
      (ignore-error file-error (delete-file old) (delete-file (rxref--companion-of old))))))

(defun rxref--install-file (from to)
  "Copy the file FROM to TO, and let it be run."
  (let* ((dir (file-name-directory to))
         (part (progn (make-directory dir t) (make-temp-file (expand-file-name "part-" dir)))))
    ;; By rename, so that no Emacs loads half a module or has one change under it.
    (unwind-protect
        (progn (copy-file from part t)
               (set-file-modes part #o755)
               ;; Windows lets a file that is in use be renamed, but not replaced.
               (when (and (eq system-type 'windows-nt) (file-exists-p to))
                 (rename-file to (concat part ".old")))
               (rename-file part to t))
      (dolist (file (cons part (directory-files dir t "\\`part-.*\\.old\\'")))
        (ignore-error file-error (delete-file file))))))

;;;; Loading

(defun rxref--load-module ()
  "Load the module.  Return nil, or the cause of failure as a sentence."
  (condition-case error
      (progn
        (when-let* ((found (and module-file-suffix
                                (not (featurep 'rxref-native))
                                (rxref--find-module))))
          (module-load (car found))
          (setq rxref--module-digest (cdr found))
          (when (equal (rxref--native-version) rxref--version)
            (setq rxref--companion (rxref--companion-of (car found)))
            (rxref--end-companion)))
        (cond
         ((not module-file-suffix) "This Emacs was built without module support")
         ((not (featurep 'rxref-native))
          (concat (if-let* ((other (rxref--foreign-machine)))
                      (format "The module is for %s, and this Emacs for %s" other (rxref--machine))
                    (format "The module for this version (%s) is not built" rxref--version))
                  "; run M-x rxref-build-module"))
         ((not (equal (rxref--native-version) rxref--version))
          (format "Module %s is loaded, but the Lisp is version %s; restart Emacs"
                  (rxref--native-version) rxref--version))
         ((and rxref--module-digest
               (when-let* ((source (rxref--source-directory)))
                 (not (equal (rxref--source-digest source) rxref--module-digest))))
          "The module that is loaded is from before an upgrade; restart Emacs")))
    (error (format "The module does not load (%s); run M-x rxref-build-module"
                   (error-message-string error)))))

(defun rxref--module-p ()
  "Return non-nil if the module can be used, loading it if need be.
If it cannot, say why, once."
  (unless rxref--module-state
    (let ((problem (rxref--load-module)))
      (setq rxref--module-state (if problem 'missing t))
      (when problem
        (message "rxref: %s.  Until then Emacs works as it does without rxref." problem))))
  (or (eq rxref--module-state t) (ignore (run-hooks 'rxref--missing-module-hook))))

(defun rxref--require-module ()
  "Load the module, or signal an error that gives the cause."
  (unless (eq rxref--module-state t)
    (let ((problem (rxref--load-module)))
      (when problem
        (run-hooks 'rxref--missing-module-hook)
        (rxref--fail problem))
      (setq rxref--module-state t))))

;;;; Names and text

(defun rxref--name-coding ()
  "Return the coding system of file names."
  (or file-name-coding-system default-file-name-coding-system 'utf-8-unix))

(defun rxref--utf-8-names-p ()
  "Return non-nil if file names are encoded in plain UTF-8."
  (or (eq system-type 'windows-nt)
      (memq (coding-system-base (rxref--name-coding)) '(utf-8 utf-8-emacs))))

(defun rxref--encode-name (name)
  "Return the bytes by which the system knows the file NAME."
  (if (multibyte-string-p name)
      (encode-coding-string
       name
       ;; Emacs decomposes names for macOS, whose disks take either form and keep Git's.
       (if (or (rxref--utf-8-names-p) (eq (coding-system-base (rxref--name-coding)) 'utf-8-hfs))
           'utf-8-unix
         (rxref--name-coding)))
    name))

(defun rxref--decode-name (bytes)
  "Return the file name that the system spells as BYTES."
  (decode-coding-string bytes (coding-system-change-eol-conversion (rxref--name-coding) 'unix)))

(defun rxref--encode-text (text)
  "Return TEXT as UTF-8.
Each character that Unicode lacks, such as a raw byte, becomes U+FFFD."
  (encode-coding-string
   (let ((case-fold-search nil))
     (replace-regexp-in-string "[^\0-\ud7ff\ue000-\U0010ffff]" "\ufffd"
                               (string-to-multibyte text) t t))
   'utf-8-unix))

;;;; Calls from the module

(defun rxref--fail (message)
  "Signal that native work failed, with MESSAGE."
  (user-error "%s" (concat "rxref: " message)))

(defun rxref--announce (format &rest arguments)
  "Show the message from FORMAT and ARGUMENTS, and again when Emacs next waits.
The rest of the command may cover it, with a prompt or a message of its own."
  (let ((text (apply #'message format arguments)))
    (unless (or noninteractive inhibit-message)
      (run-at-time 0 nil (lambda () (let ((message-log-max nil)) (message "%s" text)))))))

(defun rxref--progress (&optional label done total)
  "Show that the work called LABEL is at step DONE out of TOTAL.
Without arguments, take that away again."
  (let ((message-log-max nil))
    (cond
     (noninteractive)
     (label (setq rxref--progress-shown t)
            (message "rxref: %s...%s" label
                     (if (< done total) (format "%d%%" (/ (* 100 done) total)) "")))
     (rxref--progress-shown (setq rxref--progress-shown nil)
                            (message nil)))))

(defmacro rxref--with-gc-deferred (&rest body)
  "Run BODY to make a large answer, and collect garbage only after it."
  (declare (indent 0) (debug t))
  `(let ((gc-cons-threshold (max gc-cons-threshold (* 256 1024 1024))))
     ,@body))

(provide 'rxref-module)
;;; rxref-module.el ends here
