;;; rproject-offer.el --- The names at a prompt, as the module holds them  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; What one prompt chooses among.  The module gets its copy of the names
;; at the first question, so that the prompt does not wait for that.

;;; Code:

(require 'cl-lib)
(require 'rxref-module)

(declare-function rxref--make-choices "ext:rxref-native")
(declare-function rxref--named-choices "ext:rxref-native")

(defconst rproject--eagerly-highlighted 100
  "How many of the best matches are highlighted where that cannot wait for display.")

(cl-defstruct (rproject--offer (:constructor rproject--make-offer) (:copier nil))
  (names nil :documentation "The file names, relative to the root if they are under it.")
  (root default-directory :documentation "The project's root, expanded.")
  (host "" :documentation "The part of the root that names a remote host, or nothing.")
  (here "" :documentation "The directory of the current file, named as the files are.")
  (recent nil :documentation "The names that were visited, the latest first.")
  (styles nil :documentation "The user's completion styles, or nil for fuzzy matching.")
  (native nil :documentation "The module's object, and the names as a vector."))

(defun rproject--ask (offer function &rest arguments)
  "Call the module's FUNCTION with the names of OFFER, and more ARGUMENTS."
  (unless (rproject--offer-native offer)
    (let ((names (vconcat (rproject--offer-names offer))))
      (setf (rproject--offer-native offer)
            (list (rxref--make-choices names (rproject--offer-here offer)
                                       (rproject--offer-recent offer))
                  names))))
  (apply function (append (rproject--offer-native offer) arguments)))

(defun rproject--named (offer name &optional anywhere)
  "Return the names of OFFER that are NAME, composed or not.
With ANYWHERE, it may be in any directory."
  (rproject--ask offer #'rxref--named-choices name anywhere))

(provide 'rproject-offer)
;;; rproject-offer.el ends here
