;;; rxref-search.el --- What every native search shares  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Tells the module where to search and which buffers stand in for
;; their files, and makes xref items of its hits.

;;; Code:

(require 'cl-lib)
(require 'xref)
(require 'rproject)
(require 'rxref-text)

(defcustom rxref-max-results 200000
  "The number of results past which a search is refused."
  :type 'natnum
  :group 'rxref)

(defcustom rxref-max-file-size (* 128 1024 1024)
  "The size in bytes past which a file is counted in a message and not searched."
  :type 'natnum
  :group 'rxref)

(defvar rxref--skipped nil
  "The files that the last search skipped, as (FILE . CAUSE).
CAUSE is a string, or nil for a file past `rxref-max-file-size'.")

(defvar-local rxref--buffer-name nil
  "A cons of `buffer-file-truename' and its encoded, expanded form.")

;;;; Where to search

(defun rxref--roots (&optional dirs predicate libraries)
  "Return the native roots for a search from the current buffer.
They are DIRS, or else the roots of the current project for which
PREDICATE, if any, is true.  With LIBRARIES nil, libraries are left
out; with `only', all the rest is."
  (ignore predicate)
  (let ((project (if dirs
                     (or (project-current nil (car dirs)) (cons 'transient (car dirs)))
                   (or (project-current) (project-current t)))))
    (mapcar (lambda (dir) (rproject--native-root project dir))
            (cl-remove-if #'file-remote-p
                          (or dirs (unless (eq libraries 'only)
                                     (cons (project-root project)
                                           (project-external-roots project))))))))

(defun rxref--buffer-name ()
  "Return the encoded true name of the current buffer's file, if it is local."
  (when (and buffer-file-name buffer-file-truename)
    (unless (eq (car rxref--buffer-name) buffer-file-truename)
      (setq rxref--buffer-name
            (cons buffer-file-truename
                  (and (not (file-remote-p buffer-file-truename))
                       (rxref--encode-name
                        (file-name-unquote (expand-file-name buffer-file-truename)))))))
    (cdr rxref--buffer-name)))

(defun rxref--differs-p ()
  "Return non-nil if the current buffer is not what visiting its file would give."
  (or (buffer-modified-p)
      (and (car-safe buffer-file-coding-system-explicit) (verify-visited-file-modtime))))

(defun rxref--buffers ()
  "Return the module's description of the buffers that visit local files."
  (cl-loop for buffer in (buffer-list)
           when (buffer-local-value 'buffer-file-name buffer)
           nconc (with-current-buffer buffer
                   (when-let* ((name (rxref--buffer-name)))
                     `((:name ,name :mode ,(symbol-name major-mode)
                        :modified ,(rxref--differs-p)))))))

(defun rxref--buffer-text (name)
  "Return the text of the buffer that stands in for the file with the true NAME."
  (cl-loop for buffer in (buffer-list)
           thereis (with-current-buffer buffer
                     (and (equal (rxref--buffer-name) name)
                          (rxref--differs-p)
                          (rxref--whole-text)))))

(defun rxref--scope (roots)
  "Return the description of a search of the native ROOTS from the current buffer."
  (rxref--require-module)
  (with-current-buffer (or (buffer-base-buffer) (current-buffer))
    (list :roots roots
          :buffers (rxref--buffers)
          :current (rxref--buffer-name)
          :mode (symbol-name major-mode)
          :modes (rxref--modes)
          :max-results rxref-max-results
          :max-file-size rxref-max-file-size)))

;;;; Results

(defun rxref--make-item (file line column length summary offset)
  "Return the item for a match in FILE at LINE and COLUMN, of LENGTH characters.
SUMMARY has it at OFFSET."
  (add-text-properties offset (min (+ offset length) (length summary)) '(face xref-match) summary)
  (xref-make-match summary (xref-make-file-location file line column) length))

(defun rxref--note-skipped (skipped)
  "Remember the files SKIPPED, a value for `rxref--skipped', and count them aloud."
  (setq rxref--skipped skipped)
  (when skipped
    (let ((unreadable (cl-count-if #'cdr skipped)))
      (message "rxref: Not searched: %d unreadable, %d larger than rxref-max-file-size (%s%s)"
               unreadable (- (length skipped) unreadable)
               (file-name-nondirectory (directory-file-name (caar skipped)))
               (if (cdr skipped) ", ..." "")))))

(provide 'rxref-search)
;;; rxref-search.el ends here
