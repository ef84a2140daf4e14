;;; rxref-status.el --- Show what rxref is doing  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A buffer with the state of the module, of each open project and host,
;; and with why one file is searched or not.

;;; Code:

(require 'rproject-files)
(require 'rxref-advice)
(require 'rxref-buffer)
(require 'rxref-definitions)
(require 'rxref-explain)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-remote)
(require 'rxref-results)
(require 'rxref-search)

(autoload 'rxref--deploy-forget-answer "rxref-remote-install")

(declare-function rxref--build-index "ext:rxref-native")
(declare-function rxref--build-problems "ext:rxref-native")
(declare-function rxref--close-project "ext:rxref-native")
(declare-function rxref--companion-status "ext:rxref-native")
(declare-function rxref-eglot--status "rxref-eglot")
(declare-function rxref--greet "ext:rxref-native")
(declare-function rxref--projects "ext:rxref-native")
(declare-function rxref--serving "ext:rxref-native")

(defconst rxref--max-skipped-shown 200
  "How many skipped files the status names.")

(defconst rxref--advice-losses
  '((xref--buf-pairs-iterator . "replacing in results does not spare read-only roots")
    (project-query-replace-regexp . "it does not spare read-only roots")
    (xref--outdated-p . "only xref checks that a result is still there before it is replaced")
    (xref--query-replace-1 . "replacing may miss results in the last line of a file"))
  "What is lost without the advice on each function, where that is more than speed.")

(defvar-local rxref--status-origin nil
  "The buffer from which the status was asked for.")

(defvar-local rxref--status-file nil
  "The file that the status explains and what it says of it, as a cons, or nil.")

(defvar rxref--status-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "f") #'rxref--status-explain)
    (define-key map (kbd "TAB") #'forward-button)
    (define-key map (kbd "<backtab>") #'backward-button)
    map)
  "The keys of the status buffer.")

(define-derived-mode rxref--status-mode special-mode "Rxref"
  "The mode of the buffer that `rxref-status' shows."
  :interactive nil
  (setq-local revert-buffer-function
              (lambda (&rest _) (rxref--status-explain (car rxref--status-file)))))

;;;###autoload
(defun rxref-status ()
  "Show the state of rxref, with buttons to rebuild or forget each project.
It also says why this buffer's file, or one that you name, is searched or not."
  (interactive)
  (if (derived-mode-p 'rxref--status-mode)
      (revert-buffer)
    (let ((origin (current-buffer))
          (directory default-directory)
          (file buffer-file-name))
      (pop-to-buffer (get-buffer-create "*rxref status*"))
      (rxref--status-mode)
      (setq rxref--status-origin origin
            default-directory directory)
      (rxref--status-explain file))))

(defun rxref--status-explain (file)
  "Show in the status why FILE is searched or not, from where it was asked for.
If FILE is nil, only bring the status up to date."
  (interactive (list (expand-file-name (read-file-name "Explain file: "))) rxref--status-mode)
  (setq rxref--status-file
        (and file
             (with-current-buffer (if (buffer-live-p rxref--status-origin)
                                      rxref--status-origin
                                    (current-buffer))
               (cons file (condition-case error
                              (concat (rxref--explanation file) (rxref--status-serving file))
                            (error (error-message-string error)))))))
  (rxref--status-fill))

(defun rxref--status-serving (file)
  "Return lines on what serves the imports of FILE, if that is this buffer's."
  (when (equal file buffer-file-name)
    (let ((entries (mapcar #'rxref--encode-name (rxref--build-environment (rxref--host file)))))
      (concat "\n" (rxref--freshly (rxref--serving (rxref--definition-scope) (list :environment entries)))))))

(defun rxref--status-line (label format &rest arguments)
  "Insert a line with LABEL, and text from FORMAT and ARGUMENTS."
  (insert (format "%-11s" label) (apply #'format format arguments) "\n"))

(defun rxref--status-files (heading lead files)
  "Insert HEADING and the first FILES, if there are any.
Each is (FILE . CAUSE) as in `rxref--skipped'.  LEAD comes before the cause."
  (when files
    (insert heading))
  (pcase-dolist (`(,file . ,cause) (seq-take files rxref--max-skipped-shown))
    (insert "  " file ": " lead (or cause "larger than rxref-max-file-size") "\n")))

(defun rxref--status-fill ()
  "Write the state of rxref into the current buffer."
  (let ((inhibit-read-only t)
        (line (line-number-at-pos))
        (problem (condition-case error (ignore (rxref--require-module))
                   (error (error-message-string error)))))
    (erase-buffer)
    (rxref--status-line "Module" "%s" (or problem rxref--version))
    (rxref--status-line "Mode" "%s" (if (bound-and-true-p rxref-mode) "on" "off"))
    (rxref--status-line "Eglot" "%s" (if (featurep 'rxref-eglot) (rxref-eglot--status) "not loaded"))
    (rxref--status-advice)
    (rxref--status-line "Cache" "%s" (or rxref-cache-directory "none"))
    (unless problem
      (let ((default-directory temporary-file-directory))
        (rxref--status-companion (rxref--companion-status))
        (rxref--status-explanation)
        (mapc #'rxref--status-project (rxref--projects)))
      (mapc #'rxref--status-remote (reverse (mapcar #'cdr rxref--remotes))))
    (rxref--status-files "\nBuild files that could not be followed:\n" ""
                         (and (not problem) (rxref--build-problems)))
    (rxref--status-files (format "\nSkipped by the last search: %d\n" (length rxref--skipped)) ""
                         rxref--skipped)
    (goto-char (point-min))
    (forward-line (1- line))))

(defun rxref--status-advice ()
  "Name each piece of advice that stands aside, and what is lost with it."
  (dolist (target (append (rxref--advice-aside)
                          (pcase rxref--layout (`(,_) '(xref--insert-xrefs)))))
    (rxref--status-line "Advice" "%s %s, so %s" target
                        (if (fboundp target) "has changed" "is gone")
                        (alist-get target rxref--advice-losses "it works as without rxref"))))

(cl-defun rxref--status-companion ((&key processes problem failures))
  "Describe the companion program, with its PROCESSES, or the PROBLEM with it.
FAILURES are the files that ended it, each with the cause."
  (rxref--status-line "Companion" "%s"
                      (cond (problem)
                            (processes (concat "running as " (mapconcat #'number-to-string processes ", ")))
                            (t "starts when it is needed")))
  (rxref--status-files "" "read by keywords, since " failures))

(defun rxref--status-explanation ()
  "Insert what is known of `rxref--status-file', and a button to ask of another."
  (insert "\n")
  (when rxref--status-file
    (insert (cdr rxref--status-file) "\n"))
  (insert-text-button (if rxref--status-file "Explain another file" "Explain a file")
                      'action (lambda (_) (call-interactively #'rxref--status-explain)))
  (insert "\n"))

(cl-defun rxref--status-project
    ((&key directory files unindexed memory watched directories why-polled cache-error))
  "Describe the project at DIRECTORY, with FILES of which UNINDEXED have no index.
It takes MEMORY bytes, and WATCHED of its DIRECTORIES are watched.
WHY-POLLED says why none is, and CACHE-ERROR why its cache was not written."
  (insert "\n" (propertize (rxref--abbreviate directory) 'face 'bold))
  (pcase-dolist (`(,label ,rebuild) '(("Rebuild" t) ("Forget" nil)))
    (insert "  ")
    (insert-text-button label 'action (lambda (_) (rxref--status-drop directory rebuild))))
  (insert "\n")
  (rxref--status-line "  Files" "%d" files)
  (rxref--status-line "  Index" (if (= unindexed 0) "complete" "%d files to go") unindexed)
  (rxref--status-line "  Memory" "%s" (file-size-human-readable memory 'iec " "))
  (rxref--status-line "  Changes" (cond (why-polled "polled, since %3$s")
                                        ((= watched directories) "watching %d directories")
                                        (t "watching %d directories, polling %d"))
                      watched (- directories watched) why-polled)
  (when cache-error
    (rxref--status-line "  Cache" "not written: %s" cache-error)))

(defun rxref--status-remote (remote)
  "Describe REMOTE and its projects.  No connection is opened."
  (let ((host (rxref--remote-host remote))
        (live (rxref--remote-live-p remote)))
    (insert "\n" (propertize (concat "Host " host) 'face 'bold) "  ")
    (insert-text-button (if live "Disconnect" "Try again")
                        'action (lambda (_)
                                  (rxref--forget-remote host)
                                  (unless live
                                    (rxref--deploy-forget-answer host)
                                    (rxref--served-p host))
                                  (rxref--status-fill)))
    (insert "\n")
    (rxref--status-line "Program" "%s" (or (rxref--remote-problem remote)
                                           (rxref--remote-program-file remote)
                                           "none"))
    (condition-case error
        (if (not live)
            (rxref--status-line "Link" "not connected")
          (let ((default-directory (concat host "/"))
                (start (float-time)))
            (rxref--greet host)
            (rxref--status-line "Link" "round trip %.0f ms" (* 1000 (- (float-time) start)))
            (rxref--status-companion (rxref--companion-status))
            (mapc #'rxref--status-project (rxref--projects))))
      (error (rxref--status-line "Link" "%s" (error-message-string error))))))

(defun rxref--status-drop (directory rebuild)
  "Forget the project at DIRECTORY and its cache.  With REBUILD, index it anew."
  (let ((host (rxref--host directory)))
    (rxref--close-project host (rxref--encode-local-name directory))
    (when rebuild
      (rxref--build-index host (rxref--roots (list directory)) 0.0)))
  (rxref--status-fill))

(provide 'rxref-status)
;;; rxref-status.el ends here
