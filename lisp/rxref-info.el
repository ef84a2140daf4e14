;;; rxref-info.el --- Give Info the manual of rxref  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Loaded once Info is.  A tar has the manual ready.  A clone has only
;; the Org pages, and package managers run no build step unasked, so there
;; the manual is written when it is opened, and again when the pages change.

;;; Code:

(require 'info)
(require 'rxref-module)

(defconst rxref--info-handler '("\\`rxref\\(?:\\.info\\)?\\'" (find-file . rxref--info-file))
  "The entry of `Info-virtual-files' by which Info asks where the manual is.")

(defun rxref--info-file (&rest _)
  "Return the file of a manual that has today's pages."
  (let* ((top (or (rxref--source-directory) (rxref--true-directory)))
         (writer (expand-file-name "scripts/rxref-manual.el" top))
         (shipped (expand-file-name "rxref.info" top)))
    (cond ((file-exists-p writer) (rxref--written-info writer top))
          ((file-exists-p shipped) shipped)
          (t (user-error "This copy of rxref was installed without its manual")))))

(defun rxref--written-info (writer top)
  "Return the file of the manual made by WRITER from the pages under TOP."
  (let* ((sources `(,writer ,(expand-file-name "README.org" top)
                            ,@(directory-files (expand-file-name "docs" top) t "\\`[^.].*\\.org\\'")))
         (digest (with-temp-buffer
                   (mapc #'insert-file-contents-literally sources)
                   (substring (secure-hash 'sha1 (current-buffer)) 0 12)))
         (dir (expand-file-name "rxref-manual/" rxref-module-directory))
         (file (expand-file-name (concat digest "/rxref.info") dir)))
    (unless (file-exists-p file)
      (delete-directory dir t)
      (rxref--write-info writer top file))
    file))

(defun rxref--write-info (writer top file)
  "Have the Lisp file WRITER make FILE from the pages under TOP.
It runs in another Emacs, so that the user's Org is neither loaded nor obeyed."
  (make-directory (file-name-directory file) t)
  (with-temp-message "rxref: Writing the manual..."
    (with-temp-buffer
      (let ((default-directory top)
            (dump (and (fboundp 'pdumper-stats) (alist-get 'dump-file-name (pdumper-stats))))
            (part (format "%s.%d" file (emacs-pid))))
        (unless (eql 0 (apply #'call-process (expand-file-name invocation-name invocation-directory)
                              nil t nil
                              `(,@(and dump (list "--dump-file" dump)) "-Q" "--batch" "-l" ,writer
                                "--eval" ,(format "(rxref-manual-write %S %S)" top part))))
          (error "The manual of rxref could not be written: %s" (string-trim (buffer-string))))
        (rename-file part file t)))))

(add-to-list 'Info-virtual-files rxref--info-handler)

;; The file `dir' has the manual's line in the menu of all manuals.
(when-let* ((top (rxref--source-directory))
            (dir (locate-file "dir" (list top (expand-file-name "docs" top)))))
  (add-to-list 'Info-additional-directory-list (file-name-directory dir) t))

(defun rxref-info-unload-function ()
  "Stop Info from asking for the manual, for `unload-feature'."
  (setq Info-virtual-files (delete rxref--info-handler Info-virtual-files))
  nil)

(provide 'rxref-info)
;;; rxref-info.el ends here
