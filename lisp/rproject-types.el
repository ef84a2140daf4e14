;;; rproject-types.el --- What a project's type does by itself  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; rxref stands in for project.el's own methods, never for those of a
;; user or a package.  Nothing public lists a generic's methods, so the
;; private names of cl-generic that do are all here.

;;; Code:

(require 'cl-lib)
(require 'project)

(defvar rproject--stock-methods nil
  "The methods for files and roots that there were when project.el or this loaded.")

(defvar rproject--added-methods nil
  "A list of (GENERIC TABLE . METHODS): those in TABLE that others added.")

(defun rproject--methods (generic)
  "Return the methods of the function GENERIC."
  (cl--generic-method-table (cl--generic generic)))

(with-eval-after-load 'project
  (setq rproject--stock-methods (append (rproject--methods 'project-files)
                                        (rproject--methods 'project-external-roots))))

(defun rproject--known-method-p (generic method)
  "Return non-nil if METHOD of GENERIC is project.el's or ours."
  (let* ((qualifiers (cl--generic-method-qualifiers method))
         (specializers (cl--generic-method-specializers method))
         (entry `(cl-defmethod ,generic ,qualifiers . ,specializers)))
    (or (equal qualifiers '(:extra "rproject"))
        (equal (car specializers) '(head rproject))
        (and (not qualifiers)
             (memq method rproject--stock-methods)
             ;; An init file may have replaced it before this file was loaded.
             (cl-loop for (nil . definitions) in load-history
                      never (and (member entry definitions)
                                 (not (member '(provide . project) definitions))))))))

(defun rproject--added-methods (generic project)
  "Return the qualifiers of each method that others gave GENERIC for PROJECT.
PROJECT is of one of project.el's types, or of ours."
  (let ((table (rproject--methods generic)))
    (unless (eq table (cadr (assq generic rproject--added-methods)))
      (setf (alist-get generic rproject--added-methods)
            (cons table (cl-remove-if (apply-partially #'rproject--known-method-p generic) table))))
    (cl-loop for method in (cddr (assq generic rproject--added-methods))
             for type = (car (cl--generic-method-specializers method))
             for qualifiers = (cl--generic-method-qualifiers method)
             when (or (equal type (list 'head (car project)))
                      (and (memq type '(t cons list))
                           (or (memq :around qualifiers) (eq (car project) 'transient))))
             collect qualifiers)))

(defun rproject--replaced-p (generic project)
  "Return non-nil if others gave GENERIC a primary method for PROJECT."
  (cl-notevery (lambda (qualifiers) (cl-intersection qualifiers '(:around :before :after)))
               (rproject--added-methods generic project)))

(defun rproject--vc-p (project)
  "Return non-nil if the `project-vc' options hold for PROJECT."
  (memq (car-safe project) '(vc rproject)))

(defun rproject--stock (project)
  "Return the object that project.el itself would make for PROJECT."
  (pcase project
    (`(rproject ,backend ,root)
     ;; Its shape changed after Emacs 28.
     (if (ignore-errors (project-root (cons 'vc root)))
         (cons 'vc root)
       (list 'vc (and (memq backend vc-handled-backends) backend) root)))
    (_ project)))

(provide 'rproject-types)
;;; rproject-types.el ends here
