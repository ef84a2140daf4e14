;;; rxref-syntax.el --- Where symbols end in a major mode  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What the module asks about the syntax of a mode.

;;; Code:

(require 'cl-lib)
(require 'subr-x)

(defvar rxref--syntaxes (make-hash-table :test #'equal)
  "For the name of each mode met so far, a cons of its language and syntax table.")

(defconst rxref--plain-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (character (string-to-list "$%&*+-/<=>|"))
      (modify-syntax-entry character "." table))
    table)
  "The syntax of files that have no mode.
In that of Fundamental mode, \"&foo\" and \"foo->bar\" are single symbols.")

(defconst rxref--stand-in-modes '(("\\.\\(?:clj[cs]?\\|edn\\|rkt\\)\\'" . scheme-mode))
  "Modes with the right symbols, for languages of which Emacs has no mode built in.")

(defmacro rxref--quietly (&rest body)
  "Run BODY with no message, warning or question to the user."
  (declare (indent 0) (debug t))
  `(progn
     (defvar warning-minimum-level)
     (defvar warning-minimum-log-level)
     (require 'warnings)
     (let ((inhibit-message t)
           (message-log-max nil)
           (inhibit-interaction t)
           (warning-minimum-level :emergency)
           (warning-minimum-log-level :emergency))
       ,@body)))

(defun rxref--mode-name ()
  "Return the name of the mode that decides the symbols of the current buffer."
  (symbol-name (or (and (eq major-mode 'fundamental-mode)
                        buffer-file-name
                        (assoc-default buffer-file-name rxref--stand-in-modes #'string-match-p))
                   major-mode)))

(defun rxref--file-mode-p (mode)
  "Return non-nil if MODE is a major mode for text that is safe to call.
A file can name any function as its mode, a global minor mode for one."
  (and (fboundp mode)
       (not (memq mode minor-mode-list))
       (let ((listed (cl-some (lambda (alist) (rassq mode alist))
                              (list auto-mode-alist interpreter-mode-alist
                                    magic-fallback-mode-alist magic-mode-alist))))
         (when (or listed (string-suffix-p "-mode" (symbol-name mode)))
           (autoload-do-load (indirect-function mode) mode))
         (and (not (eq (get mode 'mode-class) 'special))
              (or listed
                  (get mode 'derived-mode-parent)
                  (and (symbolp (symbol-function mode))
                       (rxref--file-mode-p (symbol-function mode))))))))

(defun rxref--call-mode (name)
  "Put the current buffer in the mode called NAME, without running hooks.
Return non-nil if it then has a mode."
  ;; A mode may look for programs, and TRAMP may be busy.
  (when (file-remote-p default-directory)
    (setq default-directory temporary-file-directory))
  (rxref--quietly
    ;; A mode that lacks its grammar has set its syntax by the time it fails.
    (ignore-errors
      (let ((mode (intern-soft name))
            (change-major-mode-hook nil))
        (when (and mode (rxref--file-mode-p mode))
          (delay-mode-hooks
            (funcall (if (fboundp 'major-mode-remap)
                         (major-mode-remap mode)
                       (alist-get mode (bound-and-true-p major-mode-remap-alist) mode))))))))
  (not (eq major-mode 'fundamental-mode)))

(defun rxref--language ()
  "Return a name for the language of the current buffer's mode."
  (cond ((derived-mode-p 'ruby-mode 'ruby-base-mode 'enh-ruby-mode) "ruby")
        ((derived-mode-p 'sh-mode 'sh-base-mode) "sh")
        ((derived-mode-p 'c++-mode 'c++-ts-mode) "c")
        (t (replace-regexp-in-string "\\(?:-ts\\)?-mode\\'" "" (symbol-name major-mode)))))

(defun rxref--syntax (name)
  "Return (LANGUAGE . TABLE) for the mode called NAME.
If there is no such mode, LANGUAGE is nil.  The name \"standard\" is that
of the syntax that regexps have in files with no mode."
  (or (gethash name rxref--syntaxes)
      (and (equal name "standard") (cons name (standard-syntax-table)))
      (puthash name
               (with-temp-buffer
                 (if (rxref--call-mode name)
                     (cons (rxref--language) (syntax-table))
                   (cons nil rxref--plain-syntax-table)))
               rxref--syntaxes)))

(defun rxref--constituent-p (mode character)
  "Return non-nil if, in the mode called MODE, CHARACTER can be part of a symbol."
  (with-syntax-table (cdr (rxref--syntax mode))
    (memq (char-syntax character) '(?w ?_))))

(defun rxref--describe-syntax (mode)
  "Return the plist that describes the mode called MODE to the module."
  (let ((language (car (rxref--syntax mode))))
    (list :mode (if language mode "")
          :language (or language "")
          :constituents (concat (cl-loop for character below 128
                                         when (rxref--constituent-p mode character)
                                         collect character)))))

(provide 'rxref-syntax)
;;; rxref-syntax.el ends here
