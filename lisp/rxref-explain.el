;;; rxref-explain.el --- Why a file is searched or not  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; The module goes through what a search does with a file, step by step:
;; the roots, the rules of the innermost one, and the file's contents.

;;; Code:

(require 'cl-lib)
(require 'project)
(require 'rproject-files)
(require 'rproject-roots)
(require 'rxref-host)
(require 'rxref-module)
(require 'rxref-search)

(declare-function rxref--explain "ext:rxref-native")

;;;###autoload
(defun rxref-explain-file (file)
  "Say whether a search from the current buffer covers FILE, and by which rule.
Return that text."
  (interactive (list (read-file-name "Explain file: " nil buffer-file-name)))
  (message "%s" (rxref--explanation file)))

(defun rxref--explanation (file)
  "Return a sentence on whether a search from the current buffer covers FILE."
  (rxref--require-module)
  (setq file (expand-file-name file))
  (let* ((host (rxref--host default-directory))
         (served (rproject--usable-p default-directory))
         (project (and served (project-current))))
    (format "%s is %s" (rxref--abbreviate file)
            (cond ((not served) "not searched: rxref's program does not run on this buffer's host")
                  ((not project) "not searched: the current buffer is in no project")
                  ((not (equal (rxref--host file) host)) "not searched: it is on another host")
                  (t (rxref--freshly
                       (rxref--explain host (rxref--native-name file) (rxref--roots-to-explain project host)
                                       rxref-max-file-size (equal file buffer-file-name))))))))

(defun rxref--roots-to-explain (project host)
  "Return the roots of PROJECT on HOST, as `rxref--explain' takes them."
  (cl-loop for root in (rproject-roots project)
           for dir = (plist-get root :directory)
           when (equal (rxref--host dir) host)
           collect (append root (if (or rxref-search-libraries (not (eq (plist-get root :kind) 'library)))
                                    `(:searched t ,@(car (rproject--native-roots project (list dir))))
                                  (list :name (rxref--encode-local-name dir))))))

(provide 'rxref-explain)
;;; rxref-explain.el ends here
