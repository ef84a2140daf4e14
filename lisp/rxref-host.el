;;; rxref-host.el --- The machine that a file is on  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A host is TRAMP's prefix, or nil for this machine.  The module is given
;; a host and the names that files have there, and gives back whole names.
;; Nothing here loads TRAMP, or asks it what only a connection could tell.

;;; Code:

(require 'cl-lib)
(require 'subr-x)
(require 'rxref-module)
(require 'rxref-remote)

(declare-function rxref--confirm-round "ext:rxref-native")

(defvar rxref--rounds 0
  "How many prompts and calls of `rxref--freshly' there have been.")

(defvar rxref--repeats nil
  "How many more times the current round may start again.")

;;;; Names

(defun rxref--known-host (name)
  "Return the host in `rxref--remotes' that is a prefix of NAME, if any.
TRAMP takes a quarter of a millisecond for any operation on a name, and
a query would need a hundred."
  (cl-loop for (host) in rxref--remotes thereis (and (string-prefix-p host name) host)))

(defun rxref--scheme (name)
  "Return what precedes the name of the archive in NAME, or \"\" if it is in none."
  (cond ((string-prefix-p "jar:file://" name) "jar:file://")
        ((string-prefix-p "zipfile://" name) "zipfile://")
        (t "")))

(defun rxref--host (name)
  "Return the host of the file NAME, which may be in an archive."
  (let ((scheme (rxref--scheme name)))
    (if (equal scheme "")
        (or (rxref--known-host name) (file-remote-p name))
      (rxref--host (substring name (length scheme))))))

(defun rxref--local-name (name)
  "Return the name that the file NAME has on its own host."
  (let ((scheme (rxref--scheme name))
        (host (rxref--known-host name)))
    (cond (host (substring name (length host)))
          ((equal scheme "") (file-local-name name))
          (t (concat scheme (rxref--local-name (substring name (length scheme))))))))

(defun rxref--encode-local-name (name)
  "Return the bytes of the name that NAME has on its own host, as it is spelled."
  (rxref--encode-name (rxref--local-name name)))

(defun rxref--expand (name)
  "Return the file NAME expanded."
  (let ((host (rxref--known-host name)))
    (if (and host (eq (string-search "/" name (length host)) (length host))
             (not (string-match-p "/\\(?:/\\|\\.\\.?\\(?:/\\|\\'\\)\\)" name)))
        name
      (expand-file-name name))))

(defun rxref--expand-directory (dir)
  "Return DIR expanded, with a final slash."
  (setq dir (rxref--expand dir))
  (if (string-suffix-p "/" dir) dir (file-name-as-directory dir)))

(defun rxref--native-name (name)
  "Return the bytes by which its own host knows the file NAME."
  (setq name (rxref--local-name (rxref--expand name)))
  (rxref--encode-name (if (string-prefix-p "/:" name) (file-name-unquote name) name)))

(defun rxref--abbreviate (name)
  "Return the short form of the file NAME.  That of a remote one would need TRAMP."
  (if (rxref--host name) name (abbreviate-file-name name)))

;;;; Hosts

(defun rproject--usable-p (dir &optional unasked)
  "Return non-nil if the module can list the directory DIR.
UNASKED means that the user may not be after a file or a search."
  (and (rxref--module-p)
       (let ((host (rxref--host dir)))
         (or (not host) (rxref--served-p host unasked)))))

(defun rxref--require-host (name)
  "Return the host of the file NAME, or say why it cannot be searched."
  (rxref--require-module)
  (when-let* ((host (rxref--host name)))
    (rxref--link host)
    host))

(defcustom rxref-python-environment nil
  "The Python environment that imports lead to, or nil to find one.
It is a directory, absolute or relative to the project's root, or the
name that Conda, pyenv or virtualenvwrapper has for it.  Nothing is run."
  :type '(choice (const :tag "Find one" nil) string)
  :safe #'string-or-null-p
  :group 'rxref)

(defun rxref--build-environment (host)
  "Return the environment on HOST in which build files are read."
  (cons (concat "RXREF_PYTHON_ENVIRONMENT=" rxref-python-environment) (rxref--environment host)))

(defun rxref--environment (host)
  "Return the `process-environment' that a program would have on HOST."
  (if host
      (let ((usual (default-toplevel-value 'process-environment)))
        (rxref--link host)
        ;; TRAMP passes on what has been bound, and no more.
        (append (cl-remove-if (lambda (entry) (member entry usual)) process-environment)
                (rxref--remote-environment (rxref--remote host))))
    process-environment))

;;;; Rounds

(defmacro rxref--freshly (&rest body)
  "Run BODY, and again if it went by an outdated finding of a host.
A host confirms its findings as it answers, in the same round trip."
  (declare (indent 0) (debug t))
  `(rxref--call-freshly (lambda () ,@body)))

(defun rxref--call-freshly (function)
  "Call FUNCTION as the body of `rxref--freshly'."
  (if rxref--round
      (funcall function)
    (let ((rxref--round (cl-incf rxref--rounds))
          (rxref--repeats 3)
          value)
      (while (catch 'rxref--stale
               (setq value (funcall function))
               (rxref--confirm)))
      value)))

(defun rxref--confirm ()
  "Have hosts confirm the findings that this round has gone by.  Return nil."
  (pcase-dolist (`(,host . ,remote) rxref--remotes)
    (when (rxref--remote-live-p remote)
      (rxref--confirm-round host rxref--round))))

(defun rxref--repeat-round (round)
  "Start ROUND again, if it is the current one."
  (when (and round (eql round rxref--round) (natnump (cl-decf rxref--repeats)))
    (throw 'rxref--stale t)))

(provide 'rxref-host)
;;; rxref-host.el ends here
