;;; rxref-kinds.el --- The kinds of definition of the newest xref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Loaded only where xref has these generic functions: to define them
;; would tell other packages that it has.

;;; Code:

(require 'xref)
(require 'rxref-backends)
(require 'rxref-definitions)

(autoload 'rxref--combine "rxref-combine")

(defconst rxref--xref-kinds
  '((:kind declaration :name "declaration" :key ?d)
    (:kind implementation :name "implementation" :key ?i)
    (:kind type-definition :name "type definition" :key ?t)
    (:kind overridden :name "overridden method" :key ?o))
  "The kinds of definition that rxref can find.")

(cl-defmethod xref-backend-xref-kinds ((_backend (eql rxref)))
  "Return the kinds of definition that rxref can find."
  rxref--xref-kinds)

(cl-defmethod xref-backend-xrefs-by-kind ((_backend (eql rxref)) identifier kind)
  "Return the definitions of KIND for IDENTIFIER, which must be the name at point."
  (rxref--relatives identifier kind))

(cl-defmethod xref-backend-xref-kinds :extra "rxref" :around (backend)
  "Offer the kinds of rxref if BACKEND has none."
  (or (cl-call-next-method) (and (rxref--combines-p backend) rxref--xref-kinds)))

(cl-defmethod xref-backend-xrefs-by-kind :extra "rxref" :around (backend identifier kind)
  "Answer for IDENTIFIER where BACKEND does not, if rxref knows KIND."
  (if (and (rxref--combines-p backend) (cl-find kind rxref--xref-kinds :key #'cadr))
      (rxref--combine (lambda (_ name) (ignore-error user-error (rxref--relatives name kind)))
                      backend identifier (lambda (name) (cl-call-next-method backend name kind)))
    (cl-call-next-method)))

(provide 'rxref-kinds)
;;; rxref-kinds.el ends here
