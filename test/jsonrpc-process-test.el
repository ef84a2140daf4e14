;;; jsonrpc-process-test.el --- The life of a server that the module runs  -*- lexical-binding: t; -*-

;;; Commentary:

;; How a server starts and ends, beside `make-process', and what it leaves behind.

;;; Code:

(require 'jsonrpc-testing)

(declare-function rxref--rpc-open "ext:rxref-native")
(declare-function rxref--rpc-send "ext:rxref-native")
(declare-function rxref--rpc-close "ext:rxref-native")
(declare-function rxref--parse-locations "ext:rxref-native")

(defun jsonrpc-process-test-stderr (kind command)
  "Return what COMMAND writes to standard error as the server of a KIND connection."
  (let* ((connection (jsonrpc-testing-connect kind :command command))
         (buffer (jsonrpc-stderr-buffer connection)))
    (should (eq (jsonrpc-process-type connection)
                (if (and (eq kind 'command) (jsonrpc-testing-native-p)) 'pipe 'real)))
    (jsonrpc-testing-await (not (or (jsonrpc-running-p connection) (get-buffer-process buffer))))
    (prog1 (with-current-buffer buffer
             (replace-regexp-in-string "\nProcess .* finished\n" "" (buffer-string)))
      (jsonrpc-testing-close connection))))

(defun jsonrpc-process-test-as-stock (&rest command)
  "Return the standard error of COMMAND, which must be as under `make-process'."
  (let ((stock (jsonrpc-process-test-stderr 'stock command)))
    (should (equal (jsonrpc-process-test-stderr 'command command) stock))
    stock))

(ert-deftest jsonrpc-the-server-starts-as-from-make-process ()
  (rxref-testing-in-directory
      '(("b in/show" "#!/bin/sh\n{ echo \"$0|$1|$2\"; pwd; tr '\\0' '\\n' </proc/$$/environ | sort; } >&2\n")
        ("sub dir/x" ""))
    (set-file-modes "b in/show" #o755)
    (let ((exec-path (cons (expand-file-name "b in") exec-path))
          (process-environment `("A=first" "A=second" "B" "B=hidden" "C=" "D=é=1" "PWD=/old"
                                 ,(concat "PATH=" (getenv "PATH"))))
          (initial-environment '("DISPLAY=:77")))
      (dolist (default-directory (list (expand-file-name "sub dir/")
                                       (file-name-quote (expand-file-name "sub dir"))))
        (should (string-match-p "b in/show|a b|\n.*sub dir\nA=first\nC=\n"
                                (jsonrpc-process-test-as-stock "show" "a b" "")))))))

(ert-deftest jsonrpc-a-missing-program-or-directory-fails-as-with-stock ()
  (rxref-testing-in-directory nil
    (let ((processes (process-list)))
      (pcase-dolist (`(,default-directory . ,command)
                     `((,default-directory "no-such-server") (,(expand-file-name "gone/") "sh")))
        (should (equal (should-error (jsonrpc-testing-connect 'command :command command))
                       (should-error (jsonrpc-testing-connect 'stock :command command))))
        (kill-buffer "*test stderr*"))
      (should-error (make-instance 'rxref-jsonrpc-connection :name "test"))
      (jsonrpc-testing-await (not (cl-set-difference (process-list) processes))))))

(ert-deftest jsonrpc-subprocesses-inherit-no-descriptors-or-blocked-signals ()
  (rxref-testing-in-directory nil
    (let* ((list '("sh" "-c" "ls /proc/self/fd >&2; grep SigBlk /proc/self/status >&2"))
           (before (jsonrpc-process-test-stderr 'stock list)))
      (jsonrpc-testing-each '(command process) nil
        (jsonrpc-request it :echo nil)
        (with-current-buffer (jsonrpc-stderr-buffer it)
          (rename-buffer " other stderr"))
        (with-current-buffer (process-buffer (rxref-jsonrpc--process it))
          (rename-buffer " other output"))
        (should (equal (apply #'jsonrpc-process-test-as-stock list) before))))))

(ert-deftest jsonrpc-an-exit-fails-requests-and-tells-its-status-and-last-words ()
  (jsonrpc-testing-each '(stock command process)
      (list :on-shutdown (lambda (_) (push 'end jsonrpc-testing-heard)))
    (jsonrpc-testing-script "go" '(stderr "Out of luck\n") '(exit 3))
    (should (string-search "Server exited with status 3"
                           (rxref-testing-messages
                             (should (equal (jsonrpc-testing-failure it :go) '(-1 "Server died"))))))
    (jsonrpc-testing-await (= 1 (jsonrpc-testing-logged it "stderr.*Out of luck")))
    (should-not (jsonrpc-running-p it))
    (should-error (jsonrpc-notify it :late nil))
    (should (equal jsonrpc-testing-heard '(end)))))

(defun jsonrpc-process-test-gone-p (pid)
  "Return non-nil if PID has ended, and is not for this Emacs to reap."
  (let ((attributes (process-attributes pid)))
    (or (not (alist-get 'state attributes))
        (and (equal (alist-get 'state attributes) "Z")
             (not (eql (alist-get 'ppid attributes) (emacs-pid)))))))

(ert-deftest jsonrpc-shutdown-kills-the-server-and-its-children ()
  (jsonrpc-testing-each '(stock command)
      '(:command ("sh" "-c" "sleep 100 & echo $! >part; mv part child; wait"))
    (jsonrpc-testing-await (file-exists-p "child"))
    (let ((pids (list (jsonrpc-testing-pid it) (string-to-number (rxref-testing-bytes "child")))))
      (jsonrpc-shutdown it)
      (should-not (jsonrpc-running-p it))
      (jsonrpc-testing-await (cl-every #'jsonrpc-process-test-gone-p pids)))))

(defun jsonrpc-process-test-resources ()
  "Count this Emacs's descriptors, children and threads for JSON-RPC."
  (let ((tasks (directory-files "/proc/self/task" t "[0-9]")))
    (list (length (directory-files "/proc/self/fd"))
          (cl-count (emacs-pid) (list-system-processes)
                    :key (lambda (pid) (alist-get 'ppid (process-attributes pid))))
          (cl-count-if (lambda (task)
                         (string-prefix-p "rxref-rpc"
                                          (ignore-errors (rxref-testing-bytes (concat task "/comm")))))
                       tasks))))

(defmacro jsonrpc-process-test-leaving-nothing (&rest body)
  "Run BODY in a new directory.  It must leave no descriptor, child or thread."
  (declare (indent 0) (debug t))
  `(rxref-testing-in-directory nil
     (let ((before (jsonrpc-process-test-resources)))
       ,@body
       (jsonrpc-testing-await (cl-every #'<= (jsonrpc-process-test-resources)
                                        (list (car before) (cadr before) 0))))))

(ert-deftest jsonrpc-an-orphan-with-the-pipes-does-not-hide-the-end ()
  (jsonrpc-process-test-leaving-nothing
    (jsonrpc-testing-each '(command)
        '(:command ("sh" "-c" "exec 3<&0; sleep 100 <&3 & echo $! >child; read x"))
      (should (equal (jsonrpc-testing-failure it :go) '(-1 "Server died")))
      (jsonrpc-testing-await (= 0 (nth 2 (jsonrpc-process-test-resources))))
      (signal-process (string-to-number (rxref-testing-bytes "child")) 'SIGKILL))))

(ert-deftest jsonrpc-sending-does-not-wait-for-a-server-that-does-not-read ()
  ;; Where Emacs owns the pipe it does wait, and only the arrival can be shown.
  (jsonrpc-testing-each '(command)
      `(:command ("sh" "-c" ,(if (jsonrpc-testing-native-p)
                                 "until [ -e go ]; do sleep 0.01; done; exec \"$0\" ."
                               "exec \"$0\" .")
                  ,jsonrpc-testing-server)
                 ,@(jsonrpc-testing-log-off))
    (let ((params (vector (make-string (* 2 1024 1024) ?é))))
      (with-timeout (20 (ert-fail "Sending waited"))
        (jsonrpc-notify it :large params))
      (rxref-testing-write "go" "")
      (jsonrpc-request it :echo nil)
      (should (equal (plist-get (car (jsonrpc-testing-received)) :params) params)))))

(when (jsonrpc-testing-native-p)
  (ert-deftest jsonrpc-sending-fails-clearly-when-too-much-is-unread ()
    (jsonrpc-testing-each '(command) '(:command ("sleep" "100"))
      (let ((wire (rxref-jsonrpc--link-wire (rxref-jsonrpc--link it)))
            (json (make-string (ash 8 20) ?\s)))
        (should (<= 32 (cl-loop repeat 40 until (rxref--rpc-send wire json) count t) 33)))
      (should (string-match-p "Nothing was sent.*256 MiB" (cadr (jsonrpc-testing-failure it :go))))))

  (ert-deftest jsonrpc-a-server-killed-during-a-write-leaves-nothing ()
    (jsonrpc-process-test-leaving-nothing
      (jsonrpc-testing-script "start" '(sleep 100))
      (let ((params (vector (make-string 300000 ?x))))
        (dotimes (round 50)
          (let* ((connection (apply #'jsonrpc-testing-connect 'command (jsonrpc-testing-log-off)))
                 (pid (jsonrpc-testing-pid connection)))
            (run-at-time (* 0.001 (% round 5)) nil #'signal-process pid 'SIGKILL)
            (should (equal (jsonrpc-testing-failure connection :large params) '(-1 "Server died")))
            (jsonrpc-testing-close connection)))))))

(ert-deftest jsonrpc-restarts-leave-threads-descriptors-and-memory-flat ()
  (jsonrpc-process-test-leaving-nothing
    (let ((params (vector (make-string 50000 ?x))))
      (cl-flet ((memory-after (count)
                  (dotimes (round count)
                    (let ((connection (apply #'jsonrpc-testing-connect
                                             (if (= (% round 10) 0) 'process 'command)
                                             (jsonrpc-testing-log-off))))
                      ;; `should' would keep each value.
                      (cl-assert (equal (jsonrpc-request connection :echo params) params))
                      (jsonrpc-testing-close connection))
                    (when (= (% round 20) 19)
                      (garbage-collect)))
                  (alist-get 'rss (process-attributes (emacs-pid)))))
        (let ((before (memory-after 40)))
          (should (< (- (memory-after 200) before) 4000)))))))

(ert-deftest jsonrpc-emacs-exits-at-once-and-takes-a-deaf-server-with-it ()
  (rxref-testing-in-directory nil
    (let ((output (rxref-testing-in-new-emacs
                   (cons (expand-file-name "test" rxref-testing-checkout) (rxref-testing-load-path))
                   '(progn (require 'jsonrpc-testing)
                           (let ((it (jsonrpc-testing-connect 'command :command '("sleep" "1000"))))
                             (when (jsonrpc-testing-native-p)
                               (jsonrpc-notify it :large (vector (make-string 100000 ?x))))
                             (princ (format "pid %d" (jsonrpc-testing-pid it))))))))
      (should (string-match "pid \\([0-9]+\\)" output))
      (let ((pid (string-to-number (match-string 1 output))))
        (jsonrpc-testing-await (jsonrpc-process-test-gone-p pid))))))

(ert-deftest jsonrpc-without-the-module-the-connection-is-stock ()
  (let ((rxref--module-state 'missing))
    (jsonrpc-testing-each '(command) nil
      (should-not (rxref-jsonrpc--link it))
      (should (equal (jsonrpc-request it :echo [1]) [1])))))

(ert-deftest jsonrpc-module-entries-survive-any-argument ()
  (rxref--require-module)
  (random "entries")
  (jsonrpc-process-test-leaving-nothing
    (let* ((bell (make-pipe-process :name "bell" :noquery t :filter #'ignore :buffer (current-buffer)))
           (strings (list "" "\0" "\377" (string ?é #x3fffff) (make-string 300000 ?\[)
                          "Content-Length: 2\r\n\r\n{}"))
           (far '(:line 4294967295 :character 4294967295))
           (json (jsonrpc-testing-native-json
                  (jsonrpc-testing-json
                   (vconcat (cl-loop for uri in '("" "file:///\0" "file:///dev/zero" "file:///")
                                     collect `(:uri ,uri :range (:start ,far :end ,far)))))))
           (locations (rxref--parse-locations json))
           (atoms `(nil t -1 16 ,(ash 1 80) 1.5 [] (1 . 2) ,bell ,json ,locations ,(rxref--modes) list
                        ,@strings))
           (wires nil))
      (cl-flet* ((spoil (plist)
                   (plist-put plist (nth (* 2 (random (/ (length plist) 2))) plist)
                              (rxref-testing-pick (cons strings atoms))))
                 (any ()
                   (pcase (random 6)
                     (0 (spoil (list :program "/bin/true" :arguments nil :directory "/"
                                     :environment nil :stderr bell)))
                     (1 (spoil (list :encoding 8 :modes (rxref--modes) :max-file-size 1 :outdated nil)))
                     (2 (car wires))
                     (_ (rxref-testing-pick atoms)))))
        (dotimes (_ 150)
          (push (rxref--rpc-open bell t) wires)
          (dolist (entry '(rxref--rpc-open rxref--rpc-feed rxref--rpc-start rxref--rpc-send
                           rxref--rpc-full-p rxref--rpc-answer rxref--rpc-take rxref--rpc-close
                           rxref--json-text rxref--json-string rxref--json-value rxref--parse-locations
                           rxref--resolve-locations))
            (dolist (first (list (any) (if (eq entry 'rxref--resolve-locations) locations (car wires))))
              (condition-case error
                  (let ((value (apply entry first (cl-loop repeat (1- (car (func-arity entry)))
                                                           collect (any)))))
                    (when (eq entry 'rxref--rpc-open)
                      (rxref--rpc-close value)))
                (error (should-not (eq (car error) 'rust-panic))))))
          (rxref--rpc-close (car wires))))
      (delete-process bell)))
  (jsonrpc-testing-each '(command) nil
    (should (equal (jsonrpc-request it :echo [1]) [1]))))

(provide 'jsonrpc-process-test)
;;; jsonrpc-process-test.el ends here
