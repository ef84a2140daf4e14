;;; survival-test.el --- Bad input, bad disks and long sessions  -*- lexical-binding: t; -*-

;;; Commentary:

;; Whatever happens here, the next query must give the right answer.

;;; Code:

(require 'dired)
(require 'rxref-testing)

(declare-function rxref--rpc-owns-pipes-p "ext:rxref-native")
(declare-function rxref--find-matches "ext:rxref-native")
(declare-function rxref--find-references "ext:rxref-native")
(declare-function rxref--make-link "ext:rxref-native")
(declare-function rxref--panic "ext:rxref-native")
(declare-function rxref--projects "ext:rxref-native")

(defun survival-test-bad-values ()
  "Return values that no entry of the module expects."
  (list nil t 'symbol 0 -1 most-positive-fixnum (expt 2 70) 0.0e+NaN "" "a\0b" "\377"
        (string-to-multibyte "\377") (string #x3fff00 #xd800) (make-string 300000 ?é) '(1 . 2)
        '("a" nil 3) (let ((loop (list 1))) (nconc loop loop)) [] [nil] (current-buffer)
        (rxref--modes) (rxref--make-link) (car (rxref--roots))))

(defun survival-test-spoil (plist value)
  "Return a copy of PLIST for each of its keys, with VALUE for that key."
  (cl-loop for key in plist by #'cddr collect (plist-put (copy-sequence plist) key value)))

(ert-deftest survival-every-entry-takes-any-argument ()
  (rxref-testing-in-project '(("a.c" "foo"))
    (random "survival")
    (let* ((scope (rxref--scope (rxref--roots)))
           (values (append (list scope scope "foo") (survival-test-bad-values)))
           (entries nil))
      (mapatoms (lambda (symbol)
                  (when (and (module-function-p (symbol-function symbol))
                             (string-prefix-p "rxref--" (symbol-name symbol)))
                    (push symbol entries))))
      (should (memq 'rxref--find-references entries))
      (dolist (entry (sort entries #'string<))
        (dotimes (_ 150)
          (ignore-errors
            (apply entry (cl-loop repeat (car (func-arity entry)) collect (rxref-testing-pick values))))))
      (dolist (value values)
        (dolist (scope (append (survival-test-spoil scope value)
                               (mapcar (lambda (root) (plist-put (copy-sequence scope) :roots (list root)))
                                       (survival-test-spoil (car (plist-get scope :roots)) value))))
          (ignore-errors (rxref--find-references scope "foo" nil)))
        (ignore-errors (rxref--find-references scope value nil))
        (ignore-errors (rxref--find-matches scope value t))))
    (should (member '("a.c" 1 0) (rxref-testing-references "foo")))))

(ert-deftest survival-a-panic-is-a-lisp-error ()
  (rxref-testing-in-project '(("a.c" "foo"))
    (rxref--require-module)
    (dolist (in-worker '(nil t))
      (should-error (rxref--panic in-worker) :type (if in-worker 'user-error 'rust-panic))
      (should (equal (rxref-testing-references "foo") '(("a.c" 1 0)))))))

(ert-deftest survival-quits-at-random-moments-leave-no-wrong-answer ()
  (rxref-testing-in-project (cl-loop for n below 600
                                     collect (list (format "d%d/%d.c" (% n 50) n) "é foo"
                                                   (if (= (% n 20) 0) 'latin-1 'utf-8)))
    (random "quits")
    (let* ((callbacks '(ignore rxref--progress rxref--decode-file rxref--decode-name
                        rxref--match-lines rxref--note-skipped rxref--name-coding))
           (fuse nil)
           (quits 0)
           (burn (lambda (&rest _) (when (and fuse (< (cl-decf fuse) 0)) (setq fuse nil quit-flag t)))))
      (unwind-protect
          (dotimes (round 30)
            (dolist (callback callbacks) (advice-add callback :before burn))
            (when (= (random 3) 0) (rproject--forget-all))
            ;; Emacs is then asked to decode again.
            (setq rxref--kept-modes nil)
            (rxref-testing-write (format "new%d/a.c" round) "foo")
            (condition-case nil
                (progn (setq fuse (random (rxref-testing-pick '(3 40))))
                       (project-files (project-current))
                       (rxref-matches "\\bfoo")
                       (setq fuse nil))
              (quit (cl-incf quits)))
            (should (= (length (project-files (project-current))) (+ 601 round)))
            (should (= (length (xref-backend-references 'rxref "foo")) (+ 601 round))))
        (dolist (callback callbacks) (advice-remove callback burn)))
      (should (> quits 20)))))

(ert-deftest survival-files-truncated-during-searches ()
  (rxref-testing-in-project `(("../text" ,(apply #'concat (make-list 30000 "some text é\n")))
                              ("steady.c" "foo"))
    (let ((writer (start-process "writer" nil "sh" "-c"
                                 "while :; do cat ../text >a.c; : >a.c; cat ../text >a.c; rm a.c; done")))
      (unwind-protect
          (dotimes (_ 100)
            (should (equal (rxref-testing-places (rxref-matches "f.o")) '(("steady.c" 1 0)))))
        (delete-process writer)))))

(ert-deftest survival-the-root-is-deleted-and-made-again ()
  (rxref-testing-watched-and-polled
    (rxref-testing-in-project '(("d/a.c" "foo"))
      (let ((project (project-current)) (root default-directory))
        (dotimes (n 5)
          (should (= (length (rxref-testing-references "foo")) 1))
          (delete-directory root t)
          (when (cl-oddp n)
            (should-not (project-files project)))
          (rxref-testing-write (format "d/%d.c" n) "foo")
          (rxref-testing-git "init" "-q")
          (should (equal (rxref-testing-references "foo") `((,(format "d/%d.c" n) 1 0)))))))))

(defun survival-test-limited (limits form)
  "Return what FORM prints in a new Emacs with rxref, run by the command LIMITS."
  (apply #'rxref-testing-run
         (append limits
                 ;; Root may read and write whatever the permissions say.
                 (and (= (user-uid) 0) '("setpriv" "--bounding-set=-dac_override,-dac_read_search"))
                 (rxref-testing-emacs-command
                  (rxref-testing-load-path)
                  `(progn (setq rxref-cache-directory ,rxref-cache-directory)
                          (require 'rxref)
                          (prin1 ,form))))))

(ert-deftest survival-what-may-not-be-read-is-counted-until-it-may ()
  (rxref-testing-in-project '(("a.c" "foo") ("b.c" "foo") ("d/c.c" "foo"))
    (should (equal (survival-test-limited
                    nil '(mapcar (lambda (mode)
                                   (set-file-modes "b.c" mode)
                                   (set-file-modes "d" mode)
                                   (rxref-wait-for-index)
                                   (list (length (xref-backend-references 'rxref "foo"))
                                         (length rxref--skipped)))
                                 '(0 #o700 0 #o700)))
                   "((1 2) (3 0) (1 2) (3 0))"))))

(ert-deftest survival-a-full-or-read-only-cache-shows-in-the-status ()
  (rxref--require-module)
  ;; This way to fill a disk raises a signal, and the portable build blocks none.
  (dolist (limits (if (rxref--rpc-owns-pipes-p) '(("prlimit" "--fsize=10") nil) '(nil)))
    (rxref-testing-in-project '(("a.c" "foo"))
      (make-directory rxref-cache-directory)
      (set-file-modes rxref-cache-directory (if limits #o700 #o500))
      (should (string-match-p "\\`(1 .*\\(?:\n.*\\)*Cache +not written"
                              (survival-test-limited
                               limits '(progn (sleep-for 0.05)
                                              (rxref-wait-for-index)
                                              (list (length (xref-backend-references 'rxref "foo"))
                                                    (progn (rxref-status) (buffer-string)))))))
      (should-not (directory-files rxref-cache-directory nil "\\`[^.]")))))

(ert-deftest survival-memory-threads-and-descriptors-stay-flat ()
  (rxref-testing-in-project
      (cons '("a.c" "foo") (cl-loop for n below 200
                                    collect (list (format "../p%d/Makefile" n) "foo")))
    (pcase-let
        ((`(,before ,after)
          (read (survival-test-limited
                 nil '(let ((rxref-memory-budget 200000)
                            (scope (rxref--scope (rxref--roots))))
                        (mapcar
                         (lambda (queries)
                           (dotimes (_ queries)
                             (rxref--find-references scope "foo" nil))
                           (dotimes (n (/ queries 50))
                             (rxref-references "foo" :dirs (list (format "../p%d" n))))
                           (sleep-for 0.3)
                           (garbage-collect)
                           (list (alist-get 'rss (process-attributes (emacs-pid)))
                                 (length (directory-files "/proc/self/task"))
                                 (length (directory-files "/proc/self/fd"))
                                 (length (rxref--projects))))
                         '(1000 10000)))))))
      (should (< (car after) (+ (car before) 8000)))
      ;; Up to 16 idle threads are kept.
      (should (<= (cadr after) (+ (cadr before) 16)))
      (should (equal (cddr after) (cddr before))))))

(ert-deftest survival-emacs-exits-without-waiting-for-an-index ()
  (rxref-testing-in-project '(("0.c" ""))
    (with-temp-file "0.c"
      (dotimes (n 200000) (insert (format "name%d " n))))
    (dotimes (n 2000)
      (add-name-to-file "0.c" (format "link%d.c" n)))
    (should (equal (survival-test-limited
                    nil '(progn (rxref-wait-for-index nil 0.1)
                                (> (plist-get (car (rxref--projects)) :unindexed) 0)))
                   "t"))
    ;; A finished index would have been saved.
    (should-not (file-expand-wildcards "../cache/*.index"))))

(ert-deftest survival-subprocesses-inherit-no-descriptor ()
  (rxref-testing-in-project '(("a.c" "foo"))
    (let ((before (rxref-testing-run "ls" "/proc/self/fd")))
      (rxref-wait-for-index)
      (should (equal (rxref-testing-run "ls" "/proc/self/fd") before)))))

(ert-deftest survival-a-repository-runs-nothing-and-its-names-stay-text ()
  (let ((name "%s`touch ran`$(touch ran)\\[x].c"))
    (rxref-testing-in-project
        `((,name "/* -*- eval: (write-region \"\" nil \"ran\") -*- */ int foo() {}")
          (,(concat "big" name) ,(concat "foo " (make-string 200 ?x)))
          (".dir-locals.el" "((nil (eval . (write-region \"\" nil \"ran\")) (mode . ran)))"))
      (rxref-testing-commit)
      (dolist (key '("core.fsmonitor" "core.pager" "core.sshCommand" "core.hooksPath"))
        (rxref-testing-git "config" key "touch ran"))
      (let ((rxref-max-file-size 100))
        (should (string-search (concat "big" name)
                               (rxref-testing-messages (xref-backend-references 'rxref "foo"))))
        (should (xref-backend-definitions 'rxref "foo"))
        (rproject-find-grep-dired "\\bfoo")
        (should (equal (dired-get-marked-files t) (list name)))
        (rxref-status)
        (should (string-search name (buffer-string))))
      (should-not (directory-files-recursively ".." "\\`ran\\'")))))

(ert-deftest survival-the-status-shows-a-project-and-can-rebuild-or-forget-it ()
  (rxref-testing-in-project '(("a.c" "foo") ("d/b.c" ""))
    (let ((rxref-max-watches 0))
      (rxref-wait-for-index)
      (rxref-status)
      (dolist (text (list rxref--version "Files    2" "complete" "polling 2"))
        (should (string-search text (buffer-string))))
      (dolist (label '("Rebuild" "Forget"))
        (should (rxref--projects))
        (goto-char (point-min))
        (search-forward label)
        (push-button (1- (point)))
        (revert-buffer))
      (should-not (rxref--projects)))))

(provide 'survival-test)
;;; survival-test.el ends here
