;;; rproject.el --- A native provider for project.el  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; With `rproject-mode' on, the module lists the files of project.el's
;; projects and keeps them fresh.  The roots that project.el would miss
;; get the type (rproject BACKEND ROOT).  `rxref-mode' turns it on; it
;; also works alone.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rxref-advice)
(require 'rxref-module)
(require 'rproject-files)
(require 'rproject-locate)
(require 'rproject-roots)
(require 'rproject-types)
(require 'rxref-host)

(declare-function rproject--archive-operate "rproject-archive")

(autoload 'rxref-build-module "rxref-build" "Build the native module of rxref, and load it." t)
(autoload 'rxref--offer-build "rxref-build")
(autoload 'rproject-find-grep-dired "rproject-dired"
  "Show in Dired the files of the project that match a regexp." t)
(autoload 'rproject-find-name-dired "rproject-dired"
  "Show in Dired the files of the project whose names match a glob." t)
(autoload 'rproject-find-related-file "rproject-find" "Go between a source, its header and its test." t)

(defvar rproject-mode)

(add-hook 'rxref--missing-module-hook #'rxref--offer-build)

;;;; Methods for project.el's type

(cl-defmethod project-files :extra "rproject" ((project (head vc)) &optional dirs)
  "Return the files of PROJECT in DIRS, natively where the module can."
  (if (and rproject-mode (not (rproject--replaced-p 'project-files project)))
      (rproject--files project dirs (lambda (dir) (cl-call-next-method project (list dir))))
    (cl-call-next-method)))

(cl-defmethod project-external-roots :extra "rproject" ((project (head vc)))
  "Return the roots outside PROJECT, with those that its build files name."
  (if (and rproject-mode (not rproject--stock-roots)
           (rproject--usable-p (project-root project) 'unasked))
      (rproject--other-roots project)
    (cl-call-next-method)))

(cl-defmethod project-ignores :extra "rproject" ((_project (head vc)) _dir)
  "Evaluate no form in .dir-locals.el, as Emacs 28 would."
  ;; Without it, Emacs 30 leaves out the backend's rules for good.
  (require 'vc)
  (let ((enable-local-eval (and (not rproject-mode) enable-local-eval)))
    (cl-call-next-method)))

(defun rproject--files (project dirs stock)
  "Return the files of PROJECT in DIRS, or else under its root.
STOCK gives those of a directory that the module cannot list."
  (defvar project-files-relative-names)
  (let* ((dirs (or dirs (list (project-root project))))
         (relative (and (bound-and-true-p project-files-relative-names) (null (cdr dirs))))
         (project-files-relative-names relative)
         ;; Emacs 28 would evaluate the forms in the repository's .dir-locals.el.
         (enable-local-eval nil))
    (rxref--with-gc-deferred
      (rxref--freshly
        (mapcan (lambda (dir)
                  (if-let* ((root (rproject--known-tree project dir)))
                      (rproject--list root (and relative t))
                    (funcall stock dir)))
                dirs)))))

(defun rproject--other-roots (project)
  "Return the directories of the roots of PROJECT, but for the main one."
  (mapcar (lambda (root) (plist-get root :directory)) (cdr (rproject-roots project))))

(with-eval-after-load 'eglot
  (cl-defmethod eglot-workspace-folders :extra "rproject" :around (_server)
    "Leave out our roots, each of which a server would index as a workspace."
    (let ((rproject--stock-roots t))
      (cl-call-next-method))))

;;;; Methods for our type

(cl-defmethod project-root ((project (head rproject)))
  "Return the root directory of PROJECT."
  (nth 2 project))

(cl-defmethod project-external-roots ((project (head rproject)))
  "Return the directories outside PROJECT that belong with it."
  (cond ((not rproject--stock-roots) (rproject--other-roots project))
        ((memq (cadr project) vc-handled-backends)
         (project-external-roots (rproject--stock project)))))

(cl-defmethod project-files ((project (head rproject)) &optional dirs)
  "Return the files of PROJECT in DIRS, or else under its root."
  (rproject--files project dirs
                   (lambda (dir)
                     (project-files (if (memq (cadr project) vc-handled-backends)
                                        (rproject--stock project)
                                      (cons 'transient (project-root project)))
                                    (list dir)))))

(cl-defmethod project-ignores ((project (head rproject)) dir)
  "Return the globs that are left out of DIR in PROJECT."
  (let ((ignores (plist-get (rproject--options (project-root project)) :ignores)))
    (if (memq (cadr project) vc-handled-backends)
        (let ((enable-local-eval nil))
          (delete-dups (append (project-ignores (rproject--stock project) dir) ignores nil)))
      (append ignores (rproject--vc-directories) '(".jj/" ".sl/" "*~" "#*#" ".#*") nil))))

(cl-defmethod project-buffers ((project (head rproject)))
  "Return the buffers of PROJECT, less those of submodules that stand apart."
  (if (and (eq (cadr project) 'Git) (file-exists-p (expand-file-name ".git" (project-root project))))
      (let ((enable-local-eval nil))
        (project-buffers (rproject--stock project)))
    (cl-call-next-method)))

;; Emacs 28 has no such generic, and Eglot asks whether it exists.
(when (fboundp 'project-name)
  (cl-defmethod project-name ((project (head rproject)))
    "Return the name of PROJECT."
    (or (plist-get (rproject--options (project-root project)) :name)
        (cl-call-next-method))))

;;;; The mode

(defun rproject--archive-handler (&rest arguments)
  "Do the file operation in ARGUMENTS on an entry of an archive."
  (unless (featurep 'rproject-archive)
    ;; From a directory in an archive, `load' itself calls this.  It must not do so again, nor
    ;; have the `require' noted in `load-history' where the name of its file belongs.
    (let ((default-directory invocation-directory)
          (current-load-list nil))
      (require 'rproject-archive)))
  (apply #'rproject--archive-operate arguments))

(defconst rproject--advice
  '((project-find-file-in :around rproject--find-file-in "rproject-find" (3 . 3) (3 . 4))
    (project-find-dir :around rproject--find-dir "rproject-find" (0 . 0)))
  "The advice of `rproject-mode', as `rxref--set-advice' takes it.")

;;;###autoload
(define-minor-mode rproject-mode
  "Let project.el find projects whose files are listed natively."
  :global t
  :group 'rxref
  (remove-hook 'project-find-functions #'rproject--try-repository)
  (remove-hook 'project-find-functions #'rproject--try-build-file)
  (rxref--set-advice rproject--advice rproject-mode)
  (setq file-name-handler-alist
        (cl-remove #'rproject--archive-handler file-name-handler-alist :key #'cdr))
  (if (not rproject-mode)
      (rproject--forget-all)
    ;; Last, so that jarchive has these names if it is installed.
    (add-to-list 'file-name-handler-alist
                 (cons rproject--archive-regexp #'rproject--archive-handler) t)
    ;; Finders that the user put before or after project.el's own keep their turn.
    (let* ((all (default-value 'project-find-functions))
           (rest (memq #'project-try-vc all)))
      (setq-default project-find-functions
                    (append (butlast all (length rest)) '(rproject--try-repository) rest)))
    (add-hook 'project-find-functions #'rproject--try-build-file 95)))

(defun rproject-unload-function ()
  "Turn `rproject-mode' off, for `unload-feature'."
  (rproject-mode -1)
  nil)

(provide 'rproject)
;;; rproject.el ends here
