;;; companion-test.el --- The program that runs the grammars  -*- lexical-binding: t; -*-

;;; Commentary:

;; Whatever happens to the program, Emacs goes on and the query is answered.

;;; Code:

(require 'definitions-testing)
(require 'rxref-status)

(declare-function rxref--companion-status "ext:rxref-native")

(defvar rxref--waiting-hook)

(defconst companion-test-files '(("a.py" "class Box:\n    def wanted(self): pass\n"))
  "A project whose definition keywords find too.")

(defun companion-test-processes ()
  "Return the numbers of the companion processes that run."
  (plist-get (rxref--companion-status) :processes))

(defun companion-test-await-end (pid)
  "Wait until no process, not even a zombie of this Emacs, has the number PID."
  (with-timeout (20 (ert-fail (process-attributes pid)))
    (while (let-alist (process-attributes pid)
             ;; In a container, nothing may reap the child of another Emacs.
             (and .state (or (not (equal .state "Z")) (eql .ppid (emacs-pid)))))
      (sleep-for 0.02))))

(defun companion-test-status ()
  "Return the text of `rxref-status'."
  (save-window-excursion (rxref-status) (buffer-string)))

(defmacro companion-test-with-program (script &rest body)
  "Run BODY with the shell SCRIPT, or none if nil, for the companion program."
  (declare (indent 1) (debug t))
  `(rxref-testing-in-project companion-test-files
     (rxref--require-module)
     (unwind-protect
         (let ((rxref--companion (expand-file-name "../companion")))
           (when ,script
             (rxref-testing-write rxref--companion (concat "#!/bin/sh\n" ,script))
             (set-file-modes rxref--companion #o700))
           (rxref--end-companion)
           ,@body)
       (rxref--end-companion))))

(ert-deftest companion-has-the-grammars-and-the-module-none ()
  (rxref--require-module)
  (should (string-search "tree_sitter_python" (rxref-testing-bytes rxref--companion)))
  (let ((module (rxref-testing-bytes (car (rxref--find-module)))))
    (should-not (string-search "tree_sitter_python" module))
    (should-not (string-search "ts_parser_parse" module))))

(ert-deftest companion-files-that-end-it-are-read-by-keywords-and-named ()
  (let ((word (make-string 19 ?A)))
    (rxref-testing-in-project
        `(("a.rb" ,(concat "def wanted\nend\nx = " (apply #'concat (make-list 200 "\"#{"))
                           "<<" word "\n" word "\n" (apply #'concat (make-list 200 "}\""))))
          ("b.sh" ,(apply #'concat "function wanted {\n:\n}\n" (make-list 30000 "a |\n")))
          ("c.py" "wanted = 1"))
      (should (equal (definitions-testing-find "wanted") '(("a.rb" 1 4) ("b.sh" 1 9) ("c.py" 1 0))))
      (should (string-match-p "/a\\.rb: read by keywords" (companion-test-status)))
      (should (string-match-p "/b\\.sh: read by keywords" (companion-test-status)))
      ;; Only that version is given up.
      (rxref-testing-write "a.rb" "class A; attr_reader :wanted; end")
      (should (equal (car (definitions-testing-find "wanted")) '("a.rb" 1 22))))))

(ert-deftest companion-stays-between-queries-and-is-replaced-once-killed ()
  (rxref-testing-in-project '(("a.py" "one = 1") ("b.py" "two = 2") ("c.py" "three = 3"))
    (rxref--require-module)
    (rxref--end-companion)
    (should-not (companion-test-processes))
    (should (definitions-testing-find "one"))
    (let ((first (companion-test-processes)))
      (should (definitions-testing-find "two"))
      (should (cl-intersection first (companion-test-processes))))
    (dolist (pid (companion-test-processes))
      (signal-process pid 'kill)
      (companion-test-await-end pid))
    (should (equal (definitions-testing-find "three") '(("c.py" 1 0))))))

(ert-deftest companion-that-is-ended-at-work-is-not-blamed-on-the-file ()
  (dolist (signal '(kill term abrt))
    (rxref-testing-in-project
        `(("k.ts" ,(format "class K {\n  launch(a: number) { return '%s'; }\n}" signal))
          ("m.ts" "function first() {}"))
      (rxref--require-module)
      (rxref--end-companion)
      (should (definitions-testing-find "first"))
      (let* ((processes (companion-test-processes))
             (send (lambda (signal) (dolist (pid processes) (signal-process pid signal))))
             (rxref--waiting-hook
              (list (lambda () (sleep-for 0.1) (funcall send signal) (funcall send 'cont) (setq processes nil)))))
        (funcall send 'stop)
        (dotimes (_ 2)
          (should (equal (definitions-testing-find "launch") '(("k.ts" 2 2)))))
        (should-not processes))
      (should-not (plist-get (rxref--companion-status) :failures)))))

(ert-deftest companion-ends-with-the-mode-and-leaves-no-zombie ()
  (rxref-testing-in-project '(("a.py" "with_mode = 1"))
    (should (definitions-testing-find "with_mode"))
    (let ((processes (companion-test-processes)))
      (should processes)
      (unwind-protect (progn (rxref-mode -1) (mapc #'companion-test-await-end processes))
        (rxref-mode 1)))))

(ert-deftest companion-ends-with-an-emacs-that-is-killed ()
  (rxref-testing-in-project companion-test-files
    (let ((command (rxref-testing-emacs-command
                    (rxref-testing-load-path)
                    '(progn (require 'rxref)
                            (xref-backend-definitions 'rxref "wanted")
                            (write-region (format "%S" (plist-get (rxref--companion-status) :processes))
                                          nil "../processes")
                            (signal-process (emacs-pid) 'kill)))))
      (should (stringp (apply #'call-process (car command) nil nil nil (cdr command))))
      (should (mapc #'companion-test-await-end (read (rxref-testing-bytes "../processes")))))))

(ert-deftest companion-missing-or-of-another-version-costs-one-message ()
  (pcase-dolist (`(,script ,cause) '((nil "is missing")
                                     ("printf '\\3\\0\\0\\0old'; exec cat" "is of another version")
                                     ("echo Welcome; exit 1" "is of another version")))
    (companion-test-with-program script
      (let ((said (rxref-testing-messages
                    (dotimes (index 2)
                      (message "Query %d" index)
                      (should (equal (definitions-testing-find "wanted") '(("a.py" 2 8))))))))
        (should (= (length (split-string said cause)) 2)))
      (should (string-search cause (companion-test-status)))
      (should (equal (rxref-testing-references "wanted") '(("a.py" 2 8))))
      (should (equal (rxref-testing-files) '("a.py"))))))

(ert-deftest companion-that-is-mute-can-be-quit ()
  (companion-test-with-program "echo $$ >\"$0.part\"; mv \"$0.part\" \"$0.pid\"; exec sleep 100"
    (let* ((file (concat rxref--companion ".pid"))
           (rxref--waiting-hook (list (lambda () (setq quit-flag (file-exists-p file))))))
      (should (eq (condition-case nil (definitions-testing-find "wanted") (quit 'quit)) 'quit))
      (companion-test-await-end (read (rxref-testing-bytes file))))))

(ert-deftest companion-prints-the-facts-of-a-file ()
  (rxref--require-module)
  (rxref-testing-in-directory '(("a.py" "class A:\n  def run(self): self.go()\n" utf-8-with-signature-dos)
                                ("a.odd" ""))
    (let ((facts (rxref-testing-run rxref--companion "--facts" "a.py")))
      (should (string-search "2:7 Function \"run\"" facts))
      (should (string-search "use 2:23 self.go" facts)))
    (should-error (rxref-testing-run rxref--companion "--facts" "a.odd"))))

(provide 'companion-test)
;;; companion-test.el ends here
