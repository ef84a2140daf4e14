;;; backends-test.el --- Several backends, and several roots  -*- lexical-binding: t; -*-

;;; Commentary:

;; The backend `backends-test' answers whatever a test tells it to.

;;; Code:

(require 'eglot-testing)
(require 'rxref-combine)

(declare-function rxref--projects "ext:rxref-native")

(defvar backends-test-answer nil
  "A function that gives the test backend's items for an identifier.")

(cl-defmethod xref-backend-identifier-at-point ((_backend (eql backends-test)))
  "Return an identifier that means nothing to another backend."
  (propertize "it is at point" 'backends-test t))

(cl-defmethod xref-backend-definitions ((_backend (eql backends-test)) identifier)
  "Return the scripted answer for IDENTIFIER."
  (funcall backends-test-answer identifier))

(cl-defmethod xref-backend-references ((_backend (eql backends-test)) identifier)
  "Return the scripted answer for IDENTIFIER."
  (funcall backends-test-answer identifier))

(cl-defmethod xref-backend-identifier-completion-table ((_backend (eql backends-test)))
  "Return the names that the test backend knows."
  '("foo" "fancy"))

(defun backends-test-ask (method answer &optional identifier)
  "Return METHOD's places for IDENTIFIER or point, with ANSWER as the backend."
  (let ((backends-test-answer answer))
    (rxref-testing-places
     (funcall method 'backends-test
              (or identifier (xref-backend-identifier-at-point 'backends-test))))))

(defun backends-test-items (&rest places)
  "Return a function that gives xref items for PLACES, to its own identifier only."
  (lambda (identifier)
    (should (get-text-property 0 'backends-test identifier))
    (cl-loop for (file line column) in places
             collect (xref-make "" (xref-make-file-location (expand-file-name file) line column)))))

(defmacro backends-test-in-buffer (&rest body)
  "Run BODY on a call of foo, in a buffer that has the test backend."
  (declare (indent 0) (debug t))
  `(rxref-testing-in-project '(("a.c" "int far(void) { return foo(foo); }\n") ("b.c" "int foo() {}\n"))
     (find-file "a.c")
     (add-hook 'xref-backend-functions (lambda () 'backends-test) nil t)
     (search-forward "fo")
     ,@body))

(ert-deftest backends-rxref-answers-when-the-buffer-s-own-finds-nothing-or-fails ()
  (backends-test-in-buffer
    (let ((failing (lambda (_) (error "Server died"))))
      (dolist (answer (list #'ignore failing))
        (should (equal (backends-test-ask #'xref-backend-definitions answer) '(("b.c" 1 4)))))
      (should (equal (backends-test-ask #'xref-backend-references (backends-test-items '("c.c" 1 0)))
                     '(("c.c" 1 0))))
      (should (equal (should-error (backends-test-ask #'xref-backend-definitions failing "none"))
                     '(error "Server died")))
      (let ((rxref-combine-backends nil))
        (should-not (backends-test-ask #'xref-backend-definitions #'ignore))))))

(ert-deftest backends-rxref-says-why-it-answers-in-another-s-place ()
  (backends-test-in-buffer
    (cl-flet ((said (answer &optional name)
                (rxref-testing-messages (backends-test-ask #'xref-backend-definitions answer name))))
      (dolist (rxref-combine-backends '(fallback union))
        (should (string-search "rxref answered, since backends-test found nothing" (said #'ignore)))
        (should (string-search "since backends-test failed: 100% dead"
                               (said (lambda (_) (error "100%% dead")))))
        (should-not (string-search "rxref" (said (backends-test-items '("c.c" 1 0)))))
        (should-not (string-search "rxref" (said #'ignore "none"))))
      (xref-backend-identifier-completion-table 'backends-test)
      (should (string-search "since backends-test does not list far" (said #'ignore "far"))))))

(ert-deftest backends-a-failure-is-not-hidden-by-what-rxref-cannot-find ()
  (backends-test-in-buffer
    (cl-letf (((symbol-function 'rxref--definitions) (lambda (_) (user-error "It is from outside"))))
      (should (equal (should-error (backends-test-ask #'xref-backend-definitions
                                                      (lambda (_) (error "Server died"))))
                     '(error "Server died"))))))

(ert-deftest backends-one-gets-back-the-very-identifier-that-it-gave ()
  (backends-test-in-buffer
    (let ((given (xref-backend-identifier-at-point 'backends-test))
          (backends-test-answer #'list))
      (dolist (method '(xref-backend-definitions xref-backend-references))
        (should (eq (car (funcall method 'backends-test (substring-no-properties given))) given))))))

(ert-deftest backends-rxref-answers-for-eglot-and-adds-to-its-names ()
  (eglot-testing-in-project '(("a.c" "int x = foo();\n") ("b.c" "int foo() {}\n"))
    (setq rxref-combine-backends 'fallback)
    (eglot-testing-initialize :workspaceSymbolProvider t)
    (eglot-testing-start "a.c")
    (search-forward "fo")
    (eglot-testing-answer "definition" [])
    (should (equal (rxref-testing-places
                    (xref-backend-definitions 'eglot (xref-backend-identifier-at-point 'eglot)))
                   '(("b.c" 1 4))))
    (jsonrpc-testing-script
     "workspace/symbol"
     (jsonrpc-testing-reply
      (jsonrpc-testing-json `[(:name "fork" :kind 12 :location ,(eglot-testing-location "a.c" 0 0))])))
    (let ((names (completion-all-completions "fo" (xref-backend-identifier-completion-table 'eglot)
                                             nil 2)))
      (setcdr (last names) nil)
      (should (member "foo" names))
      (should (cl-some (apply-partially #'string-search "fork") names)))))

(defun backends-test-after (seconds answer)
  "Return a function to wait for SECONDS as for a server, and then call ANSWER."
  (lambda (identifier)
    (let ((end (+ (float-time) seconds)))
      (while (< (float-time) end)
        (accept-process-output nil 0.01)))
    (funcall answer identifier)))

(ert-deftest backends-rxref-answers-for-a-mute-one-and-says-so ()
  (backends-test-in-buffer
    (let ((rxref-backend-timeout 0.05))
      (dolist (rxref-combine-backends '(fallback union))
        (should (string-search
                 "rxref answered, since backends-test had not within 0.05 s"
                 (rxref-testing-messages
                   (should (equal (backends-test-ask #'xref-backend-definitions
                                                     (backends-test-after 60 #'ignore))
                                  '(("b.c" 1 4))))))))
      (ert-info ("The next command asks the backend again")
        (should (equal (backends-test-ask #'xref-backend-definitions
                                          (backends-test-items '("c.c" 1 0)))
                       '(("c.c" 1 0))))))))

(ert-deftest backends-a-slow-one-is-awaited-if-rxref-has-nothing-or-is-told-to-wait ()
  (backends-test-in-buffer
    (let ((slow (backends-test-after 0.3 (backends-test-items '("c.c" 1 0)))))
      (let ((rxref-backend-timeout nil))
        (should (equal (backends-test-ask #'xref-backend-definitions slow) '(("c.c" 1 0)))))
      (delete-file "b.c")
      (let ((rxref-backend-timeout 0.05))
        (should (equal (backends-test-ask #'xref-backend-definitions slow) '(("c.c" 1 0))))))))

(ert-deftest backends-a-mute-server-holds-up-no-step-of-a-command ()
  (eglot-testing-in-project '(("a.c" "int x = foo();\n") ("b.c" "int foo() {}\n"))
    (setq rxref-combine-backends 'fallback)
    (eglot-testing-initialize :workspaceSymbolProvider t)
    (delete-file "received")
    (dolist (method '("textDocument/definition" "textDocument/references" "workspace/symbol"))
      (jsonrpc-testing-script method))
    (let ((server (eglot-testing-start "a.c"))
          (rxref-backend-timeout 0.05))
      (search-forward "fo")
      ;; Eglot asks its server for the default of a prompt.
      (setq-local xref-prompt-for-identifier '(xref-find-references))
      (with-timeout (9 (ert-fail "The server was waited for"))
        (pcase-dolist (`(,this-command ,method . ,places)
                       '((xref-find-definitions xref-backend-definitions ("b.c" 1 4))
                         (xref-find-references xref-backend-references ("a.c" 1 8) ("b.c" 1 4))))
          (let ((name (xref-backend-identifier-at-point 'eglot))
                (table (xref-backend-identifier-completion-table 'eglot))
                (rxref--patience 30.0))
            (should (equal (car (completion-all-completions "fo" table nil 2)) "foo"))
            (should (equal (rxref-testing-places (funcall method 'eglot name)) places))))
        (should (equal (rxref-testing-places (xref-backend-apropos 'eglot "foo")) '(("b.c" 1 4)))))
      (ert-info ("The session goes on")
        (eglot-testing-answer "definition" (eglot-testing-location "a.c" 0 4))
        (let ((rxref-backend-timeout nil))
          (should (equal (rxref-testing-places
                          (xref-backend-definitions 'eglot (xref-backend-identifier-at-point 'eglot)))
                         '(("a.c" 1 4)))))
        (should (jsonrpc-running-p server))))))

(ert-deftest backends-a-name-that-emacs-lacks-is-given-little-time ()
  (rxref-testing-in-project '(("a.el" "(defun backends-test--near ())\n")
                              ("../lib/far.el" "(defun backends-test--far ())\n"))
    (find-file "a.el")
    (setq-local project-vc-external-roots-function (lambda () (list (expand-file-name "../lib/"))))
    (cl-flet ((find (name) (rxref-testing-places (xref-backend-definitions 'elisp name))))
      ;; A modified buffer is read during the search, which this makes slow.
      (goto-char (point-max))
      (insert "(backends-test--far)")
      (cl-letf* ((rxref--elisp-patience 0)
                 (read (symbol-function 'rxref--buffer-text))
                 ((symbol-function 'rxref--buffer-text)
                  (lambda (name) (sleep-for 0.05) (funcall read name))))
        (should (string-search "still reading"
                               (rxref-testing-messages (should-not (find "backends-test--far"))))))
      (accept-process-output nil 0.01)
      (should rxref--collection)
      (rxref--stop-collecting)
      (let ((rxref--elisp-patience 60))
        (should (equal (find "backends-test--near") '(("a.el" 1 7))))
        (should (equal (find "backends-test--far") '(("../lib/far.el" 1 7))))))))

(defmacro backends-test-displaced (&rest body)
  "Run BODY on a call of foo, with the test backend after rxref on the global hook."
  (declare (indent 0) (debug t))
  `(rxref-testing-in-project '(("a.c" "int far(void) { return foo(bar); }\n") ("b.c" "int foo() {}\n"))
     (find-file "a.c")
     (search-forward "fo")
     (let ((xref-backend-functions (list #'rxref--backend #'ignore (lambda () 'backends-test)
                                         #'etags--xref-backend))
           (backends-test-answer (backends-test-items '("c.c" 1 0))))
       ,@body)))

(defun backends-test-definitions ()
  "Return the places that the buffer's backend gives for the identifier at point."
  (let ((backend (xref-find-backend)))
    (rxref-testing-places
     (xref-backend-definitions backend (xref-backend-identifier-at-point backend)))))

(ert-deftest backends-the-displaced-one-gets-its-turn-when-rxref-finds-nothing ()
  (backends-test-displaced
    (should (equal (backends-test-definitions) '(("b.c" 1 4))))
    (search-forward "ba")
    (should (equal (backends-test-definitions) '(("c.c" 1 0))))
    (let ((backends-test-answer (lambda (name) (list name))))
      (should (equal (xref-backend-references 'rxref "typed") '("typed"))))
    (should (equal (sort (all-completions "f" (xref-backend-identifier-completion-table 'rxref))
                         #'string<)
                   '("fancy" "far" "foo")))))

(ert-deftest backends-the-displaced-one-is-not-asked-for-a-name-from-outside ()
  (defvar rxref--outside)
  (backends-test-displaced
    (let ((rxref--outside nil))
      (cl-letf (((symbol-function 'rxref--definitions) (lambda (_) (ignore (setq rxref--outside t)))))
        (should-not (backends-test-definitions))))))

(ert-deftest backends-etags-is-not-made-to-ask-for-a-table ()
  (rxref-testing-in-project '(("a.c" "int x = foo();\n"))
    (find-file "a.c")
    (search-forward "fo")
    (should (memq #'etags--xref-backend (default-value 'xref-backend-functions)))
    (cl-letf (((symbol-function 'read-file-name) (lambda (&rest _) (ert-fail "It asked"))))
      (should-not (backends-test-definitions)))))

(ert-deftest backends-xref-s-function-for-a-directory-is-ours-unless-it-is-the-user-s ()
  (defvar xref-references-in-directory-function)
  (rxref-testing-in-project '(("a.c" "foo\n") ("d/b.c" "foo\n"))
    (find-file "a.c")
    ;; The option is that of an xref newer than any here.
    (cl-letf (((get 'xref-references-in-directory-function 'standard-value) '(#'ignore))
              (xref-references-in-directory-function #'ignore)
              (mine #'list))
      (rxref-mode)
      (should (equal (rxref-testing-places
                      (funcall xref-references-in-directory-function "foo" (expand-file-name "d/")))
                     '(("d/b.c" 1 0))))
      (rxref-mode -1)
      (should (eq xref-references-in-directory-function #'ignore))
      (setq xref-references-in-directory-function mine)
      (rxref-mode)
      (should (eq xref-references-in-directory-function mine))
      (cl-letf (((symbol-function 'xref-references-in-directory) (lambda (name _) (list name))))
        (should (equal (xref-backend-references 'rxref "foo") '("foo")))))))

(ert-deftest backends-a-union-has-each-place-once ()
  (backends-test-in-buffer
    (make-symbolic-link "p" "../link")
    (let ((rxref-combine-backends 'union))
      (should (equal (backends-test-ask #'xref-backend-definitions
                                        (backends-test-items '("../link/b.c" 1 0)))
                     '(("../link/b.c" 1 0))))
      (should (equal (backends-test-ask #'xref-backend-references
                                        (backends-test-items '("a.c" 1 27) '("c.c" 1 0)))
                     '(("a.c" 1 27) ("c.c" 1 0) ("a.c" 1 23) ("b.c" 1 4)))))))

(ert-deftest backends-a-lisp-definition-with-no-line-is-one-jump ()
  (rxref-testing-in-project '(("a.el" "(defun backends-test--f ())\n(defvar backends-test--f 1)\n"))
    (load (expand-file-name "a.el") nil t)
    (find-file "a.el")
    (let ((rxref-combine-backends 'union)
          (project-vc-external-roots-function #'ignore))
      (should (= (length (xref-backend-definitions 'elisp "backends-test--f")) 2))
      (makunbound 'backends-test--f)
      (should (= (length (xref-backend-definitions 'elisp "backends-test--f")) 2)))))

(ert-deftest backends-tables-merge-and-a-name-goes-to-the-backend-that-knows-it ()
  (backends-test-in-buffer
    (should (equal (sort (all-completions "f" (xref-backend-identifier-completion-table 'backends-test))
                         #'string<)
                   '("fancy" "far" "foo")))
    (should (equal (backends-test-ask #'xref-backend-definitions
                                      (lambda (_) (list (xref-make "" (xref-make-bogus-location ""))))
                                      "far")
                   '(("a.c" 1 4))))))

(ert-deftest backends-without-a-search-of-their-own-get-the-native-one ()
  (rxref-testing-in-project '(("a.el" "(foo foo-x)") ("../lib/b.el" "'foo"))
    (find-file "a.el")
    (should (eq (xref-find-backend) 'elisp))
    (setq-local project-vc-external-roots-function (lambda () (list (expand-file-name "../lib/"))))
    (let ((exec-path nil) (rxref-combine-backends nil))
      (should (equal (rxref-testing-places (xref-backend-references 'elisp "foo"))
                     '(("a.el" 1 1) ("../lib/b.el" 1 1)))))))

(ert-deftest backends-libraries-are-searched-and-indexed-only-on-demand ()
  (rxref-testing-in-project '(("a.c" "foo") ("../sibling/b.c" "foo") ("../lib/c.c" "int foo() {}"))
    (let ((rproject-extra-roots '("../sibling" ("../lib" :kind library))))
      (cl-flet ((files (items) (mapcar #'car (rxref-testing-places items))))
        (should (equal (mapcar #'car (rxref-testing-references "foo")) '("a.c" "../sibling/b.c")))
        (should (= (length (rxref--projects)) 2))
        (should (equal (files (xref-backend-definitions 'rxref "foo")) '("../lib/c.c")))
        (should (equal (files (rxref-references "foo" :predicate (lambda (root) (plist-get root :read-only))))
                       '("../lib/c.c")))
        (let ((rxref-search-libraries t))
          (should (= (length (rxref-testing-references "foo")) 3))))
      (cl-letf (((symbol-function 'completing-read) (lambda (&rest _) "foo"))
                ((symbol-function 'completing-read-multiple)
                 (lambda (_ roots &rest _) (last (all-completions "" roots)))))
        (save-current-buffer (call-interactively #'rxref-find-references-in-roots)))
      (should (string-search "Left 1 of 1" (cadr (should-error (rxref-testing-replace-all "bar"))))))))

(ert-deftest backends-replacing-spares-a-read-only-root-inside-the-project ()
  (rxref-testing-in-project '(("a.c" "foo\n") ("vendor/b.c" "foo\n"))
    (let ((rproject-extra-roots '(("vendor" :read-only t))))
      (xref-find-references "foo")
      (should (string-search "Left 1 of 2" (rxref-testing-messages (rxref-testing-replace-all "bar"))))
      (should (equal (mapcar #'rxref-testing-bytes '("a.c" "vendor/b.c")) '("bar\n" "foo\n"))))))

(ert-deftest backends-every-way-to-replace-spares-a-package-s-library ()
  (dolist (replace (list (lambda () (project-find-regexp "foo") (rxref-testing-replace-all "bar"))
                         (lambda ()
                           (cl-letf (((symbol-function 'read-event) (lambda (&rest _) ?!))
                                     ((symbol-function 'read-key) (lambda (&rest _) ?!)))
                             (condition-case error (project-query-replace-regexp "foo" "bar")
                               (user-error (message "%s" (cadr error)))))
                           (save-some-buffers t))))
    (let ((library "py/venv/lib/python3.11/site-packages/l.py"))
      (rxref-testing-in-project `(("py/a.py" "foo\n") ("py/pyproject.toml" "")
                                  ("py/venv/pyvenv.cfg" "") (,library "foo\n"))
        (with-current-buffer (find-file-noselect "py/a.py")
          (should (string-search "Left 1 of 2" (rxref-testing-messages (funcall replace)))))
        (should (equal (mapcar #'rxref-testing-bytes (list "py/a.py" library)) '("bar\n" "foo\n")))))))

(ert-deftest backends-a-mode-s-roots-outlast-the-buffer-of-the-search ()
  (rxref-testing-in-project '(("a.c" "foo\n") ("../other/d/b.c" "foo\n"))
    (let* ((other (expand-file-name "../other/"))
           (rproject-root-overrides `((,other :read-only t))))
      (with-current-buffer (find-file-noselect "a.c")
        (setq-local project-vc-external-roots-function (lambda () (list other)))
        (with-current-buffer (rxref-grep "foo")
          (revert-buffer)
          (while (equal mode-line-process ":searching")
            (accept-process-output nil 0.01))
          (should (string-search "with 2 matches" (buffer-string))))
        (xref-find-references "foo"))
      (should (string-search "Left 1 of 2" (rxref-testing-messages (rxref-testing-replace-all "bar"))))
      (should (equal (rxref-testing-bytes (concat other "d/b.c")) "foo\n")))))

(provide 'backends-test)
;;; backends-test.el ends here
