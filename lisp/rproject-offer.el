;;; rproject-offer.el --- The names at a prompt, as the module holds them  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What one prompt chooses among.  The module gets its copy of the names
;; at the first question, so that the prompt does not wait for that.

;;; Code:

(require 'cl-lib)
(require 'subr-x)
(require 'rxref-host)

(declare-function rxref--make-choices "ext:rxref-native")

(defconst rproject--eagerly-highlighted 100
  "How many of the best matches are highlighted where that cannot wait for display.")

(defvar rproject--may-ask-host nil
  "Non-nil once the prompt is over.  Until then, no remote file is looked at.")

(cl-defstruct (rproject--offer (:constructor rproject--make-offer) (:copier nil))
  (names nil :documentation "The file names, relative to the root if they are under it.")
  (root default-directory :documentation "The project's root, expanded.")
  (host "" :documentation "The part of the root that names a remote host, or nothing.")
  (here "" :documentation "The current file, or else directory, named as the files are.")
  (visited nil :documentation "Lists of visited files, each with the latest first.")
  (styles nil :documentation "The user's completion styles, or nil for fuzzy matching.")
  (native nil :documentation "The module's object, and the names as a vector."))

(defun rproject--ask (offer function &rest arguments)
  "Call the module's FUNCTION with the names of OFFER, and more ARGUMENTS."
  (unless (rproject--offer-native offer)
    (let ((names (vconcat (rproject--offer-names offer)))
          (root (rproject--offer-root offer)))
      (setf (rproject--offer-native offer)
            (list (rxref--make-choices names (rproject--offer-here offer) (rproject--offer-visited offer)
                                       (list root (rxref--abbreviate root)))
                  names))))
  (apply function (append (rproject--offer-native offer) arguments)))

(defun rproject--ask-pasted (offer function text &rest arguments)
  "Call the module's FUNCTION for TEXT, as pasted at OFFER, with more ARGUMENTS."
  (let ((root (rproject--offer-root offer)))
    (apply #'rproject--ask offer function text
           (list :host (rproject--offer-host offer) :root root :here (rproject--offer-here offer)
                 :absolute (apply-partially #'rproject--absolute-names root)
                 :passes (apply-partially #'rproject--file-p offer))
           arguments)))

(defun rproject--absolute-names (root name)
  "Return what the local NAME may be called from ROOT, or nil if it is relative."
  (let ((file-name-handler-alist nil))
    (and (file-name-absolute-p name)
         (list (string-remove-prefix root (expand-file-name name root))
               (string-remove-prefix (file-truename root) (or (ignore-errors (file-truename name)) name))))))

(defun rproject--file-p (offer name predicate)
  "Return non-nil if NAME, from the root of OFFER, is known to pass PREDICATE."
  (let ((host (rproject--offer-host offer))
        (file (let ((file-name-handler-alist nil))
                (expand-file-name name (rproject--offer-root offer)))))
    (if (equal host "")
        (let ((file-name-handler-alist nil))
          (funcall predicate file))
      (and rproject--may-ask-host (string-prefix-p host file) (funcall predicate file)))))

(provide 'rproject-offer)
;;; rproject-offer.el ends here
