;;; rxref-warm.el --- Prepare a project while Emacs is idle  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; After a file is visited or saved, the first pause has the module list
;; its project, read the cache and index the rest.  That happens on other
;; threads; idle timers answer their few questions about major modes.

;;; Code:

(require 'cl-lib)
(require 'rproject-files)
(require 'rxref-module)
(require 'rxref-search)
(require 'rxref-syntax)

(declare-function rxref--start-warm-up "ext:rxref-native")
(declare-function rxref--stop "ext:rxref-native")
(declare-function rxref--take "ext:rxref-native")

(defcustom rxref-warm-up t
  "Non-nil means that visiting a file prepares its project for searches.
While Emacs is idle, the project is listed and indexed in the
background, so that the first command is as fast as later ones.  A home
directory or a remote one never is.  With nil, the first command does it."
  :type 'boolean
  :group 'rxref)

(defconst rxref--warm-delay 0.3
  "The seconds of idleness after which a warm-up starts.")

(defconst rxref--warm-interval 0.03
  "The seconds between the steps of a warm-up.")

(defvar rxref--warm-timer nil
  "The timer for the next step of the warm-up.")

(defvar rxref--warm-task nil
  "The module's warm-up that is under way.")

(defun rxref--set-warm-up (on)
  "Warm up projects from now on if ON is non-nil, and else stop."
  (dolist (hook '(find-file-hook after-save-hook))
    (funcall (if on #'add-hook #'remove-hook) hook #'rxref--warm-soon))
  (rxref--stop-warm-up)
  (when on
    (rxref--warm-soon)))

(defun rxref--warm-soon ()
  "Have the next pause warm up the project of the current buffer's file.
Of many files that are visited at once, only the last counts."
  (when (and rxref-warm-up buffer-file-name (not (file-remote-p buffer-file-name)))
    (rxref--warm-after rxref--warm-delay #'rxref--warm-start (current-buffer))))

(defun rxref--warm-after (seconds function &rest arguments)
  "Make FUNCTION with ARGUMENTS the next step, after SECONDS more of idleness."
  (when rxref--warm-timer
    (cancel-timer rxref--warm-timer))
  (setq rxref--warm-timer
        (run-with-idle-timer (time-add (or (current-idle-time) 0) seconds) nil
                             #'rxref--warm-step function arguments)))

(defun rxref--warm-step (function arguments)
  "Call FUNCTION with ARGUMENTS, unnoticed.
Whatever goes wrong is left for a command to report."
  (setq rxref--warm-timer nil)
  (let ((non-essential t))
    (with-local-quit
      (rxref--quietly (ignore-errors (save-match-data (apply function arguments)))))))

(defun rxref--stop-warm-up ()
  "End the warm-up, if there is one."
  (when rxref--warm-timer
    (cancel-timer rxref--warm-timer))
  (when rxref--warm-task
    (rxref--stop rxref--warm-task))
  (setq rxref--warm-timer nil
        rxref--warm-task nil))

(defun rxref--warm-start (visited)
  "Start to warm up the project of the buffer VISITED.
If a program visited it and killed it, take that of the selected window."
  (rxref--stop-warm-up)
  (with-current-buffer (if (buffer-live-p visited) visited (window-buffer))
    (when (and rxref-warm-up buffer-file-name (not (file-remote-p default-directory)))
      (let ((rxref-build-on-first-use nil))
        (rxref--require-module))
      (pcase (while-no-input (rxref--warm-roots))
        ('t (rxref--warm-soon))
        ((and roots (pred consp))
         (setq rxref--warm-task (rxref--start-warm-up (rxref--scope roots)))
         (rxref--warm-after rxref--warm-interval #'rxref--warm-advance))))))

(defun rxref--warm-roots ()
  "Return the native roots of the current project that may be read unasked."
  (when-let* ((project (project-current))
              (home (rproject--true-dir "~/"))
              ((not (file-remote-p (project-root project))))
              ((not (string-prefix-p (rproject--true-dir (project-root project)) home))))
    (cl-remove-if (lambda (root)
                    (string-prefix-p (rproject--true-dir (rxref--decode-name (plist-get root :name))) home))
                  (rxref--roots))))

(defun rxref--warm-advance ()
  "Serve the module's warm-up, and then load the Lisp of the commands."
  (if (not (car (rxref--take rxref--warm-task 0.0)))
      (rxref--warm-after rxref--warm-interval #'rxref--warm-advance)
    (setq rxref--warm-task nil)
    (require 'rxref-buffer)
    (require 'rxref-definitions)
    (require 'rxref-regexp)))

(provide 'rxref-warm)
;;; rxref-warm.el ends here
