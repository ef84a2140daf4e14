;;; rproject-archive.el --- Visit the entries of jars and zip files  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; A file name handler for jar:file://ARCHIVE!/ENTRY and
;; zipfile://ARCHIVE::ENTRY.  A name is never respelled, since a language
;; server may know a file by that very URI.

;;; Code:

(require 'cl-lib)
(require 'rproject-files)
(require 'rxref-host)
(require 'rxref-module)

(declare-function rxref--archive-bytes "ext:rxref-native")
(declare-function rxref--archive-children "ext:rxref-native")
(declare-function rxref--archive-file "ext:rxref-native")
(declare-function rxref--archive-size "ext:rxref-native")

(defun rproject--archive-operate (operation &rest arguments)
  "Do the file OPERATION with ARGUMENTS, one of which names an entry of an archive."
  (save-match-data
    (pcase-let* ((name (car arguments))
                 (`(,root . ,entry) (rproject--archive-split name)))
      (pcase operation
        ('expand-file-name (if root name (rproject--archive-expand name (cadr arguments))))
        ((or 'abbreviate-file-name 'byte-compiler-base-file-name 'file-name-sans-versions
             'file-truename 'substitute-in-file-name)
         name)
        ;; That function has no handler, and knows no other sign of a tree that is apart.
        ('file-remote-p (and (not (cadr arguments)) (backtrace-frame 0 'file-relative-name) root))
        ('file-name-nondirectory (file-name-nondirectory entry))
        ((or 'directory-file-name 'file-name-as-directory 'file-name-directory)
         (concat root (and (not (equal entry "")) (funcall operation entry))))
        ('unhandled-file-name-directory
         (and (not (rxref--host name)) (file-name-directory (rproject--archive-file name))))
        ((or 'file-exists-p 'file-readable-p) (and (rproject--archive-size name) t))
        ((or 'file-accessible-directory-p 'file-directory-p 'file-executable-p)
         (eq (rproject--archive-size name) t))
        ('file-regular-p (numberp (rproject--archive-size name)))
        ('access-file (unless (file-exists-p name) (rproject--archive-missing (cadr arguments) name)))
        ('file-attributes (apply #'rproject--archive-attributes arguments))
        ('file-modes (pcase (rproject--archive-size name) ('nil nil) ('t #o555) (_ #o444)))
        ('file-newer-than-file-p
         (pcase-let ((`(,one ,other) (mapcar #'rproject--archive-time arguments)))
           (and one (or (not other) (time-less-p other one)))))
        ('file-selinux-context (list nil nil nil nil))
        ('insert-file-contents (apply #'rproject--archive-insert arguments))
        ('file-local-copy
         (let ((coding-system-for-write 'no-conversion))
           (make-temp-file "rxref" nil (file-name-extension entry t) (rproject--archive-bytes name))))
        ((and 'copy-file (guard (not (rproject--archive-p (cadr arguments)))))
         (apply #'rproject--archive-copy arguments))
        ('load (apply #'rproject--archive-load arguments))
        ('directory-files (apply #'rproject--archive-list arguments))
        ('directory-files-and-attributes (apply #'rproject--archive-list-attributes arguments))
        ('insert-directory (apply #'rproject--archive-insert-directory arguments))
        ((or 'file-name-all-completions 'file-name-completion)
         (let ((default-directory (file-name-as-directory (cadr arguments))))
           (complete-with-action (eq operation 'file-name-all-completions)
                                 (rproject--archive-children default-directory) name (nth 2 arguments))))
        ('make-auto-save-file-name
         (expand-file-name (format "#%s#" (md5 buffer-file-name)) temporary-file-directory))
        ('set-visited-file-modtime (set-visited-file-modtime (or (rproject--archive-time) 0)))
        ('verify-visited-file-modtime
         (with-current-buffer (or name (current-buffer))
           (time-equal-p (visited-file-modtime) (or (rproject--archive-time) 0))))
        ('file-in-directory-p
         (pcase-let ((`(,file ,dir) (mapcar (lambda (it) (file-name-as-directory (expand-file-name it)))
                                            arguments)))
           (and (string-prefix-p dir file) (file-directory-p dir))))
        ((or 'copy-directory 'file-equal-p 'find-backup-file-name 'get-file-buffer)
         (let ((inhibit-file-name-handlers
                (cons (cdr (assoc rproject--archive-regexp file-name-handler-alist))
                      inhibit-file-name-handlers))
               (inhibit-file-name-operation operation))
           (apply operation arguments)))
        ;; These go by `default-directory', and are done beside the archive.
        ((or 'exec-path 'file-group-gid 'file-user-uid 'list-system-processes 'make-nearby-temp-file
             'make-process 'memory-info 'process-attributes 'process-file 'shell-command
             'start-file-process 'temporary-file-directory)
         (let ((default-directory (file-name-directory (rproject--archive-file default-directory))))
           (apply operation arguments)))
        ((or 'diff-latest-backup-file 'dired-uncache 'file-acl 'file-locked-p
             'file-name-case-insensitive-p 'file-notify-rm-watch 'file-notify-valid-p
             'file-ownership-preserved-p 'file-symlink-p 'file-system-info 'file-writable-p
             'lock-file 'make-lock-file-name 'set-file-acl 'set-file-selinux-context 'unlock-file
             'vc-registered)
         nil)
        (_ (signal 'file-error (list (format "Cannot %s in an archive" operation)
                                     (cl-find-if #'rproject--archive-p arguments))))))))

;;;; Names

(defun rproject--archive-split (name)
  "Return (ROOT . ENTRY), the two halves of NAME, if that is a name in an archive."
  (and (stringp name)
       (string-match rproject--archive-regexp name)
       (cons (substring name 0 (match-end 0)) (substring name (match-end 0)))))

(defun rproject--archive-expand (name dir)
  "Expand the ordinary file NAME in DIR of an archive.
DIR defaults to `default-directory'."
  (pcase-let ((`(,root . ,entry) (rproject--archive-split (or dir default-directory))))
    (if (file-name-absolute-p name)
        (expand-file-name name "/")
      (let ((file-name-handler-alist nil))
        (concat root (replace-regexp-in-string "\\`\\(?:.:\\)?/\\(?:\\.\\.\\(?:/\\|\\'\\)\\)*" ""
                                               (expand-file-name name (concat "/" entry))))))))

;;;; Entries

(defun rproject--archive-call (function name &rest arguments)
  "Call the module's FUNCTION for the entry NAME, with more ARGUMENTS."
  (rxref--require-module)
  (apply function (rxref--host name) (rxref--encode-local-name name) arguments))

(defun rproject--archive-file (name)
  "Return the file that has the entry NAME."
  (file-name-quote (rproject--archive-call #'rxref--archive-file name)))

(defun rproject--archive-size (name)
  "Return the size of the entry NAME, t for a directory, or else nil.
A damaged archive seems to have every entry: reading one gives the cause."
  (condition-case nil
      (rproject--archive-call #'rxref--archive-size name)
    (user-error (and (rxref--module-p) (file-exists-p (rproject--archive-file name)) 0))))

(defun rproject--archive-bytes (name)
  "Return the bytes of the entry NAME."
  (rproject--archive-call #'rxref--archive-bytes name rxref-max-file-size))

(defun rproject--archive-children (dir)
  "Return the names in the directory DIR of an archive."
  (rproject--archive-call #'rxref--archive-children dir))

(defun rproject--archive-missing (action name)
  "Signal that ACTION, a phrase, fails since there is no entry NAME."
  (signal 'file-missing (list action "No such file or directory" name)))

(defun rproject--archive-list (dir &optional full match _nosort count)
  "Return the names in DIR.  FULL, MATCH and COUNT are as for `directory-files'."
  (unless (file-directory-p dir)
    (rproject--archive-missing "Opening directory" dir))
  (seq-take (cl-loop for child in (rproject--archive-children dir)
                     for name = (directory-file-name child)
                     when (string-match-p (or match "") name)
                     collect (if full (concat (file-name-as-directory dir) name) name))
            (or count most-positive-fixnum)))

(defun rproject--archive-list-attributes (dir &optional full match nosort id-format count)
  "Return (NAME . ATTRIBUTES) for the entries in DIR.
FULL, MATCH, NOSORT, ID-FORMAT and COUNT are as for files."
  (mapcar (lambda (name) (cons name (file-attributes (expand-file-name name dir) id-format)))
          (directory-files dir full match nosort count)))

(defun rproject--archive-insert-directory (name _switches &optional _wildcard full)
  "Insert a line in the manner of ls for the entry NAME, or with FULL, each in it."
  (pcase-dolist (`(,name . ,attributes) (if full
                                            (directory-files-and-attributes name)
                                          `((,name . ,(file-attributes name)))))
    (insert (format "%s 1 0 0 %9d %s %s\n" (file-attribute-modes attributes)
                    (file-attribute-size attributes)
                    (format-time-string "%F %R" (file-attribute-modification-time attributes))
                    name))))

(defun rproject--archive-copy (name to &optional overwrite &rest _)
  "Copy the entry NAME to the file TO.  OVERWRITE is as for `copy-file'."
  (let ((copy (file-local-copy name)))
    (unwind-protect
        (progn (set-file-modes copy (logand #o666 (default-file-modes)))
               (copy-file copy (if (directory-name-p to) (concat to (file-name-nondirectory name)) to)
                          overwrite))
      (delete-file copy))))

(defun rproject--archive-load (name &optional noerror nomessage &rest _)
  "Load the entry NAME, or that with \".el\".
NOERROR and NOMESSAGE are as for `load'."
  (if-let* ((file (cl-find-if #'file-regular-p (list (concat name ".el") name)))
            (copy (file-local-copy file)))
      (unwind-protect (load copy nil nomessage t)
        (delete-file copy))
    (unless noerror
      (rproject--archive-missing "Cannot open load file" name))))

(defun rproject--archive-attributes (name &optional id-format)
  "Return the attributes of the entry NAME, with its owners in ID-FORMAT."
  (when-let* ((size (rproject--archive-size name))
              (file (file-truename (rproject--archive-file name)))
              ;; TRAMP keeps the list that it returns.
              (attributes (copy-sequence (file-attributes file id-format))))
    (setf (nth 0 attributes) (eq size t)
          (nth 7 attributes) (if (eq size t) 0 size)
          (nth 8 attributes) (if (eq size t) "dr-xr-xr-x" "-r--r--r--")
          ;; Emacs takes names with the same inode for one file.
          (nth 10 attributes) (string-to-number (md5 (rxref--encode-name name)) 16))
    attributes))

(defun rproject--archive-time (&optional name)
  "Return when the file NAME, by default the current buffer's, was last modified."
  (file-attribute-modification-time (file-attributes (or name buffer-file-name))))

(defun rproject--archive-insert (name &optional visit start end replace)
  "Insert the entry NAME.  VISIT, START, END and REPLACE are as for files."
  (let ((bytes (condition-case error
                   (rproject--archive-bytes name)
                 (user-error
                  ;; This is the buffer that was made to visit it.
                  (when (and visit (not buffer-file-name) (= (buffer-size) 0))
                    (kill-buffer))
                  (signal (car error) (cdr error)))))
        (old-point (point)))
    (when replace
      (erase-buffer))
    (save-restriction
      (narrow-to-region (point) (point))
      (setq bytes (substring bytes (and start (min start (length bytes)))
                             (and end (min end (length bytes)))))
      (insert (if enable-multibyte-characters (string-to-multibyte bytes) bytes))
      (decode-coding-inserted-region (point-min) (point-max) name visit)
      (when visit
        (rproject--archive-visit name))
      (goto-char (if replace old-point (point-min)))
      (list name (- (point-max) (point-min))))))

(defun rproject--archive-visit (name)
  "Make the current buffer visit the entry NAME, whose text it has."
  (setq buffer-file-name name
        buffer-file-coding-system last-coding-system-used)
  (set-visited-file-modtime (rproject--archive-time))
  (unless (eq buffer-undo-list t)
    (setq buffer-undo-list nil))
  ;; A new buffer has the directory of the one that led to it, and with that
  ;; its project and its server.  `find-file' changes it, and then sets the mode.
  (let ((home default-directory))
    (add-hook 'change-major-mode-hook (lambda () (setq default-directory home)) nil t)))

(provide 'rproject-archive)
;;; rproject-archive.el ends here
