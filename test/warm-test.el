;;; warm-test.el --- Preparing a project while Emacs is idle  -*- lexical-binding: t; -*-

;;; Commentary:

;; Batch Emacs is never idle, so these tests fire the timers.

;;; Code:

(require 'rxref-testing)

(declare-function rxref--projects "ext:rxref-native")

(defun warm-test-idle ()
  "Run the warm-up's timers until there is none, and return the open directories."
  (while rxref--warm-timer
    (timer-event-handler rxref--warm-timer)
    (sleep-for 0.002))
  (rxref--require-module)
  (mapcar (lambda (project) (plist-get project :directory)) (rxref--projects)))

(ert-deftest warm-up-indexes-the-project-of-a-visited-or-saved-file ()
  (rxref-testing-in-project '(("a.c" "foo") ("d/b.c" "foo"))
    (let ((root default-directory))
      (find-file "d/b.c")
      (dotimes (n 2)
        (should (equal (warm-test-idle) (list root)))
        (should (= (plist-get (car (rxref--projects)) :files) (+ 2 n)))
        (with-timeout (60 (ert-fail "The index was not built"))
          (while (> (plist-get (car (rxref--projects)) :unindexed) 0)
            (sleep-for 0.01)))
        (write-file "c.c")))))

(ert-deftest warm-up-loads-only-the-common-modes ()
  (rxref-testing-in-project `(("a.c" "") ("b.tcl" "")
                              ,@(cl-loop for n below 200 collect (list (format "%d.asm" n) "")))
    (setq rxref--kept-modes nil)
    (find-file "a.c")
    (warm-test-idle)
    (should (equal (sort (hash-table-keys rxref--syntaxes) #'string<) '("asm-mode" "c-mode")))))

(ert-deftest warm-up-can-be-turned-off ()
  (rxref-testing-in-project '(("a.c" "") ("b.c" ""))
    (let ((rxref-warm-up nil))
      (find-file "a.c")
      (should-not (warm-test-idle)))
    (find-file "b.c")
    (timer-event-handler rxref--warm-timer)
    (unwind-protect
        (progn (rxref-mode -1)
               (should-not (or rxref--warm-timer rxref--warm-task))
               (should-not (memq 'rxref--warm-soon find-file-hook)))
      (rxref-mode))))

(ert-deftest warm-up-leaves-a-home-directory-alone ()
  (dolist (top '("../home/" "../"))
    (rxref-testing-in-directory '(("../home/notes/a.c" ""))
      (rxref-testing-git "init" "-q" top)
      (find-file "../home/notes/a.c")
      (should (project-current))
      (should-not (warm-test-idle)))))

(ert-deftest warm-up-asks-nothing ()
  (rxref-testing-in-directory '(("a.c" "") ("b.c" ""))
    (find-file "a.c")
    (should-not (warm-test-idle))
    (find-file "b.c")
    (let* ((outcome nil)
           (project-find-functions
            (list (lambda (_)
                    (setq outcome (condition-case error (read-string "Project: ") (error error)))
                    nil))))
      (should-not (warm-test-idle))
      (should (equal outcome '(inhibited-interaction))))))

(ert-deftest warm-up-never-starts-on-a-remote-file ()
  (warm-test-idle)
  (with-temp-buffer
    (let ((buffer-file-name "/mock:a.c")
          (file-name-handler-alist
           `(("\\`/mock:" . ,(lambda (operation &rest _)
                               (should (eq operation 'file-remote-p))
                               "/mock:")))))
      (rxref--warm-soon)
      (should-not rxref--warm-timer))))

(provide 'warm-test)
;;; warm-test.el ends here
