;;; rxref.el --- Instant, exact files, references and definitions  -*- lexical-binding: t; -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.2"))
;; Keywords: tools, matching
;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Put (require 'rxref) in your init file and keep your keys: the
;; commands of project.el and xref then answer from a native index that
;; is never stale.  The manual is in Info, under rxref.

;;; Code:

(require 'rproject)
(require 'rproject-files)
(require 'rxref-advice)
(require 'rxref-backends)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-search)
(require 'rxref-warm)
(require 'rxref-xref)

(declare-function rxref--build-index "ext:rxref-native")

(defcustom rxref-enable-on-load t
  "Non-nil means that loading rxref turns on `rxref-mode'."
  :type 'boolean
  :group 'rxref)

(autoload 'rxref-eglot--set-up "rxref-eglot")
(autoload 'rxref-assist-mode "rxref-assist" "Help while writing, with no server." t)
(autoload 'rxref-completion-at-point "rxref-assist" "Complete the member or the name at point.")
(autoload 'rxref-find-callers "rxref-commands"
  "Show the places where IDENTIFIER is called.\n\n(fn IDENTIFIER)" t)
(autoload 'rxref-find-implementations "rxref-commands"
  "Show what extends or implements the type or method at point." t)
(autoload 'rxref-find-declaration "rxref-commands" "Go to the declaration of the symbol at point." t)
(autoload 'rxref-find-type-definition "rxref-commands" "Go to the type of the symbol at point." t)
(autoload 'rxref-find-overridden "rxref-commands" "Go to the method that this one overrides." t)
(autoload 'rxref-call-tree "rxref-call-tree" "Show who calls the function at point, as a tree." t)
(autoload 'rxref-rename "rxref-rename"
  "Rename the symbol at point to NEW-NAME.\n\n(fn NEW-NAME &optional ASK)" t)
(autoload 'rxref-undo-rename "rxref-rename" "Undo the last `rxref-rename' in all its buffers." t)
(autoload 'rxref-list-unrenamed "rxref-rename" "Show what the last `rxref-rename' left alone." t)
(autoload 'rxref-find-uses "rxref-commands" "Show the uses of the symbol at point." t)
(autoload 'rxref-references "rxref-definitions"
  "Return the xref items for IDENTIFIER.\n\n(fn IDENTIFIER &key DIRS PREDICATE KINDS)")
(autoload 'rxref-explain-file "rxref-explain"
  "Say whether a search from the current buffer covers a file, and by which rule." t)
(autoload 'rxref-find-references "rxref-commands"
  "Show rxref's references to a name, whatever the buffer's own backend is." t)
(autoload 'rxref-find-references-in-roots "rxref-commands"
  "Show the references to a name in roots that you pick." t)
(autoload 'rxref-grep "rxref-grep"
  "List the matches of a regexp in the project, in a Grep buffer." t)
(autoload 'rxref-live-grep "rxref-live" "Search the project as you type." t)
(autoload 'rxref-live-symbols "rxref-live" "Match the project's definitions as you type." t)
(autoload 'rxref-consult-ripgrep "rxref-live"
  "Search as `consult-ripgrep' does, and run that where rxref cannot answer." t)
(autoload 'rxref-matches "rxref-regexp"
  "Return the xref items for REGEXP.\n\n(fn REGEXP &key DIRS FILES PREDICATE)")
(autoload 'rxref-projectile-mode "rxref-projectile"
  "Give Projectile's file commands the native list of files." t)
(autoload 'rxref-self-test "rxref-self-test" "Try rxref in a scratch project." t)
(autoload 'rxref-status "rxref-status" "Show the state of rxref." t)

(defvar rxref-prefix-map
  (let ((map (make-sparse-keymap)))
    (pcase-dolist (`(,key . ,command)
                   '(("s" . rxref-live-grep) ("." . rxref-live-symbols) ("g" . rxref-grep)
                     ("r" . rxref-find-references) ("R" . rxref-find-references-in-roots)
                     ("u" . rxref-find-uses) ("c" . rxref-find-callers) ("C" . rxref-call-tree)
                     ("d" . rxref-find-declaration) ("t" . rxref-find-type-definition)
                     ("i" . rxref-find-implementations) ("o" . rxref-find-overridden)
                     ("n" . rxref-rename) ("N" . rxref-undo-rename) ("l" . rxref-list-unrenamed)
                     ("a" . rproject-find-related-file) ("f" . rproject-find-name-dired)
                     ("F" . rproject-find-grep-dired) ("e" . rxref-explain-file) ("S" . rxref-status)))
      (define-key map key command))
    map)
  "Keys for the commands of rxref.  Bind it to a prefix key of your choice.")

;;;###autoload
(with-eval-after-load 'info (require 'rxref-info nil t))

(with-eval-after-load 'refactor (require 'rxref-refactor))

(when (fboundp 'xref-backend-xrefs-by-kind)
  (require 'rxref-kinds))

(defconst rxref--advice
  '((project-find-regexp :around rxref--project-find-regexp "rxref-regexp" (1 . 1))
    (project-or-external-find-regexp :around rxref--project-or-external-find-regexp
                                     "rxref-regexp" (1 . 1))
    (project-search :around rxref--project-search "rxref-regexp" (1 . 1))
    (project-query-replace-regexp :around rxref--project-query-replace-regexp
                                  "rxref-regexp" (2 . 2))
    (dired-do-find-regexp :around rxref--dired-find-regexp "rxref-regexp" (1 . 1))
    (xref--buf-pairs-iterator :around rxref--replace-editable "rxref-replace" (1 . 1))
    (xref--outdated-p :around rxref--outdated-p "rxref-replace" (1 . 1))
    (xref--query-replace-1 :around rxref--replace-to-the-end "rxref-replace" (3 . 3))
    (xref--show-xref-buffer :around rxref--defer-gc "rxref-buffer")
    (xref--alistify :around rxref--group-items "rxref-buffer" (2 . 2))
    (xref--insert-xrefs :around rxref--insert-groups "rxref-buffer" (1 . 1))
    (ivy-read :filter-args rxref-ivy--read-identifier "rxref-ivy")
    (helm-completing-read-default-handler :around rxref-helm--read-identifier "rxref-helm"))
  "The advice of `rxref-mode', as `rxref--set-advice' takes it.
That of Eglot is in rxref-eglot.el.")

(defvar rxref--owns-rproject-mode nil
  "Non-nil if it was `rxref-mode' that turned on `rproject-mode'.")

;;;###autoload
(defun rxref-wait-for-index (&optional dir timeout)
  "Index the project of DIR, and wait until that is done.
DIR defaults to `default-directory'.  Return t, or nil if TIMEOUT
seconds pass first; the index then grows on in the background."
  (rxref--require-module)
  (let* ((default-directory (file-name-as-directory (expand-file-name (or dir "."))))
         (roots (rxref--freshly (rxref--roots (unless (project-current) (list default-directory))))))
    (cl-loop for roots in (rxref--by-host roots)
             always (rxref--build-index (plist-get (car roots) :host) roots
                                        (and timeout (float timeout))))))

;;;###autoload
(define-minor-mode rxref-mode
  "Answer the commands of project.el and xref natively."
  :global t
  :group 'rxref
  (rxref--set-advice rxref--advice rxref-mode)
  (rxref--set-warm-up rxref-mode)
  (cond
   (rxref-mode
    (unless rproject-mode
      (setq rxref--owns-rproject-mode t)
      (rproject-mode))
    (add-hook 'xref-backend-functions #'rxref--backend))
   (t
    (remove-hook 'xref-backend-functions #'rxref--backend)
    (when rxref--owns-rproject-mode
      (setq rxref--owns-rproject-mode nil)
      (rproject-mode -1))
    (rproject--forget-all)
    (rxref--end-companion)))
  (when (featurep 'eglot)
    (rxref-eglot--set-up)))

(with-eval-after-load 'eglot
  (when (bound-and-true-p rxref-mode)
    (rxref-eglot--set-up)))

(defun rxref-unload-function ()
  "Turn `rxref-mode' off, for `unload-feature'."
  (when (bound-and-true-p rxref-assist-mode) (rxref-assist-mode -1))
  (rxref-mode -1)
  nil)

(provide 'rxref)

(when rxref-enable-on-load
  (rxref-mode))

;;; rxref.el ends here
