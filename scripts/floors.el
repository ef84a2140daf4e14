;;; floors.el --- Check that the Lisp keeps to its floors  -*- lexical-binding: t; -*-

;;; Commentary:

;; The floors are read from their table in docs/architecture.org, so the
;; drawing cannot go out of date.  The Lisp is read, and never loaded.

;;; Code:

(require 'cl-lib)
(require 'subr-x)

(defconst floors--switches '(rxref-mode rxref-mode-hook rproject-mode rproject-mode-hook)
  "The names by which any file may follow whether a mode is on.")

(defun floors--read-table (page)
  "Return the floors in the Org file PAGE, lowest first, as (NAME . GLOBS)."
  (with-temp-buffer
    (insert-file-contents page)
    (re-search-forward "^| floor .*\n|-.*\n")
    (let (floors)
      (while (looking-at "| *\\([^|]*?\\) *|\\([^|]*\\)|")
        (let ((name (match-string 1))
              (globs (split-string (match-string 2) "[=, ]" t)))
          (if (equal name "")
              (nconc (car floors) globs)
            (push (cons name globs) floors)))
        (forward-line))
      floors)))

(defun floors--read-forms (file)
  "Return the forms in FILE."
  (with-temp-buffer
    (insert "(\n)")
    (backward-char 2)
    (insert-file-contents file)
    (goto-char (point-min))
    (read (current-buffer))))

(defun floors--defined (form)
  "Return the names that are defined by the top-level FORM."
  (pcase form
    (`(cl-defstruct . ,_) (floors--defined (macroexpand-1 form)))
    (`(,(or 'progn 'eval-and-compile 'when 'unless) . ,forms) (cl-mapcan #'floors--defined forms))
    ((or `(defvar ,_) `(,(or 'cl-defmethod 'defgroup) . ,_)) nil)
    (`(,(and (pred symbolp) head) ,(or `',name name) . ,_)
     (and (symbolp name) (string-match-p "\\`\\(?:cl-\\)?def" (symbol-name head)) (list name)))))

(defun floors--walk (form use)
  "Call USE with each name in FORM, and with each library that is brought in.
Its arguments are the name or nil, and the library or nil."
  (pcase form
    ((pred symbolp) (funcall use form nil))
    (`(,(or 'require 'featurep) ',feature . ,_) (funcall use nil (symbol-name feature)))
    ((or `(autoload ',name ,(and (pred stringp) library) . ,_)
         ;; An entry for `rxref--set-advice'.
         `(,_ ,(pred keywordp) ,(and (pred symbolp) name) ,(and (pred stringp) library) . ,_))
     (funcall use name library))
    ;; The module may call any floor, as it may be called from any.
    (`(defconst rxref--callbacks . ,_))
    ;; The test of first commands checks that each of these is autoloaded.
    (`(defvar rxref-prefix-map . ,_))
    (`(provide . ,_))
    ((pred consp)
     (while (consp form)
       (floors--walk (pop form) use))
     (floors--walk form use))))

(defun floors--survey (file forms homes)
  "Return (NEEDED . UNREQUIRED) for FILE, which has FORMS.
NEEDED are the files that it depends on in any way.  UNREQUIRED has (HOME NAME)
for what it uses and does not bring in.  HOMES gives the file of each name."
  (let (names autoloaded required needed)
    (dolist (form forms)
      (floors--walk form (lambda (name library)
                           (cond ((not library) (cl-pushnew name names))
                                 (name (push name autoloaded))
                                 (t (push library required)))
                           (when library
                             (push library needed)))))
    (let ((unrequired (cl-loop for name in names
                               for home = (gethash name homes)
                               unless (or (member home `(nil ,file ,@required))
                                          (memq name autoloaded) (memq name floors--switches))
                               collect (list home name))))
      (cons (remove file (delete-dups (append needed (mapcar #'car unrequired))))
            (cl-remove-duplicates unrequired :key #'car :test #'equal)))))

(defun floors--floor (file floors)
  "Return the number of the one of FLOORS that names FILE, or else has its glob."
  (or (cl-position-if (lambda (floor) (member file (cdr floor))) floors)
      (cl-position-if (lambda (floor)
                        (cl-some (lambda (glob) (string-match-p (wildcard-to-regexp glob) file))
                                 (cdr floor)))
                      floors)))

(defun floors--circle (file graph)
  "Return a shortest list of files that leads from FILE back to it in GRAPH."
  (cl-loop with paths = (list (list file))
           with seen = nil
           for path = (pop paths)
           while path
           thereis (cl-loop for next in (cdr (assoc (car path) graph))
                            thereis (and (equal next file) (reverse (cons next path)))
                            unless (member next seen)
                            do (push next seen) (setq paths `(,@paths ,(cons next path))))))

(defun floors-problems (dir page)
  "Return a sentence for each breach of the floors of PAGE by the Lisp in DIR."
  (let* ((floors (floors--read-table page))
         (sources (mapcar (lambda (file) (cons (file-name-base file) (floors--read-forms file)))
                          (directory-files dir t "\\`[^.].*\\.el\\'")))
         (homes (make-hash-table :test #'eq))
         graph problems)
    (cl-flet ((report (&rest arguments) (push (apply #'format arguments) problems)))
      (pcase-dolist (`(,file . ,forms) sources)
        (dolist (name (cl-mapcan #'floors--defined forms))
          (puthash name file homes)))
      (dolist (glob (apply #'append (mapcar #'cdr floors)))
        (unless (file-expand-wildcards (expand-file-name (concat glob ".el") dir))
          (report "The floors have %s, which is no file" glob)))
      (pcase-dolist (`(,file . ,forms) sources)
        (pcase-let ((`(,needed . ,unrequired) (floors--survey file forms homes))
                    (floor (floors--floor file floors)))
          (push (cons file needed) graph)
          (pcase-dolist (`(,home ,name) unrequired)
            (report "%s uses %s, and does not require %s" file name home))
          (if (not floor)
              (report "%s is on no floor" file)
            (dolist (other needed)
              (when (and (assoc other sources) (> (or (floors--floor other floors) 0) floor))
                (report "%s depends on %s, which is on a higher floor" file other))))))
      (pcase-dolist (`(,file) graph)
        (when-let* ((circle (floors--circle file graph))
                    ((equal file (car (sort (copy-sequence circle) #'string<)))))
          (report "There is a circle: %s" (string-join circle " -> ")))))
    (nreverse problems)))

(provide 'floors)
;;; floors.el ends here
