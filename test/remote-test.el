;;; remote-test.el --- Tests of the link to a host  -*- lexical-binding: t; -*-

;;; Commentary:

;; What only a remote project has: round trips, noise, lost links, and two
;; machines' names.  `make test-remote' checks that the answers are the same.

;;; Code:

(require 'remote-path)
(require 'rxref-remote)
(require 'rxref-live)

(defconst remote-test-files
  '(("a.c" "int foo(void) { return 1; }\n") ("d/b.c" "int b = foo();\n") ("e/c.c" "int c = foo();\n"))
  "A small project.")

(defconst remote-test-foos '(("a.c" 1 4) ("d/b.c" 1 8) ("e/c.c" 1 8))
  "The places of foo in `remote-test-files'.")

(defvar remote-test-hosts nil
  "An alist from the keys of `remote-path-host' to a host that has them.")

(defmacro remote-test-on (keys files &rest body)
  "Run BODY in a project that has FILES, on a host with the quoted KEYS."
  (declare (indent 2) (debug t))
  `(let ((rxref-testing-host (remote-test-host ',keys))
         (tramp-allow-unsafe-temporary-files t))
     (rxref-testing-in-project ,files
       ;; As after a visit, TRAMP is connected.  Emacs 30 finds no project otherwise.
       (process-file "true")
       ,@body)))

(defun remote-test-host (keys)
  "Return a host that has KEYS."
  (cdr (or (assoc keys remote-test-hosts)
           (car (push (cons keys (apply #'remote-path-host keys)) remote-test-hosts)))))

(defun remote-test-host-with-script (script)
  "Return a new host whose program is the shell's SCRIPT for --serve.
There, $real is the real program."
  (rxref--require-module)
  (let* ((bin (make-temp-file (expand-file-name "bin" (remote-testing--server)) t))
         (program (expand-file-name "rxref-companion" bin)))
    (rxref-testing-write program (concat "#!/bin/sh\nreal=" (shell-quote-argument rxref--companion)
                                         "\n[ $1 = --serve ] || exec \"$real\" \"$@\"\n" script))
    (set-file-modes program #o755)
    (remote-testing-host :path (list bin) :banner t)))

(defun remote-test-foos ()
  "Return the places of foo."
  (rxref-testing-places (xref-backend-references 'rxref "foo")))

(defun remote-test-cost (function)
  "Call FUNCTION, and return a list of what that cost.
It has the messages sent, TRAMP's commands, and the bytes received."
  (let* ((cost (list 0 0 0))
         (advice `((rxref--link-send . ,(lambda (&rest _) (cl-incf (nth 0 cost))))
                   (tramp-send-command . ,(lambda (&rest _) (cl-incf (nth 1 cost))))
                   (rxref--feed-link . ,(lambda (_ output) (cl-incf (nth 2 cost) (length output)))))))
    (unwind-protect
        (progn (pcase-dolist (`(,symbol . ,count) advice) (advice-add symbol :before count))
               (funcall function))
      (pcase-dolist (`(,symbol . ,count) advice) (advice-remove symbol count)))
    cost))

(defun remote-test-trips (function)
  "Call FUNCTION, and return how many messages it sent.  TRAMP must send none."
  (pcase-let ((`(,messages ,commands) (remote-test-cost function)))
    (should (= commands 0))
    messages))

(defun remote-test-servers ()
  "Return the numbers of the processes that serve `rxref-testing-host'."
  (let ((program (rxref--remote-program-file (rxref--remote rxref-testing-host)))
        (default-directory "/"))
    (cl-loop for id in (list-system-processes)
             when (equal (alist-get 'args (process-attributes id)) (concat program " --serve"))
             collect id)))

(defun remote-test-until (predicate)
  "Wait until PREDICATE is true."
  (with-timeout (20 (ert-fail "It never came to pass"))
    (while (not (funcall predicate))
      (accept-process-output nil 0.02))))

(defmacro remote-test-while-waiting (form &rest body)
  "Run BODY, and evaluate FORM when it first waits for the host."
  (declare (indent 1) (debug t))
  `(letrec ((once (lambda (&rest _) (advice-remove 'rxref--link-wait once) ,form)))
     (advice-add 'rxref--link-wait :before once)
     (unwind-protect (progn ,@body)
       (advice-remove 'rxref--link-wait once))))

;;;; Round trips

(ert-deftest remote-a-usual-query-is-one-round-trip ()
  (remote-test-on (:delay 40 :banner t) remote-test-files
    (find-file "d/b.c")
    (search-forward "fo")
    (let ((queries
           (list (lambda () (should (= (length (xref-backend-references 'rxref "foo")) 3)))
                 (lambda () (should (= (length (rxref-matches "fo+(")) 3)))
                 (lambda () (should (= (length (project-files (project-current))) 3)))
                 (lambda () (should (= (length (xref-backend-apropos 'rxref "fo")) 1)))
                 (lambda ()
                   (should (equal (rxref-testing-places
                                   (xref-backend-definitions (xref-find-backend)
                                                             (xref-backend-identifier-at-point 'rxref)))
                                  '(("../a.c" 1 4))))))))
      (mapc #'funcall queries)
      (should (equal (mapcar #'remote-test-trips queries) '(1 1 1 1 1)))
      (insert " ")
      (delete-char -1)
      (should (equal (mapcar #'remote-test-trips queries) '(1 1 1 1 1)))
      (let ((session (rxref-live--open nil nil)))
        (should (= 1 (remote-test-trips
                      (lambda () (should (= (length (rxref-live--update session "int" t)) 3)))))))
      (find-file "../e/c.c")
      (should (<= (remote-test-trips (car queries)) 2)))))

(ert-deftest remote-the-program-ends-with-a-session-that-times-out ()
  (remote-test-on () remote-test-files
    (let* ((connection (tramp-dissect-file-name default-directory))
           (outlives-p (lambda ()
                         (should (remote-test-foos))
                         ;; To really close it would end ssh's control master, and the program too.
                         (run-hook-with-args 'tramp-cleanup-connection-hook connection)
                         (rxref--remote-live-p (rxref--remote (file-remote-p default-directory))))))
      (should (funcall outlives-p))
      (let ((tramp-methods `(("ssh" (tramp-session-timeout 300) ,@(cdr (assoc "ssh" tramp-methods))))))
        (should-not (funcall outlives-p))
        (should (remote-test-foos))))))

(ert-deftest remote-a-key-of-completion-is-one-round-trip ()
  (remote-test-on (:delay 40 :banner t) '(("a.c" "struct a { int key; };\nvoid f(struct a *p) {\n}\n"))
    (find-file "a.c")
    (rxref--link rxref-testing-host)
    (search-forward "p) {")
    (let ((key (lambda ()
                 (insert "; p->")
                 (should (equal (all-completions "" (nth 2 (rxref-completion-at-point))) '("key"))))))
      (funcall key)
      (should (= (remote-test-trips key) 1)))))

(ert-deftest remote-the-first-query-in-a-project-takes-few-round-trips ()
  (remote-test-on () `(("Cargo.toml" "[dependencies]\nq.path = '../q'\nr.path = '../r'")
                       ("../q/Cargo.toml" "") ("../r/Cargo.toml" "") ,@remote-test-files)
    ;; So that the host has no more questions about C.
    (rxref-testing-write "../other/a.c" "foo")
    (rxref-references "foo" :dirs '("../other/"))
    (let ((default-directory (concat default-directory "d/")))
      ;; The project, its roots and the query.  In Emacs 28, a project does not name its backend.
      (should (= (car (remote-test-cost (lambda () (should (= (length (remote-test-foos)) 3)))))
                 (if (< emacs-major-version 29) 4 3))))))

(ert-deftest remote-the-read-only-test-of-many-files-is-one-round-trip ()
  (remote-test-on () '(("a.c" "") ("../lib/b.c" "") ("../far/c.c" "") ("../free/d.c" ""))
    (rxref-testing-directly (make-symbolic-link "../lib/b.c" "link.c"))
    (let* ((rproject-extra-roots '(("../lib" :kind library)))
           (rproject-root-overrides '(("../far" :read-only t)))
           (names (lambda (&rest names) (mapcar #'expand-file-name names)))
           (read-only (funcall names "link.c" "../lib/b.c" "../lib/new.c" "../far/c.c"))
           (files (append (funcall names "a.c" "../free/d.c") read-only))
           (check (lambda () (should (equal (rproject--read-only-files files) read-only)))))
      (funcall check)
      (should (= (remote-test-trips check) 1)))))

(ert-deftest remote-questions-about-many-files-share-their-round-trips ()
  (remote-test-on (:delay 40 :banner t)
      (cl-loop for n below 150 collect (list (format "f%d.c" n) (format "é foo%d_x\n" n) 'latin-1))
    (rxref--link rxref-testing-host)
    (rxref-matches "\\bfoo")
    (let* ((settle (lambda (&rest _) (sleep-for 0.3)))
           (trips (progn
                    ;; So that a busy machine does not spread the questions out.
                    (advice-add 'rxref--link-send :after settle)
                    (unwind-protect
                        (remote-test-trips
                         (lambda () (should (= (length (rxref-matches "\\(o\\)\\1[0-9]+")) 150))))
                      (advice-remove 'rxref--link-send settle)))))
      (should (< trips 15)))))

(ert-deftest remote-an-unchanged-file-list-is-not-sent-again ()
  (remote-test-on () (cl-loop for n below 600 collect (list (md5 (number-to-string n)) ""))
    (cl-flet ((bytes (count)
                (nth 2 (remote-test-cost
                        (lambda () (should (= (length (project-files (project-current))) count)))))))
      (should (> (bytes 600) 10000))
      (should (< (bytes 600) 500))
      (rxref-testing-write "new" "")
      (should (< (bytes 601) 500))
      (rxref--forget-remotes)
      (should (< (bytes 601) 5000)))))

(ert-deftest remote-a-key-at-the-file-prompt-costs-nothing ()
  (remote-test-on () remote-test-files
    (let ((completing-read-function
           (lambda (_prompt table &rest _)
             (should (= 0 (remote-test-trips
                           (lambda ()
                             (dolist (input '("" "b" "b.c" "./d/b.c:1"))
                               (completion-all-completions input table nil (length input)))))))
             "d/b.c"))
          (root default-directory))
      (project-find-file)
      (should (equal buffer-file-name (concat root "d/b.c"))))))

;;;; Freshness

(ert-deftest remote-findings-that-changed-on-the-host-are-in-the-next-answer ()
  (remote-test-on () '(("Cargo.toml" "") ("d/a.rs" "foo") ("../q/Cargo.toml" "") ("../q/b.rs" "foo"))
    (setq default-directory (concat default-directory "d/"))
    (should (equal (remote-test-foos) '(("a.rs" 1 0))))
    (rxref-testing-write "../Cargo.toml" "[dependencies]\nq = { path = \"../q\" }")
    (should (equal (remote-test-foos) '(("a.rs" 1 0) ("../../q/b.rs" 1 0))))
    (rxref-testing-git "init" "-q")
    (should (equal (remote-test-foos) '(("a.rs" 1 0))))
    (should (equal (project-root (project-current)) default-directory))))

(ert-deftest remote-a-directory-becomes-a-project-at-once ()
  (let ((rxref-testing-host (remote-test-host nil)))
    (rxref-testing-in-directory '(("a.c" ""))
      (process-file "true")
      (should-not (project-current))
      (rxref-testing-write "Makefile" "")
      (should (equal (project-root (project-current)) default-directory)))))

(ert-deftest remote-a-buffer-stands-in-only-for-the-file-of-its-own-host ()
  (remote-test-on () remote-test-files
    (let ((here (file-local-name default-directory)))
      (with-current-buffer (find-file-noselect (concat here "a.c")) (insert "\n"))
      (with-current-buffer (find-file-noselect "d/b.c") (insert "\n\n"))
      (should (equal (remote-test-foos) '(("a.c" 1 4) ("d/b.c" 3 8) ("e/c.c" 1 8))))
      (let ((default-directory here))
        (should (= 0 (remote-test-trips
                      (lambda ()
                        (should (equal (remote-test-foos)
                                       '(("a.c" 2 4) ("d/b.c" 1 8) ("e/c.c" 1 8))))))))))))

(ert-deftest remote-definitions-go-by-the-buffer-when-its-file-has-changed ()
  (remote-test-on () '(("a.py" "def f(n):\n    return n\n"))
    (find-file "a.py")
    (search-forward "return ")
    (rxref-testing-write "a.py" "n = 1\n")
    (should (equal (rxref-testing-places
                    (xref-backend-definitions 'rxref (xref-backend-identifier-at-point 'rxref)))
                   '(("a.py" 1 6))))))

(ert-deftest remote-roots-on-this-machine-are-searched-too ()
  (remote-test-on () '(("a.el" "foo") ("../lisp/b.el" "foo"))
    (let* ((lisp (expand-file-name "../lisp/" (file-local-name default-directory)))
           (project-vc-external-roots-function (lambda () (list lisp))))
      (should (equal (mapcar #'rxref--item-file (xref-backend-references 'rxref "foo"))
                     (list (concat default-directory "a.el") (concat lisp "b.el")))))))

(ert-deftest remote-the-cache-is-on-the-host ()
  (remote-test-on () (cl-loop for n below 1200 collect (list (format "f%d.c" n) "foo"))
    (let ((process-environment (cons "XDG_CACHE_HOME" process-environment)))
      (sleep-for 0.05)
      (should (rxref-wait-for-index)))
    (should (directory-files (concat (getenv "HOME") "/.cache/rxref") nil "\\`[^.]"))
    (should-not (file-exists-p rxref-cache-directory))))

;;;; Names and noise

(ert-deftest remote-odd-names-stay-data ()
  (let ((names '("a b" "'q\"" "$(touch ran)" "`touch ran`;" "new\nline" "raw\377" "-r" "~" "é\t")))
    (remote-test-on (:delay 40 :banner t)
        (mapcar (lambda (name) (list (concat "./" name "/" name) "foo")) names)
      (let ((expected (cl-loop for name in (mapcar #'rxref--decode-name (mapcar #'rxref--encode-name names))
                               collect (concat default-directory name "/" name) into all
                               finally return (sort all #'string<))))
        (should (equal (sort (project-files (project-current)) #'string<) expected))
        (should (equal (sort (mapcar #'rxref--item-file (rxref-matches "foo")) #'string<) expected)))
      (let ((xref-show-xrefs-function #'xref--show-xref-buffer))
        (xref-find-references "foo")
        (project-find-regexp "foo"))
      (should (= (with-current-buffer "*xref*" (how-many "foo" (point-min))) (length names)))
      (let ((default-directory (concat default-directory "$(touch ran)/")))
        (should (= (length (rxref-references "foo" :dirs (list default-directory))) 1)))
      (should-not (directory-files-recursively (file-local-name default-directory) "\\`ran\\'")))))

(ert-deftest remote-stray-output-does-no-harm ()
  (let ((rxref-testing-host (remote-test-host-with-script "\
head -c 100000 /dev/urandom; echo '#rxref!AAAA'
\"$real\" --serve | sed -u 's/^/warning: /; a (kill-emacs)'\n")))
    (rxref-testing-in-project remote-test-files
      (should (equal (remote-test-foos) remote-test-foos)))))

;;;; Failures

(ert-deftest remote-a-lost-link-costs-one-error ()
  (remote-test-on (:delay 40 :banner t) remote-test-files
    (dolist (cut (list (lambda () (remote-testing-drop rxref-testing-host))
                       (lambda () (signal-process (car (remote-test-servers)) 'kill))))
      (should (equal (remote-test-foos) remote-test-foos))
      (let* ((server (car (remote-test-servers)))
             (error (progn
                      ;; So that it has not answered by the time of the cut.
                      (signal-process server 'stop)
                      (should-error (remote-test-while-waiting (funcall cut) (remote-test-foos))
                                    :type 'user-error))))
        (signal-process server 'kill)
        (should (string-search "was lost" (cadr error))))
      (should (equal (remote-test-foos) remote-test-foos))
      ;; Between commands it costs none.
      (funcall cut)
      (remote-test-until (lambda () (not (rxref--remote-live-p (rxref--remote rxref-testing-host)))))
      (accept-process-output nil 0.1))
    (should (equal (remote-test-foos) remote-test-foos))))

(ert-deftest remote-a-quit-is-followed-by-no-stale-reply ()
  (remote-test-on (:delay 40 :banner t) (cons '("f.c" "é bar" latin-1) remote-test-files)
    (remote-test-foos)
    (let ((server (car (remote-test-servers))))
      (dolist (stops '(nil t))
        ;; A host that does not answer at all must not hold Emacs either.
        (when stops (signal-process server 'stop))
        (should (eq (condition-case nil
                        (remote-test-while-waiting (setq quit-flag t) (xref-backend-references 'rxref "bar"))
                      (quit 'quit))
                    'quit))
        (signal-process server 'cont)
        (should (equal (remote-test-foos) remote-test-foos)))
      (should (equal (remote-test-servers) (list server))))))

(ert-deftest remote-the-program-has-no-socket-and-ends-with-its-connection ()
  (remote-test-on () remote-test-files
    (dolist (end (list #'rproject--forget-all
                       (lambda () (remote-testing-drop rxref-testing-host))
                       (lambda () (tramp-cleanup-connection (tramp-dissect-file-name default-directory)))))
      (remote-test-foos)
      (let ((server (car (remote-test-servers))))
        (dolist (file (directory-files (format "/proc/%d/fd" server) t "[0-9]"))
          (should-not (string-prefix-p "socket:" (or (file-symlink-p file) ""))))
        (funcall end)
        (remote-test-until (lambda ()
                             (let ((default-directory "/"))
                               (member (alist-get 'state (process-attributes server)) '(nil "Z")))))
        (remote-test-until (lambda () (not (rxref--remote-live-p (rxref--remote rxref-testing-host)))))))))

(ert-deftest remote-no-timer-connects-or-calls-tramp ()
  (remote-test-on () remote-test-files
    (find-file "a.c")
    (cl-flet ((in-timer (function)
                (let (outcome)
                  (run-at-time 0 nil (lambda () (setq outcome (list (with-local-quit (funcall function))))))
                  (remote-test-until (lambda () outcome))
                  (car outcome))))
      (rproject--forget-all)
      (should (= 0 (remote-test-trips
                    (lambda ()
                      (should-not (in-timer #'rxref--backend))
                      (should-not (in-timer (lambda () (rproject--try-repository default-directory))))
                      (should-not (in-timer #'rxref-completion-at-point))))))
      (should-not rxref--remotes)
      ;; A link that is up is a process of its own.
      (remote-test-foos)
      (should (= 1 (remote-test-trips
                    (lambda () (should (equal (in-timer #'remote-test-foos) remote-test-foos)))))))))

(ert-deftest remote-an-ignored-project-is-not-judged-anew-while-tramp-may-be-busy ()
  (remote-test-on () '((".gitignore" "w/") ("w/.projectile" "") ("w/a.c" "foo"))
    (setq default-directory (concat default-directory "w/"))
    (should (equal (remote-test-foos) '(("a.c" 1 0))))
    (rxref-testing-write "../.gitignore" "w/\nx")
    (let ((inhibit-quit t)
          (remote-file-name-inhibit-cache t))
      (should (= 0 (nth 1 (remote-test-cost
                           (lambda () (should (equal (remote-test-foos) '(("a.c" 1 0))))))))))))

(ert-deftest remote-a-silent-host-holds-emacs-only-briefly-where-there-is-no-quitting ()
  (remote-test-on () remote-test-files
    (dolist (text (list "" (mapconcat #'md5 (mapcar #'number-to-string (number-sequence 0 200000)) "")))
      (remote-test-foos)
      (with-current-buffer (find-file-noselect "new.txt") (insert text))
      (let ((server (car (remote-test-servers))))
        (signal-process server 'stop)
        (unwind-protect
            (let ((inhibit-quit t)
                  (rxref--max-silence 1000))
              (should (string-search "was lost" (cadr (should-error (remote-test-foos)))))
              (should-not (rxref--backend)))
          (signal-process server 'kill))))))

(ert-deftest remote-live-search-connects-again-at-ret ()
  (remote-test-on () remote-test-files
    (let ((session (rxref-live--open nil nil))
          (root default-directory))
      (rxref--disconnect (rxref--remote rxref-testing-host) "it was cut")
      (let ((inhibit-quit t))
        (should-not (rxref-live--update session "return" t)))
      (rxref-live--go session "return")
      (should (equal buffer-file-name (concat root "a.c"))))))

(ert-deftest remote-a-program-that-does-not-start-is-tried-twice ()
  (let ((rxref-testing-host (remote-test-host-with-script "echo 'no such library'; exit 1\n")))
    (rxref-testing-in-directory nil
      (should (string-search "no such library" (rxref-testing-messages (should-not (rxref--backend)))))
      (should-not (rxref--backend))
      (should (= 0 (remote-test-trips (lambda () (should-not (rxref--backend)))))))))

(ert-deftest remote-buffers-count-behind-a-hop ()
  (let* ((near (remote-testing-host :path (list (expand-file-name "bin" (remote-testing--server)))))
         (rxref-testing-host (concat (substring near 0 -1) "|" (substring (remote-path-host) 1)))
         (tramp-allow-unsafe-temporary-files t))
    (rxref-testing-in-project '(("a.c" ""))
      (find-file "a.c")
      (insert "foo")
      (should (equal (remote-test-foos) '(("a.c" 1 0)))))))

(ert-deftest remote-a-host-can-have-only-a-mode-loaded ()
  (rxref--describe-syntax "dunnet")
  (should-not (featurep 'dunnet)))

(ert-deftest remote-a-refusal-can-be-taken-back-from-the-status ()
  (let ((rxref-testing-host (remote-testing-host))
        (asked 0))
    (rxref-testing-in-directory nil
      (cl-letf (((symbol-function 'y-or-n-p) (lambda (_) (ignore (cl-incf asked)))))
        (dotimes (_ 2) (should-not (rxref--backend)))
        (should (= asked 1))
        (rxref-status)
        (search-forward "Try again")
        (push-button (1- (point)))
        (should (= asked 2))))))

(ert-deftest remote-without-the-program-emacs-works-as-before ()
  (let ((rxref-testing-host (remote-testing-host))
        (rxref-remote-install nil))
    (rxref-testing-in-project remote-test-files
      (let ((said (rxref-testing-messages
                    (should (eq (xref-find-backend) 'etags))
                    (should (equal (rxref-testing-files) (mapcar #'car remote-test-files)))
                    (should (equal (xref-backend-references 'etags "foo")
                                   (let ((rxref-mode nil)) (xref-backend-references 'etags "foo"))))
                    (project-find-regexp "foo"))))
        (should (= (length (split-string said "rxref: There is no companion program")) 2))
        (should-not (string-match-p "^rxref:.*\\[[0-9]+ times]" said)))
      (should (= (with-current-buffer "*xref*" (how-many "foo" (point-min))) 3))
      (should (string-search "cannot be searched" (cadr (should-error (rxref-matches "foo")))))
      (should-not (directory-files-recursively (remote-testing-home rxref-testing-host) "rxref" t))
      (setq rxref-remote-install t)
      (should (eq (xref-find-backend) 'rxref))
      (should (equal (remote-test-foos) remote-test-foos)))))

(ert-deftest remote-a-host-that-cannot-be-reached-is-left-to-emacs ()
  (remote-testing--server)
  ;; The tests' `ssh' refuses a host that they have not made.
  (let ((default-directory "/ssh:rxref-test-unknown:/")
        (inhibit-message t))
    (unwind-protect
        (progn (should-not (rproject--try-repository default-directory))
               (should (eq (xref-find-backend) 'etags)))
      (rproject--forget-all))))

(ert-deftest remote-the-status-shows-each-host ()
  (remote-test-on (:delay 40 :banner t) remote-test-files
    (remote-test-foos)
    (let ((root default-directory))
      (rxref-status)
      (should (string-match (concat "Host " (regexp-quote rxref-testing-host)
                                    ".*\nProgram .*/rxref-companion\nLink +round trip \\([0-9]+\\) ms")
                            (buffer-string)))
      (should (>= (string-to-number (match-string 1 (buffer-string))) 40))
      (should (string-search (concat root "  Rebuild  Forget\n  Files    3") (buffer-string)))
      (search-forward "Forget")
      (push-button (1- (point)))
      (should-not (string-search "Rebuild" (buffer-string))))))

(provide 'remote-test)
;;; remote-test.el ends here
