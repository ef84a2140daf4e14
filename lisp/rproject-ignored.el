;;; rproject-ignored.el --- Projects that the repository around them ignores  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A home directory in Git ignores all but a few files, and would leave
;; the projects below it with none.  An ordinary repository keeps what it
;; ignores, since a build file in node_modules marks only a library.

;;; Code:

(require 'rproject-files)

(declare-function rxref--exclusion "ext:rxref-native")
(declare-function rxref--ignores-all-p "ext:rxref-native")

(defvar rproject--verdicts (make-hash-table :test #'equal)
  "For each key of `rproject--remember', a cons of stamps and a value.")

(defun rproject--try-repository (dir)
  "Return the project of DIR under version control, or an ignored one within."
  (cl-flet ((find ()
              (if-let* ((project (rproject--try-vc dir)))
                  (or (rproject--ignored-project dir project) project)
                ;; Through TRAMP, `project-try-vc' takes long to find nothing.
                (and (rxref--host dir)
                     (equal (memq 'project-try-vc project-find-functions)
                            '(project-try-vc rproject--try-build-file))
                     (rproject--try-build-file dir)))))
    ;; No query follows that would have the host confirm that there is none.
    (or (find)
        (and (rxref--host dir) (rxref--may-use-tramp-p)
             (rxref--freshly (or (find) (rxref--confirm)))))))

(defun rproject--ignored-project (dir outer)
  "Return the marked project at or above DIR, if ignored by the project OUTER."
  (when-let* ((top (rxref--expand (project-root outer)))
              (git (concat top ".git/"))
              (rules (list (concat top ".gitignore") (concat git "info/exclude")))
              (found (rproject--locate dir (cons ".git" (if (cl-some #'rproject--ignores-all-p rules)
                                                            rproject-build-files
                                                          '(".projectile")))))
              ((not (equal (cdr found) ".git")))
              ((and (string-prefix-p top (car found)) (not (equal top (car found)))))
              ((rproject--remember found (cons (concat git "index") rules)
                                   (lambda () (rproject--ignores-marker-p outer found)))))
    (rproject--build-project found (list top))))

(defun rproject--ignores-marker-p (project found)
  "Return non-nil if FOUND, a (DIR . GLOB), is a file ignored by PROJECT."
  (when-let* ((name (car (directory-files (car found) nil (wildcard-to-regexp (cdr found))))))
    (rxref--exclusion (rproject--native-root project (project-root project))
                      (concat (rproject--true-dir (car found)) (rxref--encode-name name)))))

(defun rproject--ignores-all-p (file)
  "Return non-nil if FILE has a rule of Git that matches every name."
  (rxref--ignores-all-p (rxref--host file) (rxref--native-name file)))

(defun rproject--remember (key files compute)
  "Return the value of COMPUTE for KEY, calling it anew only if FILES have changed.
While they are out of reach, the last value stands, if there is one."
  (let ((stamps (mapcar #'rproject--stamp files))
        (known (gethash key rproject--verdicts)))
    (cdr (if (or (equal stamps (car known)) (rproject--out-of-reach-p (car files)))
             known
           (puthash key (cons stamps (funcall compute)) rproject--verdicts)))))

(provide 'rproject-ignored)
;;; rproject-ignored.el ends here
