;;; cache-test.el --- The index on disk  -*- lexical-binding: t; -*-

;;; Commentary:

;; Forgetting every project stands for a restart.

;;; Code:

(require 'rxref-testing)

(declare-function rxref--projects "ext:rxref-native")

(defun cache-test-save ()
  "Index the project here, once it is old enough to be cached, and forget it."
  (sleep-for 0.05)
  (rxref-wait-for-index)
  (rproject--forget-all))

(defun cache-test-files ()
  "Return the files in the cache directory."
  (directory-files rxref-cache-directory t directory-files-no-dot-files-regexp))

(defun cache-test-unindexed ()
  "Return how many files the cache does not cover."
  ;; With no memory to spend, the background adds nothing to what the cache gave.
  (let ((rxref-memory-budget 0))
    (xref-backend-references 'rxref "foo")
    (prog1 (plist-get (car (rxref--projects)) :unindexed)
      (rproject--forget-all))))

(ert-deftest cache-spares-reading-all-but-what-changed ()
  (rxref-testing-in-project '(("a.c" "foo") ("b.c" "bar") ("c.c" "bar"))
    (cache-test-save)
    (should (= (cache-test-unindexed) 0))
    (let ((time (file-attribute-modification-time (file-attributes "b.c"))))
      (rxref-testing-write "b.c" "foo")
      (set-file-times "b.c" time))
    (sleep-for 0.05)
    (should (= (cache-test-unindexed) 1))
    (should (equal (rxref-testing-references "foo") '(("a.c" 1 0) ("b.c" 1 0))))))

(ert-deftest cache-is-private-and-outside-the-project ()
  (rxref-testing-in-project '(("a.c" "foo"))
    (cache-test-save)
    (should (= (file-modes rxref-cache-directory) #o700))
    (should (equal (mapcar #'file-modes (cache-test-files)) '(#o600)))
    (should (equal (rxref-testing-git "status" "--porcelain" "--ignored") "?? a.c\n"))))

(ert-deftest cache-that-is-damaged-is-rebuilt ()
  (rxref-testing-in-project '(("a.c" "foo"))
    (cache-test-save)
    (let* ((file (car (cache-test-files)))
           (bytes (rxref-testing-bytes file)))
      (dolist (damaged (list "" (substring bytes 0 -9)
                             (concat (substring bytes 0 -44) (make-string 32 0)
                                     (substring bytes -12))))
        (rxref-testing-write file damaged 'binary)
        (should (equal (rxref-testing-references "foo") '(("a.c" 1 0))))
        (rproject--forget-all)
        (should (equal (rxref-testing-bytes file) bytes))))))

(ert-deftest cache-of-the-released-version-is-rebuilt ()
  (rxref-testing-in-project '(("a.c" "foo"))
    (cache-test-save)
    (let* ((file (car (cache-test-files)))
           (bytes (rxref-testing-bytes file))
           (version (+ (length "rxref-index\0") 4 (string-bytes default-directory))))
      ;; Its name and its first fields were the same.  One has another version before an
      ;; entry that calls a.c binary, and one has that version before today's records.
      (dolist (rest (list (concat "\3\0\0\0a.c" (make-string 8 7) "\1" (make-string 16 0))
                          (substring bytes (+ version 8))))
        (rxref-testing-write file (concat (substring bytes 0 version) "\1\0\0\0\0\0\0\0" rest)
                             'binary)
        (should (= (cache-test-unindexed) 1))
        (should (equal (rxref-testing-references "foo") '(("a.c" 1 0))))
        (rproject--forget-all)
        (should (equal (rxref-testing-bytes file) bytes))))))

(ert-deftest cache-that-cannot-be-written-costs-nothing-else ()
  (rxref-testing-in-project '(("a.c" "foo") ("../file" ""))
    (sleep-for 0.05)
    (dolist (rxref-cache-directory (list (expand-file-name "../file/cache") "/proc/self/"))
      (should (equal (rxref-testing-references "foo") '(("a.c" 1 0))))
      (should (plist-get (car (rxref--projects)) :cache-error))
      (rproject--forget-all))))

(defun cache-test-session (form)
  "Return the output of FORM in a new Emacs with this cache directory."
  (rxref-testing-in-new-emacs
   (rxref-testing-load-path)
   `(progn (setq rxref-cache-directory ,rxref-cache-directory) (require 'rxref) ,form)))

(ert-deftest cache-of-a-vanished-project-is-pruned ()
  (rxref-testing-in-project '(("a.c" "foo") ("../q/Makefile" "") ("../cache/theirs" "keep")
                              ("../cache/rxref-killed.part" ""))
    (set-file-times "../cache/rxref-killed.part" 0)
    (let ((default-directory (expand-file-name "../q/")))
      (cache-test-save))
    (delete-directory "../q" t)
    (cache-test-session '(rxref-wait-for-index))
    (should (equal (mapcar #'file-name-extension (cache-test-files)) '("index" nil)))
    (should (= (cache-test-unindexed) 0))))

(ert-deftest cache-survives-writers-that-race-and-are-killed ()
  (rxref-testing-in-project (cl-loop for n below 20 collect (list (format "%d.c" n) "bar"))
    (random "cache")
    (let* ((form `(progn (setq rxref-cache-directory ,rxref-cache-directory create-lockfiles nil)
                         (require 'rxref)
                         (dotimes (n 100000)
                           (write-region "foo" nil (format "%d.c" (% n 5)) nil 'silent)
                           (rxref-wait-for-index)
                           (when (= n 20) (message "ready")))))
           (writers (cl-loop repeat 2
                             collect (apply #'start-process "writer" (generate-new-buffer "writer")
                                            (rxref-testing-emacs-command
                                             (rxref-testing-load-path) form)))))
      (dolist (writer writers)
        (while (and (process-live-p writer) (= (buffer-size (process-buffer writer)) 0))
          (accept-process-output writer 0.05))
        (sleep-for (* 0.01 (random 20))))
      (dolist (writer writers)
        (should (process-live-p writer))
        (delete-process writer)))
    (dotimes (n 5)
      (rxref-testing-write (format "%d.c" n) "foo"))
    (should (= (cache-test-unindexed) 5))
    (should (= (length (rxref-testing-references "foo")) 5))))

(provide 'cache-test)
;;; cache-test.el ends here
