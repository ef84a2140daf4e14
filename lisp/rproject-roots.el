;;; rproject-roots.el --- The roots of a project  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Tells the module what Emacs knows of a project's roots, and keeps its
;; answer for as long as the disk bears it out.  Names from a repository
;; reach no file operation here: a remote one would run a command.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'seq)
(require 'rproject-files)
(require 'rproject-locate)
(require 'rproject-types)
(require 'rxref-host)
(require 'rxref-module)

(declare-function rxref--read-only "ext:rxref-native")
(declare-function rxref--survey-roots "ext:rxref-native")
(declare-function rxref--survey-holds "ext:rxref-native")

(define-widget 'rproject--root-entry 'lazy
  "A directory, with what is to hold for it."
  :tag "Directory with properties"
  :type '(cons file (plist :options ((:kind (choice (const sibling) (const library)))
                                     (:read-only boolean)))))

(defcustom rproject-extra-roots nil
  "Directories, jars and zip files that are roots besides those of build files.
Each is a name, absolute or relative to the project's root, or a list
\(NAME :kind KIND :read-only BOOLEAN) as in `rproject-root-overrides'.
A directory is a sibling unless it says otherwise.  A directory-local
value at the project's root adds to the global one."
  :type '(repeat (choice file rproject--root-entry))
  :safe #'rproject--root-entries-p
  :group 'rxref)

(defcustom rproject-root-overrides nil
  "Changes to the roots that a project has.
Each is a list (NAME :kind KIND :read-only BOOLEAN), and applies to
the roots at or under NAME, which is absolute or relative to the
project's root.  KIND is `sibling' or `library'.  Either property
can be left out; a library is read-only unless stated, and a
sibling is not.  The longest NAME prevails.  A directory-local
value at the project's root adds to the global one."
  :type '(repeat rproject--root-entry)
  :safe #'rproject--root-entries-p
  :group 'rxref)

(defconst rproject--max-surveys 32
  "How many answers of the module are kept.")

(defvar rproject--stock-roots nil
  "Non-nil makes `project-external-roots' return what it does without rxref.")

(defvar rproject--surveys nil
  "Recent answers of `rxref--survey-roots', as (KEY SETTINGS EVIDENCE . ROOTS).")

;;;###autoload
(defun rproject-roots (project &optional predicate)
  "Return the roots of PROJECT, or those for which PREDICATE is true.
The main root is first, then siblings, then libraries.  Each is a
plist, which is also what PREDICATE gets:

  :directory  an absolute directory name, or jar:file:///NAME!/ for
              an archive
  :kind       `main', `sibling' (edited together with it) or `library'
  :read-only  non-nil if its files are not to be edited
  :source     the file that named it, or nil

Roots can nest, and a file belongs to the innermost.  The current buffer
counts in two ways: its mode can supply roots, and build files are read
in each directory from PROJECT's root down to `default-directory'."
  (let ((main (project-root project))
        (supplied (rproject--supplied-roots project)))
    (cl-loop for root in (if (rproject--usable-p main 'unasked)
                             (rxref--freshly
                               (rproject--surveyed-roots (rxref--expand-directory main) supplied))
                           (rproject--plain-roots main supplied))
             when (or (not predicate) (funcall predicate root))
             collect (copy-sequence root))))

(defun rproject--supplied-roots (project)
  "Return the directories that PROJECT would have outside its root without rxref."
  (cl-remove-if-not #'stringp
                    (if (and (rproject--vc-p project)
                             (not (rproject--added-methods 'project-external-roots project)))
                        ;; The method would look at each of them on the disk.
                        (funcall project-vc-external-roots-function)
                      (let ((rproject--stock-roots t))
                        (project-external-roots project)))))

(defun rproject--plain-root (dir &optional kind)
  "Return the root DIR, of KIND or else a sibling, which no file named."
  (list :directory (file-name-as-directory dir) :kind (or kind 'sibling)
        :read-only nil :source nil))

(defun rproject--plain-roots (main supplied)
  "Return the roots MAIN and SUPPLIED as project.el combines them."
  (cons (rproject--plain-root main 'main)
        (mapcar #'rproject--plain-root
                (project-subtract-directories (project-combine-directories supplied)
                                              (list (file-name-as-directory main))))))

;;;; Asking the module

(defun rproject--request (main supplied)
  "Return the module's description of the project at MAIN, which has SUPPLIED."
  (let* ((host (rxref--host main))
         (near-p (lambda (dir) (equal (rxref--host dir) host))))
    (list :host host
          :main (rxref--native-name main)
          :current (rxref--native-name (if (funcall near-p default-directory) default-directory main))
          :supplied (mapcar #'rxref--native-name (cl-remove-if-not near-p supplied))
          :settings (rproject--root-settings main)
          :environment (rxref--build-environment host))))

(defun rproject--surveyed-roots (main supplied)
  "Return the roots of the project at MAIN, with the directories SUPPLIED.
The caller must not change them."
  (pcase-let* ((host (rxref--host main))
               (key (list main default-directory supplied (rxref--name-coding)))
               (settings (rproject--root-settings main))
               ((and entry `(,_ ,old-settings ,old . ,_)) (assoc key rproject--surveys))
               (rest (remq entry rproject--surveys)))
    (unless (and old (equal settings old-settings)
                 (rxref--survey-holds host old (rxref--build-environment host)))
      (pcase-let* ((`(,evidence . ,roots) (rxref--survey-roots (rproject--request main supplied) old))
                   (far (cl-remove host supplied :key #'rxref--host :test #'equal))
                   (others (mapcar #'rproject--plain-root (if host (project-combine-directories far) far))))
        (setq entry `(,(copy-tree key) ,(copy-tree settings) ,evidence
                      ,(car roots) ,@others ,@(cdr roots)))))
    (setq rproject--surveys (cons entry (seq-take rest (1- rproject--max-surveys))))
    (nthcdr 3 entry)))

(defun rproject--read-only-files (files)
  "Return those of FILES whose innermost root in this project is read-only.
An entry of an archive always is."
  (rxref--freshly
    (let* ((project (and (rproject--usable-p default-directory) (project-current)))
           (main (and project (rxref--expand-directory (project-root project))))
           (host (and main (rxref--host main)))
           (near (cl-remove-if (lambda (file)
                                 (or (rproject--archive-p file) (not (equal (rxref--host file) host))))
                               files)))
      (append (cl-remove-if-not #'rproject--archive-p files)
              (when (and main (rproject--usable-p main))
                (rxref--read-only (rproject--request main (rproject--supplied-roots project)) near))))))

;;;; The options

(defun rproject--root-entry-p (entry)
  "Return non-nil if ENTRY is fit to be an element of `rproject-extra-roots'."
  (or (stringp entry)
      (and (stringp (car-safe entry))
           (cl-oddp (or (proper-list-p entry) 0))
           (cl-loop for (key value) on (cdr entry) by #'cddr
                    always (pcase key
                             (:kind (memq value '(sibling library)))
                             (:read-only (booleanp value)))))))

(defun rproject--root-entries-p (value)
  "Return non-nil if VALUE is fit to be that of `rproject-extra-roots'."
  (and (proper-list-p value) (cl-every #'rproject--root-entry-p value)))

(defun rproject--root-settings (main)
  "Return a plist for each entry that the options have in the project at MAIN.
It has the name of the :option, the file that is its :source, and the
:entry as a list, or nil if that is malformed."
  (cl-loop
   with (home . locals) = (rproject--locals main)
   for option in '(rproject-extra-roots rproject-root-overrides)
   nconc (cl-loop
          for value in (list (default-value option) (alist-get option locals))
          for source in (list nil (concat home dir-locals-file))
          nconc (cl-loop for entry in (if (proper-list-p value) value '(nil))
                         collect (list :option (symbol-name option) :source source
                                       :entry (and (rproject--root-entry-p entry) (ensure-list entry)))))))

(provide 'rproject-roots)
;;; rproject-roots.el ends here
