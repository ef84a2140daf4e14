;;; rxref-projectile.el --- Native file lists for Projectile  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Projectile's file commands all start from `projectile-project-files'.
;; Where it would run Git or Mercurial for that, it gets our list.

;;; Code:

(require 'rproject-files)
(require 'rxref-advice)
(require 'rxref-host)
(require 'rxref-module)


(declare-function projectile-filtering-patterns "ext:projectile")
(declare-function projectile-get-project-directories "ext:projectile")

(defconst rxref-projectile--advice
  '((projectile-project-files :around rxref-projectile--files "rxref-projectile" (1 . 1)))
  "The advice of `rxref-projectile-mode', as `rxref--set-advice' takes it.")

(defconst rxref-projectile--options
  '(projectile-git-command projectile-git-fd-args projectile-git-submodule-command
    projectile-hg-command projectile-alien-honors-ignores)
  "The options by which a user asks Projectile for other files than ours.")

;;;###autoload
(define-minor-mode rxref-projectile-mode
  "Give Projectile's file commands the native list of files."
  :global t
  :group 'rxref
  (rxref--set-advice rxref-projectile--advice rxref-projectile-mode))

(defun rxref-projectile--ordinary-p (root)
  "Return non-nil if Projectile would list ROOT just as its version control does."
  (let ((default-directory root))
    (and (eq (bound-and-true-p projectile-indexing-method) 'alien)
         (cl-loop for option in rxref-projectile--options
                  for standard = (get option 'standard-value)
                  always (or (not standard) (equal (symbol-value option) (eval (car standard) t))))
         ;; The + and ! lines of a .projectile.
         (equal (projectile-get-project-directories root) (list root))
         (not (cdr (projectile-filtering-patterns))))))

(defun rxref-projectile--files (original root)
  "Return the files of the project at ROOT, relative to it.
ORIGINAL is `projectile-project-files'."
  (let ((tree (and root
                   (rproject--usable-p root)
                   (rxref-projectile--ordinary-p root)
                   (rproject--known-tree (cons 'projectile root) root))))
    (if (memq (plist-get (plist-get tree :owner) :backend) '(Git Hg))
        (rxref--with-gc-deferred (rproject--list tree t))
      (funcall original root))))

(provide 'rxref-projectile)
;;; rxref-projectile.el ends here
