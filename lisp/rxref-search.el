;;; rxref-search.el --- What every native search shares  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; Tells the module where to search and which buffers stand in for
;; their files.

;;; Code:

(require 'cl-lib)
(require 'xref)
(require 'rproject)
(require 'rxref-results)
(require 'rxref-text)

(declare-function rxref--make-buffer "ext:rxref-native")

(defcustom rxref-max-results 200000
  "The number of results past which a search is refused."
  :type 'natnum
  :group 'rxref)

(defcustom rxref-search-libraries nil
  "Non-nil means that searches cover a project's libraries too."
  :type 'boolean
  :safe #'booleanp
  :group 'rxref)

(defvar-local rxref--buffer-name nil
  "A cons of `buffer-file-truename' and its encoded, expanded form.")

(defvar-local rxref--description nil
  "The value of `rxref--describe-buffer', followed by all that it depends on.")

;;;; Where to search

(defun rxref--roots (&optional dirs predicate libraries)
  "Return the native roots for a search from the current buffer.
They are DIRS, or else the roots of the current project for which
PREDICATE is true.  Without one, they are the main root, its siblings
and what `rxref-search-libraries' adds; if LIBRARIES is `only', the rest."
  (let ((project (unless dirs (or (project-current) (project-current t))))
        (near-p (lambda (root)
                  (or rxref-search-libraries (not (eq (plist-get root :kind) 'library))))))
    (if dirs
        (mapcar #'rxref--chosen-root dirs)
      (cl-loop for root in (rproject-roots project predicate)
               for dir = (plist-get root :directory)
               when (and (or predicate (xor (funcall near-p root) (eq libraries 'only)))
                         (not (file-remote-p dir)))
               collect (rproject--native-root project dir)))))

(defun rxref--chosen-root (dir)
  "Return the native root for DIR, which a caller has named."
  (when (file-remote-p dir)
    (user-error "rxref: Only local files can be searched: %s" dir))
  (unless (or (rproject--archive-p dir) (file-directory-p dir))
    (user-error "rxref: No such directory: %s" dir))
  (setq dir (file-name-as-directory (expand-file-name dir)))
  (rproject--native-root (or (and (not (rproject--archive-p dir)) (project-current nil dir))
                             (cons 'transient dir))
                         dir))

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

(defun rxref--describe-buffer ()
  "Return the module's description of the current buffer, if its file is local.
It keeps a modified buffer's text, so it is made anew after any change."
  (let ((tick (and (rxref--differs-p) (buffer-chars-modified-tick))))
    (pcase rxref--description
      ((and `(,description ,file ,mode ,multibyte . ,old-tick)
            (guard (and (eq file buffer-file-truename) (eq mode major-mode)
                        (eq multibyte enable-multibyte-characters) (eql old-tick tick))))
       description)
      (_ (let ((name (rxref--buffer-name)))
           (car (setq rxref--description
                      `(,(and name (rxref--make-buffer name (rxref--mode-name) tick))
                        ,buffer-file-truename ,major-mode ,enable-multibyte-characters
                        . ,tick))))))))

(defun rxref--buffers ()
  "Return the module's descriptions of the buffers that visit local files."
  (save-current-buffer
    (cl-loop for buffer in (buffer-list)
             when (and (buffer-file-name buffer) (set-buffer buffer) (rxref--describe-buffer))
             collect it)))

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
          :visited (and (rxref--buffer-name) (rxref--encode-name buffer-file-name))
          :mode (rxref--mode-name)
          :modes (rxref--modes)
          :max-results rxref-max-results
          :max-file-size rxref-max-file-size)))

(provide 'rxref-search)
;;; rxref-search.el ends here
