;;; jsonrpc-test.el --- Messages over the native transport  -*- lexical-binding: t; -*-

;;; Commentary:

;; Wherever jsonrpc.el's own connection copes, it runs too, as the oracle.

;;; Code:

(require 'jsonrpc-testing)

(declare-function rxref--json-string "ext:rxref-native")
(declare-function rxref--json-value "ext:rxref-native")
(declare-function rxref--rpc-full-p "ext:rxref-native")

(defconst jsonrpc-test-ours '(command process tcp)
  "The ways to make a native connection.")

(defconst jsonrpc-test-all (cons 'stock jsonrpc-test-ours)
  "The stock connection, and then ours.")

(defun jsonrpc-test-notes (count)
  "Return the texts of COUNT notifications, numbered from 0."
  (cl-loop for number below count collect (jsonrpc-testing-note (vector number))))

(defun jsonrpc-test-heard ()
  "Return the numbers of the notifications that have arrived, in order."
  (reverse (mapcar (lambda (params) (aref params 0)) jsonrpc-testing-heard)))

;;;; Values

(ert-deftest jsonrpc-values-are-stock-both-ways ()
  (let ((results nil))
    (jsonrpc-testing-each jsonrpc-test-all nil
      (jsonrpc-testing-script
       "get" (jsonrpc-testing-reply
              "{\"a\":false,\"b\":null,\"c\":{},\"d\":[],\"é\":\"→\",\"e\":[1,-2.5,true,\"\\ud83d\\ude00\\n\"]}"))
      (let ((value (jsonrpc-request it :get nil)))
        (jsonrpc-notify it 'put (list :a :json-false :b nil :c (make-hash-table) :d [] :e "→\0\""))
        (push (list value (jsonrpc-request it :echo ["😀"]) (rxref-testing-bytes "received"))
              results)))
    (should (equal (seq-take (caar results) 8) '(:a :json-false :b nil :c nil :d [])))
    (should (string-search "{\"a\":false,\"b\":null,\"c\":{},\"d\":[]," (nth 2 (car results))))
    (should (equal results (make-list 4 (car (last results)))))))

(defun jsonrpc-test-random-json (depth)
  "Return a random JSON text that nests up to DEPTH."
  (cl-flet ((some (make) (mapconcat make (make-list (random 5) nil) ",")))
    (pcase (random (if (> depth 0) 7 4))
      (0 (rxref-testing-pick '("true" "false" "null" "0" "255" "256" "-1" "-0" "-0.0" "1E2" "1e-999"
                               "9223372036854775807" "-9223372036854775808" "4.9e-324")))
      (1 (format "%d.%d%de%d" (random 99) (random 999999999) (random 999999999) (- (random 99) 50)))
      ((or 2 3) (rxref-testing-pick '("\"\"" "\"a\"" "\"é→😀\"" "\"\\u00e9\\ud83d\\ude00\\/\\t\"")))
      (4 (concat "[" (some (lambda (_) (jsonrpc-test-random-json (1- depth)))) "]"))
      (_ (concat "{" (some (lambda (_)
                             (format " \"%s\" :%s"
                                     (rxref-testing-pick '("" "a" "b" "c" "d" "e" "f g" "\\u0061" "é"))
                                     (jsonrpc-test-random-json (1- depth)))))
                 "}")))))

(ert-deftest jsonrpc-random-values-are-stock ()
  (random "jsonrpc")
  (let ((built 0))
    (dotimes (_ 1000)
      (let ((json (jsonrpc-testing-native-json (jsonrpc-test-random-json 3))))
        (should (equal (rxref-jsonrpc--value json)
                       (rxref-jsonrpc--read-as-stock (rxref--json-string json))))
        (unless (eq (rxref--json-value json) 'declined)
          (cl-incf built))))
    (should (< 600 built 1000))))

(ert-deftest jsonrpc-equal-strings-are-not-shared ()
  (let ((value (cadr (rxref-jsonrpc--value (jsonrpc-testing-native-json "[\"a\",\"a\"]")))))
    (should-not (eq (aref value 0) (aref value 1)))))

(ert-deftest jsonrpc-the-server-gets-replies-and-errors-as-from-stock ()
  (let ((results nil))
    (jsonrpc-testing-each jsonrpc-test-all
        (list :request-dispatcher
              (lambda (_ method params)
                (if (eq method 'good) params (jsonrpc-error :code 7 :message "No"))))
      (jsonrpc-testing-script "ask"
                              "{\"id\":\"x\",\"method\":\"good\",\"params\":null}"
                              "{\"id\":1,\"method\":\"bad\"}"
                              "{\"id\":$ID,\"error\":{\"code\":3,\"message\":\"Oh\"}}")
      (should (equal (jsonrpc-testing-failure it :ask) '(3 "Oh")))
      (jsonrpc-request it :echo nil)
      (push (jsonrpc-testing-received) results))
    (should (member '(:jsonrpc "2.0" :id 1 :error (:code 7 :message "No")) (car results)))
    (should (equal results (make-list 4 (car (last results)))))))

;;;; Framing

(ert-deftest jsonrpc-messages-arrive-once-however-they-are-written ()
  (jsonrpc-testing-each jsonrpc-test-all nil
    (pcase-let ((`(,a ,b ,c) (mapcar #'jsonrpc-testing-framed (jsonrpc-test-notes 3))))
      (jsonrpc-testing-script "go" `(raw ,(concat a b)) `(drip ,c)
                              `(drip ,(jsonrpc-testing-framed (jsonrpc-testing-note [3 "→"])))
                              (jsonrpc-testing-reply "1")))
    (jsonrpc-request it :go nil)
    (should (equal (reverse jsonrpc-testing-heard) '([0] [1] [2] [3 "→"])))))

(ert-deftest jsonrpc-header-case-and-order-do-not-matter ()
  (jsonrpc-testing-each jsonrpc-test-ours nil
    (let ((note (jsonrpc-testing-note [0])))
      (jsonrpc-testing-script
       "go" `(raw ,(format "content-type: a; b=c\r\nCONTENT-LENGTH:%d\r\nX-Y: z\r\n\r\n%s"
                           (length note) note))
       (jsonrpc-testing-reply "1")))
    (jsonrpc-request it :go nil)
    (should (equal (jsonrpc-test-heard) '(0)))
    (should (= 0 (jsonrpc-testing-logged it "Skipped")))))

(ert-deftest jsonrpc-each-fault-gets-one-line-and-the-next-message-arrives ()
  (jsonrpc-testing-each jsonrpc-test-ours nil
    (cl-loop
     for count from 1
     for (step line) in
     `(((raw ,(concat "100% ready\n" (make-string 9000 ?=) "\nv1")) "9014 bytes .*: 100% ready")
       ("{\"method\":\"note\",\"params\":[" "no JSON object (EOF")
       ("[1]" "no JSON object (invalid type")
       ("{\"method\":\"note\",\"params\":[\"\377\"]}" "not UTF-8")
       ("{\"method\":\"note\",\"params\":[\"\\ud83d\"]}" "Emacs cannot read")
       ((raw "Content-Length: 999999999999\r\n\r\n{}") "past the limit of 256 MiB"))
     do (jsonrpc-testing-script "go" step (jsonrpc-testing-reply "\"a\\u0000b\""))
     (should (equal (jsonrpc-request it :go nil) "a\0b"))
     (should (= 1 (jsonrpc-testing-logged it line)))
     (should (= count (jsonrpc-testing-logged it "Skipped"))))
    (should-not jsonrpc-testing-heard)))

(ert-deftest jsonrpc-a-request-with-an-unreadable-reply-fails-at-once ()
  (jsonrpc-testing-each jsonrpc-test-ours nil
    (pcase-dolist (`(,step ,cause)
                   `(((raw "Content-Length: 300000000\r\n\r\n{\"id\":1,\"result\":[") "past the limit")
                     (,(jsonrpc-testing-reply "{\"a\":") "no JSON object")
                     (,(jsonrpc-testing-reply (concat "[\"" (make-string 300000 ?a) "\",")) "cannot read")
                     ("{\"result\":\"\377\",\"id\":$ID}" "not UTF-8")
                     (,(jsonrpc-testing-reply "\"\\ud83d\"") "cannot read")
                     (,(jsonrpc-testing-reply (concat (make-string 99999 ?\[) (make-string 99999 ?\])))
                      "de\\(?:ep\\|pth\\)")))
      (jsonrpc-testing-script "go" step (jsonrpc-testing-note [0]))
      (pcase-let ((`(,code ,text) (jsonrpc-testing-failure it :go)))
        (should (eql code -32700))
        (should (string-match-p cause text))))
    (should (equal (jsonrpc-request it :echo [1]) [1]))))

(ert-deftest jsonrpc-nesting-below-the-limit-is-read ()
  (jsonrpc-testing-each '(command) (jsonrpc-testing-log-off)
    (jsonrpc-testing-script
     "go" (jsonrpc-testing-reply (concat (make-string 500 ?\[) "1" (make-string 500 ?\]))))
    (should (= 500 (cl-loop for value = (jsonrpc-request it :go nil) then (aref value 0)
                             while (vectorp value) count t)))))

(ert-deftest jsonrpc-without-a-log-faults-go-to-the-messages-buffer ()
  (jsonrpc-testing-each '(command) (jsonrpc-testing-log-off)
    (jsonrpc-testing-script "go" '(raw "Hello\n") (jsonrpc-testing-reply "1"))
    (should (string-match-p "test: Skipped 6 bytes .*: Hello"
                            (rxref-testing-messages (jsonrpc-request it :go nil))))))

;;;; Delivery

(ert-deftest jsonrpc-order-survives-handlers-that-fail-throw-quit-and-ask ()
  (jsonrpc-testing-each jsonrpc-test-ours
      (list :notification-dispatcher
            (lambda (connection _ params)
              (push params jsonrpc-testing-heard)
              (pcase (% (aref params 0) 10)
                (1 (error "Handler"))
                (2 (throw 'out nil))
                (3 (jsonrpc-notify connection :noted params))
                (4 (signal 'quit nil))
                (9 (when (= (aref params 0) 59)
                     (push (jsonrpc-request connection :echo [100]) jsonrpc-testing-heard))))))
    (apply #'jsonrpc-testing-script "go" (jsonrpc-test-notes 61))
    (jsonrpc-notify it :go nil)
    (let ((debug-on-error nil)
          (debug-on-quit nil))
      (while (not (catch 'out
                    (condition-case nil
                        (jsonrpc-testing-await (equal (car jsonrpc-testing-heard) [100]))
                      (quit nil))))))
    (should (equal (jsonrpc-test-heard) (append (number-sequence 0 60) '(100))))))

(ert-deftest jsonrpc-a-flood-leaves-room-for-other-work ()
  (jsonrpc-testing-each jsonrpc-test-ours
      `(:notification-dispatcher ,(lambda (_ _ params)
                                    (push params jsonrpc-testing-heard)
                                    (let ((end (+ (float-time) 0.0005)))
                                      (while (< (float-time) end))))
                                 ,@(jsonrpc-testing-log-off))
    (apply #'jsonrpc-testing-script "go" `(,@(jsonrpc-test-notes 400) ,(jsonrpc-testing-reply "1")))
    (let* ((counts nil)
           (timer (run-at-time 0 0.005 (lambda () (cl-pushnew (length jsonrpc-testing-heard) counts)))))
      (unwind-protect (jsonrpc-request it :go nil)
        (cancel-timer timer))
      (should (equal (jsonrpc-test-heard) (number-sequence 0 399)))
      (should (> (length counts) 15)))))

(ert-deftest jsonrpc-messages-before-the-end-arrive-before-it ()
  (jsonrpc-testing-each jsonrpc-test-ours
      `(:on-shutdown ,(lambda (_) (push [end] jsonrpc-testing-heard)) ,@(jsonrpc-testing-log-off))
    (apply #'jsonrpc-testing-script "go"
           `(,@(jsonrpc-test-notes 2000) ,(jsonrpc-testing-reply "1") (exit 0)))
    (should (eql (jsonrpc-request it :go nil) 1))
    (jsonrpc-testing-await (equal (car jsonrpc-testing-heard) [end]))
    (should (equal (jsonrpc-test-heard) (append (number-sequence 0 1999) '(end))))))

(ert-deftest jsonrpc-the-end-arrives-though-the-last-handler-throws ()
  (jsonrpc-testing-each jsonrpc-test-ours
      (list :on-shutdown (lambda (_) (push 'end jsonrpc-testing-heard)))
    (jsonrpc-testing-script "go" (jsonrpc-testing-reply "1") '(exit 0))
    (should (eql 1 (catch 'out
                     (jsonrpc-async-request it :go nil :success-fn (lambda (it) (throw 'out it)))
                     ;; Emacs then learns of the reply and the exit at once.
                     (call-process "sleep" nil nil nil "0.1")
                     (jsonrpc-testing-await nil))))
    (jsonrpc-testing-await (equal jsonrpc-testing-heard '(end)))))

(ert-deftest jsonrpc-both-sides-may-write-more-than-the-queues-hold ()
  (jsonrpc-testing-each '(command)
      `(:notification-dispatcher ,(lambda (&rest _) (push t jsonrpc-testing-heard))
                                 ,@(jsonrpc-testing-log-off))
    (let ((megabyte (make-string (ash 1 20) ?x))
          (wire (rxref-jsonrpc--link-wire (rxref-jsonrpc--link it))))
      (jsonrpc-testing-script "go" (jsonrpc-testing-note (vector megabyte)))
      (dotimes (_ 70)
        (jsonrpc-notify it :go nil))
      (jsonrpc-notify it :large (vector megabyte))
      (when (jsonrpc-testing-native-p)
        (cl-loop repeat 3000 until (rxref--rpc-full-p wire) do (call-process "sleep" nil nil nil "0.01"))
        (should (rxref--rpc-full-p wire)))
      (should (equal (jsonrpc-request it :echo [1] :timeout 60) [1]))
      (should (= (length jsonrpc-testing-heard) 70)))))

(provide 'jsonrpc-test)
;;; jsonrpc-test.el ends here
