;;; rxref-explain.el --- Why a file is searched or not  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Goes through what a search does with a file, step by step: the roots,
;; the rules of the innermost one, and the file's contents.

;;; Code:

(require 'rxref-search)

(declare-function rxref--exclusion "ext:rxref-native")
(declare-function rxref--unreadable "ext:rxref-native")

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
         (project (and served (project-current)))
         (near (and project (equal (rxref--host file) host)))
         (name (and near (concat (rproject--true-dir (file-name-directory file))
                                  (rxref--encode-name (file-name-nondirectory file)))))
         (roots (and near (rxref--freshly (rxref--roots-around host name project))))
         (reasons (mapcar (lambda (root) (rxref--reason-in root name project)) roots))
         (root (nth (or (cl-position nil reasons) 0) roots))
         (reason (cond ((not served) "rxref's program does not run on this buffer's host")
                       ((not project) "the current buffer is in no project")
                       ((not near) "it is on another host")
                       ((file-directory-p file)
                        (if (file-symlink-p file) "links to directories are not followed" "it is a directory"))
                       ((not roots) (format "it is outside every root of %s" (project-root project)))
                       ((memq nil reasons) (rxref--unreadable host name rxref-max-file-size))
                       (t (car reasons)))))
    (format "%s is %s" (rxref--abbreviate file)
            (cond ((not reason)
                   (format "searched: it is in the %s root %s, and no rule leaves it out"
                           (plist-get root :kind) (rxref--abbreviate (plist-get root :directory))))
                  ((and roots (equal file buffer-file-name) (not (memq nil reasons)))
                   (concat "searched only from its own buffer: " reason))
                  (t (concat "not searched: " reason))))))

(defun rxref--roots-around (host name project)
  "Return the roots of PROJECT on HOST that hold NAME, innermost first.
That is an encoded true name."
  (cl-sort (rproject-roots project
                           (lambda (root)
                             (let ((dir (plist-get root :directory)))
                               (and (equal (rxref--host dir) host)
                                    (not (rproject--archive-p dir))
                                    (string-prefix-p (rproject--true-dir dir) name)))))
           #'> :key (lambda (root) (length (plist-get root :directory)))))

(defun rxref--reason-in (root name project)
  "Return why ROOT of PROJECT does not bring in the file with the encoded NAME."
  (let ((dir (plist-get root :directory)))
    (if (and (eq (plist-get root :kind) 'library) (not rxref-search-libraries))
        (format "it is in the library %s, and rxref-search-libraries is nil" (rxref--abbreviate dir))
      (rxref--exclusion (rproject--native-root project dir) name))))

(provide 'rxref-explain)
;;; rxref-explain.el ends here
