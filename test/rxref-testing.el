;;; rxref-testing.el --- What the tests share  -*- lexical-binding: t; -*-

;;; Commentary:

;; Scratch projects, Git, and plain forms of results.

;;; Code:

(require 'cl-lib)
(require 'ert)
(require 'rxref)

(defconst rxref-testing-checkout
  (expand-file-name ".." (file-name-directory (macroexp-file-name)))
  "The top of the checkout.")

(defvar rxref-testing-host nil
  "The TRAMP prefix through which scratch directories are reached, or nil.")

(defmacro rxref-testing-directly (&rest body)
  "Run BODY in `default-directory' as its own host reaches it."
  (declare (indent 0) (debug t))
  `(let ((default-directory (rxref--local-name default-directory)))
     ,@body))

(defun rxref-testing-write (name contents &optional coding)
  "Write the string CONTENTS to the file NAME in CODING, by default UTF-8."
  (let ((coding-system-for-write (or coding 'utf-8-unix))
        (name (expand-file-name (rxref--local-name name) (rxref--local-name default-directory)))
        (file-name-handler-alist nil))
    (make-directory (file-name-directory name) t)
    (write-region contents nil name nil 'silent)))

(defun rxref-testing-bytes (name)
  "Return the bytes of the file NAME."
  (with-temp-buffer
    (set-buffer-multibyte nil)
    (insert-file-contents-literally name)
    (buffer-string)))

(defun rxref-testing-run (program &rest arguments)
  "Run PROGRAM with ARGUMENTS, expect success, and return its standard output."
  (with-temp-buffer
    (let ((coding-system-for-read 'utf-8-unix)
          (default-directory (rxref--local-name default-directory)))
      (unless (eql 0 (apply #'call-process program nil '(t nil) nil
                            (mapcar #'rxref--local-name arguments)))
        (error "Failed: %s %S: %s" program arguments (buffer-string))))
    (buffer-string)))

(defun rxref-testing-git (&rest arguments)
  "Run Git with ARGUMENTS, and return its output."
  (apply #'rxref-testing-run "git" "-c" "user.name=test" "-c" "user.email=test@localhost"
         "-c" "protocol.file.allow=always" arguments))

(defun rxref-testing-commit ()
  "Commit every file that Git does not ignore."
  (rxref-testing-git "add" "-A")
  (rxref-testing-git "commit" "-qm" "test" "--allow-empty"))

(defun rxref-testing-call-in-directory (files body)
  "Call BODY in a new directory that has FILES, with a home of its own.
Each of FILES is a list of arguments for `rxref-testing-write'."
  (let* ((scratch (file-truename (make-temp-file "rxref-test" t)))
         (process-environment `(,(concat "HOME=" scratch "/home") "XDG_CONFIG_HOME"
                                "GIT_CONFIG_GLOBAL" "GIT_CONFIG_NOSYSTEM=1"
                                ,@process-environment))
         (project-list-file (concat scratch "/projects"))
         (rxref-cache-directory (concat scratch "/cache/"))
         (buffers (buffer-list))
         (create-lockfiles nil)
         (make-backup-files nil)
         (mode-require-final-newline nil)
         (inhibit-message t))
    (unwind-protect
        (with-temp-buffer
          (make-directory (concat scratch "/p/"))
          (setq default-directory (concat rxref-testing-host scratch "/p/"))
          (make-directory (concat scratch "/home"))
          (dolist (file files)
            (apply #'rxref-testing-write file))
          (save-window-excursion (funcall body)))
      (dolist (buffer (cl-set-difference (buffer-list) buffers))
        ;; TRAMP's connections are kept for the next test.
        (when (and (buffer-live-p buffer) (not (string-match-p "\\`\\(?: \\|\\*tramp/\\)" (buffer-name buffer))))
          (with-current-buffer buffer
            (set-buffer-modified-p nil)
            (let ((kill-buffer-query-functions nil))
              (kill-buffer)))))
      (rproject--forget-all)
      ;; The background may be finishing a cache file.
      (or (ignore-errors (delete-directory scratch t) t)
          (progn (sleep-for 0.2) (delete-directory scratch t))))))

(defmacro rxref-testing-in-directory (files &rest body)
  "Run BODY in a new directory, outside version control, that has FILES."
  (declare (indent 1) (debug t))
  `(rxref-testing-call-in-directory ,files (lambda () ,@body)))

(defmacro rxref-testing-in-project (files &rest body)
  "Run BODY in a new Git repository that has FILES, untracked."
  (declare (indent 1) (debug t))
  `(rxref-testing-in-directory ,files
     (rxref-testing-git "init" "-q" "-b" "main")
     ,@body))

(defmacro rxref-testing-watched-and-polled (&rest body)
  "Run BODY with watches, and again without."
  (declare (indent 0) (debug t))
  `(dolist (rxref-max-watches '(nil 0))
     (ert-info ((format "Watch limit: %s" rxref-max-watches))
       ,@body)))

(defun rxref-testing-relative (file &optional dir)
  "Return FILE relative to DIR, with which it must share a host."
  (setq dir (expand-file-name (or dir default-directory)))
  (if (and (rxref--known-host dir) (equal (rxref--known-host file) (rxref--known-host dir)))
      (file-relative-name (rxref--local-name file) (rxref--local-name dir))
    (file-relative-name file dir)))

(defun rxref-testing-places (items &optional dir)
  "Return (FILE LINE COLUMN) for each of the xref ITEMS, with FILE relative to DIR."
  (mapcar (lambda (item)
            (let ((location (xref-item-location item)))
              (list (rxref-testing-relative (xref-file-location-file location) dir)
                    (xref-file-location-line location)
                    (xref-file-location-column location))))
          items))

(defun rxref-testing-references (name)
  "Return the places of NAME, which must be the same before and after indexing."
  (let ((places (rxref-testing-places (xref-backend-references 'rxref name))))
    (rxref-wait-for-index)
    (should (equal places (rxref-testing-places (xref-backend-references 'rxref name))))
    places))

(defun rxref-testing-files (&optional dirs)
  "Return the sorted relative names of the current project's files in DIRS."
  (sort (mapcar #'rxref-testing-relative (project-files (project-current) dirs)) #'string<))

(defun rxref-testing-replace-all (to)
  "Replace every match in the xref buffer with TO, as `r' and `Y' do, and save."
  (with-current-buffer "*xref*"
    (goto-char (point-min))
    (cl-letf (((symbol-function 'read-event) (lambda (&rest _) ?!))
              ((symbol-function 'read-key) (lambda (&rest _) ?!)))
      (xref-query-replace-in-results ".*" to)))
  (let ((select-safe-coding-system-function nil)
        (vc-handled-backends nil))
    (save-some-buffers t)))

(defmacro rxref-testing-messages (&rest body)
  "Run BODY, and return what it said in the echo area as one string."
  (declare (indent 0) (debug t))
  `(let ((start (with-current-buffer (messages-buffer) (point-max-marker))))
     (message "%s" (gensym "mark"))
     ,@body
     (with-current-buffer (messages-buffer)
       (buffer-substring-no-properties start (point-max)))))

(defun rxref-testing-emacs-command (path form)
  "Return the command for an Emacs to evaluate FORM, with the `load-path' PATH."
  `(,(expand-file-name invocation-name invocation-directory)
    "--dump-file" ,(cdr (assq 'dump-file-name (pdumper-stats))) "-Q" "--batch"
    ,@(cl-mapcan (lambda (dir) (list "-L" dir)) path)
    ;; In a Lisp buffer, all of `load-path' would belong to the project.
    "-f" "fundamental-mode" "--eval" ,(prin1-to-string form)))

(defun rxref-testing-in-new-emacs (path form)
  "Return all that FORM prints in a new Emacs with PATH on its `load-path'."
  (with-temp-buffer
    (let* ((command (rxref-testing-emacs-command path form))
           (status (apply #'call-process (car command) nil t nil (cdr command))))
      (unless (eql status 0)
        (error "Emacs exited with %s: %s" status (buffer-string))))
    (buffer-string)))

(defun rxref-testing-load-path ()
  "Return the directories that rxref and its module are loaded from."
  (list rxref--directory (expand-file-name "lisp" rxref-testing-checkout)))

(defun rxref-testing-pick (sequence)
  "Return a random element of SEQUENCE."
  (elt sequence (random (length sequence))))

(provide 'rxref-testing)
;;; rxref-testing.el ends here
