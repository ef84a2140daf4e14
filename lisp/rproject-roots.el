;;; rproject-roots.el --- The roots of a project  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Tells the module what Emacs knows of a project's roots, and keeps its
;; answer for as long as the disk bears it out.  Names from a repository
;; reach no file operation here: a remote one would run a command.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rproject-files)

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

(defconst rproject--root-options '(rproject-extra-roots rproject-root-overrides)
  "The options that add and change roots.")

(defconst rproject--root-variables
  '("HOME" "XDG_CONFIG_HOME" "CARGO_HOME" "GOMODCACHE" "GOPATH" "BUNDLE_PATH" "GEM_HOME"
    "GEM_PATH" "GPR_PROJECT_PATH" "ADA_PROJECT_PATH" "VIRTUAL_ENV")
  "The environment variables that locate installed packages.")

(defconst rproject--max-surveys 32
  "How many answers of the module are kept.")

(defvar rproject--stock-roots nil
  "Non-nil makes `project-external-roots' return what it does without rxref.")

(defvar rproject--surveys nil
  "Recent answers of `rxref--survey-roots', as (KEY EVIDENCE ROOTS PROBLEMS).")

(defvar rproject--root-problems nil
  "The problems that have been reported and not mended, as (WHERE . CAUSE).")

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

(defun rproject--surveyed-roots (main supplied)
  "Return the roots of the project at MAIN, with the directories SUPPLIED.
The caller must not change them."
  (let* ((host (rxref--host main))
         (entries (rproject--entries rproject--root-variables (rxref--environment host)))
         (key (list main default-directory supplied entries (rxref--name-coding)
                    (rproject--root-settings)))
         (entry (assoc key rproject--surveys))
         (rest (remq entry rproject--surveys)))
    (unless (and entry (rxref--survey-holds host (nth 1 entry)))
      (let ((survey (rproject--survey main supplied entries)))
        (rproject--report-problems (nth 3 entry) (nth 2 survey))
        (setq entry (cons (copy-tree key) survey))))
    (setq rproject--surveys (cons entry (seq-take rest (1- rproject--max-surveys))))
    (nth 2 entry)))

(defun rproject--root-settings ()
  "Return all that decides `rproject--root-options' and is not in a file.
The module looks after the files: to ask Emacs would double the time."
  (list (mapcar #'default-value rproject--root-options)
        enable-dir-local-variables enable-remote-dir-locals
        (cl-loop for (dir class time) in dir-locals-directory-cache
                 unless time collect (cons dir (dir-locals-get-class-variables class)))))

(defun rproject--survey (main supplied entries)
  "Return (EVIDENCE ROOTS PROBLEMS) for the project at MAIN, which has SUPPLIED.
ENTRIES are those of the environment for `rproject--root-variables'."
  (pcase-let*
      ((host (rxref--host main))
       (near-p (lambda (dir) (equal (rxref--host dir) host)))
       (`(,rules . ,faults) (rproject--root-rules main))
       ;; The answer is kept, so its rules must not be from a file that has changed.
       (_ (when enable-remote-dir-locals (rxref--confirm)))
       (`(,evidence ,roots ,problems)
        (rxref--survey-roots
         host
         (list :main (rxref--native-name main)
               :current (rxref--native-name
                         (if (funcall near-p default-directory) default-directory main))
               :supplied (mapcar #'rxref--native-name (cl-remove-if-not near-p supplied))
               :rules rules
               :rule-files (mapcar #'rxref--encode-name
                                   (list dir-locals-file
                                         (concat (file-name-base dir-locals-file) "-2.el")))
               :environment entries)))
       (far (cl-remove-if near-p supplied))
       (others (mapcar #'rproject--plain-root (if host (project-combine-directories far) far))))
    (list evidence `(,(car roots) ,@others ,@(cdr roots)) (append faults problems))))

(defun rproject--report-problems (old new)
  "Say which of the problems NEW are news, and forget those of OLD that are mended."
  (dolist (problem (cl-set-difference old new :test #'equal))
    (setq rproject--root-problems (delete problem rproject--root-problems)))
  (dolist (problem new)
    (unless (member problem rproject--root-problems)
      (push problem rproject--root-problems)
      (message "rxref: Roots or definitions may be missing: %s: %s" (car problem) (cdr problem)))))

(defun rproject--note-problem (file cause)
  "Say once that the build file FILE cannot be read for CAUSE, or is mended if nil."
  (rproject--report-problems (list (assoc file rproject--root-problems))
                             (and cause (list (cons file cause)))))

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

(defun rproject--root-rules (main)
  "Return (RULES . PROBLEMS) for the options, as they are in the project at MAIN."
  (let* ((locals (rproject--local-variables main))
         (file (and locals (rproject--locals-file main)))
         rules problems)
    (dolist (option rproject--root-options)
      (pcase-dolist (`(,value ,source) `((,(default-value option))
                                         (,(alist-get option locals) ,file)))
        (dolist (entry (if (proper-list-p value) value '(nil)))
          (if (rproject--root-entry-p entry)
              (push (rproject--root-rule entry (eq option 'rproject-extra-roots) source) rules)
            (push (cons (or source "your settings") (format "%s is malformed" option))
                  problems)))))
    (cons (nreverse rules) problems)))

(defun rproject--locals-file (dir)
  "Return the name of the file that has the directory-local variables of DIR."
  (let ((found (if (file-remote-p dir) (rproject--locals-home dir) (dir-locals-find-file dir))))
    (expand-file-name dir-locals-file (or (car-safe found) found dir))))

(defun rproject--root-rule (entry adds source)
  "Return the module's form of ENTRY, which is from the file SOURCE.
With ADDS, its directory is itself a root."
  (let ((properties (cdr-safe entry)))
    (list :path (rxref--encode-name (or (car-safe entry) entry))
          :adds adds
          :sets-kind (plist-get properties :kind)
          :library (eq (plist-get properties :kind) 'library)
          :sets-read-only (plist-member properties :read-only)
          :read-only (plist-get properties :read-only)
          :source (and source (rxref--native-name source)))))

(provide 'rproject-roots)
;;; rproject-roots.el ends here
