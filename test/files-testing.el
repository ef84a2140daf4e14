;;; files-testing.el --- What the tests of file lists share  -*- lexical-binding: t; -*-

;;; Commentary:

;; Git's own list of files.

;;; Code:

(require 'rxref-testing)

(defun files-testing-by-git ()
  "Return the sorted files of the repository here, as Git implies them."
  (rxref-testing-directly
    (let ((list (lambda (&rest arguments)
                  (split-string (apply #'rxref-testing-git "ls-files" "-z" arguments) "\0" t))))
      (sort (cl-loop for file in (delete-dups (funcall list "-co" "--exclude-standard"))
                     for linked = (cl-loop for dir = (file-name-directory file)
                                           then (file-name-directory (directory-file-name dir))
                                           while dir
                                           thereis (file-symlink-p (directory-file-name dir)))
                     when (and (not linked) (or (file-symlink-p file) (file-regular-p file)))
                     collect file)
            #'string<))))

(provide 'files-testing)
;;; files-testing.el ends here
