;;; rproject-find.el --- Read the name of a project's file or directory  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Advice for `project-find-file' and its kin.  Before they prompt, they
;; make several new lists of all the names; these use the one that is kept.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'subr-x)
(require 'rproject-files)
(require 'rproject-fuzzy)
(require 'rproject-offer)
(require 'rxref-host)
(require 'rxref-module)

(declare-function rxref--pasted-entered "ext:rxref-native")
(declare-function rxref--pasted-position "ext:rxref-native")
(declare-function rxref--related-choices "ext:rxref-native")

;;;###autoload
(defun rproject-find-related-file ()
  "Go between a source file, its header and its test.  Ask if there are several."
  (interactive)
  (rxref--require-module)
  (let* ((file (expand-file-name (or buffer-file-name (user-error "This buffer visits no file"))))
         (project (project-current t))
         (root (rxref--expand-directory (project-root project)))
         (names (rxref--with-gc-deferred (rxref--freshly (rproject--choices project root root nil)))))
    (pcase (rproject--ask (rproject--make-offer :names names :here (string-remove-prefix root file))
                          #'rxref--related-choices)
      ('() (user-error "No source, header or test goes with %s" (file-name-nondirectory file)))
      (`(,only) (find-file (expand-file-name (concat root only))))
      (several (find-file (car (rproject--read-name "Related file" project several nil)))))))

(defun rproject--reads-names-p (project dirs)
  "Return non-nil if we are to read a name from DIRS in PROJECT."
  (and (eq project-read-file-name-function
           (eval (car (get 'project-read-file-name-function 'standard-value)) t))
       (rproject--native-p project dirs)))

(defun rproject--find-file-in (function suggested dirs project &rest rest)
  "Visit a file from DIRS in PROJECT, with SUGGESTED as future history.
If the first of REST is non-nil, offer ignored files too.  FUNCTION is the
advised `project-find-file-in'."
  (if (not (rproject--reads-names-p project dirs))
      (apply function suggested dirs project rest)
    (let* ((root (rxref--expand-directory (project-root project)))
           ;; In Emacs 28 the commands take no argument.
           (all (if (< emacs-major-version 29) (or (car rest) current-prefix-arg) (car rest)))
           (names (rxref--with-gc-deferred
                    (rxref--freshly
                      (mapcan (lambda (dir) (rproject--choices project root dir all)) dirs)))))
      (when (cl-some (lambda (dir) (string-prefix-p root (expand-file-name dir))) (cdr dirs))
        (setq names (delete-dups names)))
      (pcase-let ((`(,file ,line ,column) (rproject--read-name "Find file" project names suggested)))
        (prog1 (find-file file)
          (rproject--go-to line column))))))

(defun rproject--find-dir (function)
  "Start Dired in a directory of the project.  FUNCTION is `project-find-dir'."
  (let* ((project (project-current t))
         (root (project-root project))
         (tree (and (rproject--reads-names-p project (list root)) (rproject--tree project root))))
    (if tree
        (dired (car (rproject--read-name
                     "Dired" project (cons "./" (rproject--list tree t t))
                     default-directory)))
      (let ((project-find-functions (list (lambda (_) project))))
        (funcall function)))))

(defun rproject--choices (project root dir all)
  "Return a new list of the files in DIR of PROJECT.
Those under ROOT are relative to it.  ALL adds the ignored files."
  (if-let* ((tree (if (and all (not (rproject--archive-p dir)))
                      (rproject--whole-tree dir (rproject--vc-directories))
                    (rproject--tree project dir))))
      (rproject--list tree root)
    (mapcar (lambda (file) (string-remove-prefix root (expand-file-name file dir)))
            (project-files project (list dir)))))

(defun rproject--names-under (root files)
  "Return those of FILES that are under the directory ROOT, relative to it."
  (let ((short (abbreviate-file-name root)))
    (cl-loop for file in files
             for start = (cond ((not (stringp file)) nil)
                               ((string-prefix-p root file) (length root))
                               ((string-prefix-p short file) (length short)))
             when (and start (< start (length file)))
             collect (substring-no-properties file start))))

(defun rproject--history (root)
  "Return the names in `file-name-history' that are under ROOT, relative to it."
  (cl-loop with shared = (eq (bound-and-true-p project-file-history-behavior) 'relativize)
           for file in file-name-history
           for home = (and shared (stringp file) (get-text-property 0 'project file))
           nconc (rproject--names-under (if (stringp home) (expand-file-name home) root)
                                        (list file))))

(defun rproject--prompt (prompt offer future history)
  "Read one of the names of OFFER, or a new one, with PROMPT.
Return a list (NAME LINE COLUMN).  FUTURE and HISTORY are lists of names."
  (defvar rproject--history)
  (let* ((default-directory (rproject--offer-root offer))
         (completion-ignore-case read-file-name-completion-ignore-case)
         (rproject--history history)
         (choice rproject-native-completion)
         (typed "")
         (name (minibuffer-with-setup-hook
                   ;; Last, because Fido sets the styles too.
                   (:append (lambda ()
                              (setq-local minibuffer-default-add-function
                                          (lambda () (append future (rproject--offer-names offer))))
                              ;; Choosing an offer replaces the input, and the line in it.
                              (add-hook 'post-command-hook
                                        (lambda () (setq typed (minibuffer-contents-no-properties)))
                                        nil t)
                              (when choice (rproject--use-own-style offer choice))))
                 ;; Each key makes a list of up to all the names.
                 (rxref--with-gc-deferred
                   (substring-no-properties
                    (completing-read
                     ;; Marginalia and Embark take the directory from a prompt of this form.
                     (format "%s in %s: " prompt (abbreviate-file-name default-directory))
                     (rproject--completion-table offer choice)
                     nil 'confirm nil 'rproject--history))))))
    (cond ((member name (rproject--offer-names offer))
           ;; A file of the project may be called ~.
           (cons (if (string-prefix-p "~" name) (concat "./" name) name)
                 (and (not (equal typed name))
                      (rproject--ask-pasted offer #'rxref--pasted-position typed name))))
          ((let ((rproject--may-ask-host t))
             (rproject--ask-pasted offer #'rxref--pasted-entered name)))
          ;; Programs on a remote host write its names without the host.
          ((string-prefix-p (file-local-name (rproject--offer-root offer)) name)
           (list (concat (rproject--offer-host offer) name)))
          (t (list name)))))

(defun rproject--read-name (prompt project names suggested)
  "Read one of NAMES in PROJECT, or a new one, with PROMPT.
Return a list (FILE LINE COLUMN), where FILE is absolute and the others
may be nil.  SUGGESTED is a name or a list of them, for future history."
  (pcase-let* ((root (rxref--expand-directory (project-root project)))
               (here (expand-file-name (or buffer-file-name default-directory)))
               (history (rproject--history root))
               (offer (rproject--make-offer :names names :root root
                                            :host (string-remove-suffix (file-local-name root) root)
                                            :here (string-remove-prefix root here)
                                            :visited (list (mapcar #'buffer-file-name (buffer-list))
                                                           history (bound-and-true-p recentf-list))))
               (future (mapcar (lambda (name) (or (car (rproject--names-under root (list name))) name))
                               (ensure-list suggested)))
               (`(,name . ,place) (rproject--prompt prompt offer future history))
               (file (if (equal name "") root (expand-file-name name root))))
    (when history-add-new-input
      (add-to-history 'file-name-history (propertize file 'project (project-root project))))
    (cons file place)))

(defun rproject--go-to (line column)
  "Move to LINE and to its character COLUMN, or as near as there is."
  (when line
    (let ((position (save-excursion
                      (save-restriction
                        (widen)
                        (goto-char (point-min))
                        (forward-line (1- line))
                        (min (+ (point) (max 0 (1- (or column 1)))) (line-end-position))))))
      (unless (<= (point-min) position (point-max))
        (widen))
      (unless (or (bobp) (region-active-p))
        (push-mark nil t))
      (goto-char position))))

(provide 'rproject-find)
;;; rproject-find.el ends here
