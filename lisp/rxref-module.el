;;; rxref-module.el --- Load the native module of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Loads the module at first use, and has what every call to it needs:
;; names and text in a form that can cross, progress, and errors.

;;; Code:

(declare-function rxref--native-version "ext:rxref-native")

(defgroup rxref nil
  "Find files, references and definitions natively."
  :group 'tools
  :link '(emacs-commentary-link "rxref"))

(defconst rxref--version "0.1.0"
  "The version of the module that this Lisp is written for.")

(defconst rxref--directory
  (file-name-directory (or load-file-name buffer-file-name default-directory))
  "The directory that rxref was loaded from.")

(defvar rxref--module-state nil
  "Whether the module is loaded: t, `missing' once that is said, or nil.")

(defvar rxref--progress-shown nil
  "Non-nil while the echo area shows the progress of native work.")

;;;; Loading

(defun rxref--module-name ()
  "Return the base name of the module's file.
It has a version because overwriting a loaded module crashes Emacs."
  (concat "rxref-native-" rxref--version module-file-suffix))

(defun rxref--load-module ()
  "Load the module.  Return nil, or a sentence that says why that failed."
  (condition-case error
      (let ((file (and module-file-suffix
                       (locate-file (rxref--module-name)
                                    (cons rxref--directory load-path)))))
        (when (and file (not (featurep 'rxref-native)))
          (module-load file))
        (cond
         ((not module-file-suffix) "This Emacs was built without module support")
         ((not (featurep 'rxref-native))
          (format "The module is not built; run make in %s"
                  (expand-file-name ".." rxref--directory)))
         ((not (equal (rxref--native-version) rxref--version))
          (format "Module %s is loaded, but the Lisp is version %s; restart Emacs"
                  (rxref--native-version) rxref--version))))
    (error (format "The module does not load (%s); build it again"
                   (error-message-string error)))))

(defun rxref--module-p ()
  "Return non-nil if the module can be used, loading it if need be.
If it cannot, say why, once."
  (unless rxref--module-state
    (let ((problem (rxref--load-module)))
      (setq rxref--module-state (if problem 'missing t))
      (when problem
        (message "rxref: %s.  Until then Emacs works as it does without rxref." problem))))
  (eq rxref--module-state t))

(defun rxref--require-module ()
  "Load the module, or signal an error that gives the cause."
  (unless (eq rxref--module-state t)
    (let ((problem (rxref--load-module)))
      (when problem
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
      (encode-coding-string name (if (rxref--utf-8-names-p) 'utf-8-unix (rxref--name-coding)) t)
    name))

(defun rxref--decode-name (bytes)
  "Return the file name that the system spells as BYTES."
  (decode-coding-string bytes (coding-system-change-eol-conversion (rxref--name-coding) 'unix)))

(defun rxref--true-name (name)
  "Return the encoded true name of the local file NAME."
  (rxref--encode-name (file-name-unquote (file-truename (expand-file-name name)))))

(defun rxref--encode-text (text)
  "Return TEXT as UTF-8.
Each character that Unicode lacks, such as a raw byte, becomes U+FFFD."
  (encode-coding-string
   (let ((case-fold-search nil))
     (replace-regexp-in-string "[^\0-\ud7ff\ue000-\U0010ffff]" "\ufffd"
                               (string-to-multibyte text) t t))
   'utf-8-unix t))

;;;; Calls from the module

(defun rxref--fail (message)
  "Signal that native work failed, with MESSAGE."
  (user-error "%s" (concat "rxref: " message)))

(defun rxref--progress (&optional label done total)
  "Show that the work called LABEL has DONE out of TOTAL steps behind it.
Without arguments, take that away again."
  (let ((message-log-max nil))
    (cond
     (noninteractive)
     (label (setq rxref--progress-shown t)
            (message "rxref: %s...%s" label
                     (if (< done total) (format "%d%%" (/ (* 100 done) total)) "")))
     (rxref--progress-shown (setq rxref--progress-shown nil)
                            (message nil)))))

(defmacro rxref--with-one-collection (&rest body)
  "Run BODY, which makes a large answer, and collect garbage only after it."
  (declare (indent 0) (debug t))
  `(let ((gc-cons-threshold (max gc-cons-threshold (* 256 1024 1024))))
     ,@body))

(provide 'rxref-module)
;;; rxref-module.el ends here
