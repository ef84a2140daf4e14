;;; results-test.el --- The buffer of results, and edits from it  -*- lexical-binding: t; -*-

;;; Commentary:

;; Stock xref's buffer is the oracle for ours.  Only the newest xref has
;; Xref-Edit mode; with an older one, these tests set up the editing of
;; Occur, on which that mode is built.

;;; Code:

(require 'rxref-testing)
(require 'rxref-edit)

;;;; The buffer

(defconst results-test-files
  `(("a.c" ,(apply #'concat (make-list 150 "\tfoo(é, foo);\n\n")))
    ("b/long.txt" ,(concat "foo\n" (make-string 390 ?x) " foo " (make-string 900 ?y) " foo\n"))
    ("c.txt" ,(concat (make-string 999 ?\n) "foo"))
    ("d.txt" "foo"))
  "Files with more hits than xref is left alone with.")

(defun results-test-contents (keys)
  "Return each character of the xref buffer, with its properties KEYS."
  (with-current-buffer "*xref*"
    (cl-loop for position from 1 below (point-max)
             collect (cons (char-after position)
                           (mapcar (lambda (key) (get-text-property position key)) keys)))))

(defun results-test-show (items &optional stock)
  "Show ITEMS in an xref buffer, without our advice if STOCK is non-nil."
  (unwind-protect
      (save-current-buffer
        (rxref--set-advice rxref--advice (not stock))
        (rxref--show (lambda () items) "items" ""))
    (rxref--set-advice rxref--advice t)))

(ert-deftest results-a-large-buffer-is-that-of-stock-xref ()
  (rxref-testing-in-project results-test-files
    (let ((found (xref-backend-references 'rxref "foo"))
          (needed '(xref-item xref-group invisible))
          (shown '(face mouse-face keymap help-echo)))
      (random "results")
      (dolist (items (list found (cl-sort (copy-sequence found) (lambda (_ _) (= (random 2) 0)))))
        (dolist (xref-file-name-display '(project-relative abs nondirectory))
          (results-test-show items t)
          (let* ((stock (mapcar #'results-test-contents (list needed shown)))
                 (updates 0)
                 (xref-after-update-hook (list (lambda () (cl-incf updates)))))
            (results-test-show items)
            (should (= updates 1))
            (should (equal (results-test-contents needed) (car stock)))
            (with-current-buffer "*xref*"
              (should rxref--buffer-layout)
              (should (memql (bound-and-true-p xref-num-matches-found) (list nil (length items))))
              (cl-loop for start from 1 below (point-max) by 100
                       do (jit-lock-fontify-now start (min (point-max) (+ start 100)))))
            (should (equal (results-test-contents shown) (cadr stock)))))))))

(ert-deftest results-stock-commands-work-in-a-large-buffer ()
  (rxref-testing-in-project results-test-files
    (xref-find-references "foo")
    (switch-to-buffer "*xref*")
    (save-current-buffer
      (execute-kbd-macro (kbd "g M-< N n RET"))
      (should (equal (list (buffer-name) (point)) '("long.txt" 396))))
    (rxref-testing-replace-all "bar")
    (pcase-dolist (`(,name ,text) results-test-files)
      (should (equal (decode-coding-string (rxref-testing-bytes name) 'utf-8)
                     (string-replace "foo" "bar" text))))))

(ert-deftest results-a-user-s-function-gets-every-item ()
  (rxref-testing-in-project results-test-files
    (let* (items (xref-show-xrefs-function (lambda (fetcher _) (setq items (funcall fetcher)))))
      (xref-find-references "foo")
      (should (= (cl-count-if #'xref-match-item-p items) 305)))))

(ert-deftest results-an-xref-with-another-layout-fills-its-own-buffer ()
  (rxref-testing-in-project results-test-files
    (let ((groups (xref--analyze (xref-backend-references 'rxref "foo"))))
      (rxref--insert-groups (lambda (groups) (dolist (group groups) (insert (car group) ";")))
                            groups)
      (should (equal (buffer-string) "a.c;b/long.txt;c.txt;d.txt;")))))

(ert-deftest results-an-unsure-hit-has-a-face-and-is-replaced ()
  (rxref-testing-in-project '(("a.c" "x.foo()"))
    (results-test-show
     (list (rxref--make-item (expand-file-name "a.c") 1 2 3 (copy-sequence "x.foo()") 2 t ?. ?\( t)))
    (with-current-buffer "*xref*"
      (search-forward "x.")
      (should (eq (get-text-property (point) 'face) 'rxref-unsure)))
    (rxref-testing-replace-all "bar")
    (should (equal (rxref-testing-bytes "a.c") "x.bar()"))))

;;;; Replacing twice

(ert-deftest results-a-second-replacement-changes-nothing ()
  (dolist (text `("count\n" "int count\nx" "count+count" "f(count, count);\n" "count \377 count\r\n\n"
                  ,(concat (make-string 500 ?-) "count")))
    (dolist (new '("count_all" "my_count" "count.count"))
      (dolist (search '(xref-find-references project-find-regexp))
        (ert-info ((format "%S %s %s" text new search))
          (rxref-testing-in-project `(("a.c" ,text binary))
            (funcall search "count")
            (rxref-testing-replace-all new)
            (ignore-errors (rxref-testing-replace-all new))
            (should (equal (rxref-testing-bytes "a.c") (string-replace "count" new text)))))))))

(ert-deftest results-a-hit-whose-edge-has-changed-is-skipped ()
  (rxref-testing-in-project `(("a.c" ,(concat (make-string 500 ?-) "foo;\nfoo\nfoo\n")))
    (xref-find-references "foo")
    (with-current-buffer (find-file-noselect "a.c")
      (subst-char-in-region 500 501 ?- ?x)
      (goto-char (line-end-position 2))
      (insert "d"))
    (rxref-testing-replace-all "bar")
    (should (string-suffix-p "-xfoo;\nfood\nbar\n" (rxref-testing-bytes "a.c")))))

;;;; Xref-Edit mode

(defun results-test-start-editing ()
  "Search for \"foo\", and edit the results, in a buffer that becomes current."
  (xref-find-references "foo")
  (switch-to-buffer "*xref*")
  (if (fboundp 'xref-change-to-xref-edit-mode)
      (xref-change-to-xref-edit-mode)
    (setq buffer-read-only nil)
    (while (re-search-forward "^ *[0-9]+: ?" nil t)
      (let* ((start (match-beginning 0))
             (end (point))
             (place (xref-location-marker (xref-item-location (get-text-property start 'xref-item)))))
        ;; Emacs 28 has a space after the number.
        (when (< emacs-major-version 29)
          (delete-region (cl-decf end) (1+ end)))
        (add-text-properties start end '(occur-prefix t rear-nonsticky t))
        (put-text-property start (line-end-position) 'occur-target `((,place . ,place)))))
    (add-hook 'after-change-functions #'occur-after-change-function nil t)
    (run-hooks 'xref-edit-mode-hook))
  (goto-char (point-min)))

(defun results-test-text (file)
  "Return the text of the buffer that visits FILE."
  (with-current-buffer (find-file-noselect file)
    (save-restriction (widen) (buffer-substring-no-properties 1 (point-max)))))

(ert-deftest results-an-edit-changes-only-what-was-typed ()
  (let ((long (make-string 600 ?-)))
    (dolist (text (list "a foo b\n" "foo(foo, foo)\n" (concat "foo " long) (concat long " foo\n")
                        (concat "foo " long " foo " long "\n") "\377 foo \376 foo \375\n"
                        "a\nfoo\r\nb\n" (apply #'concat (make-list 160 "foo foo\n"))))
      (ert-info ((prin1-to-string text))
        (rxref-testing-in-project `(("a.c" ,text binary))
          (results-test-start-editing)
          (let ((before (results-test-text "a.c")))
            (cl-letf (((symbol-function 'recenter) #'ignore))
              (while (search-forward "foo" nil t)
                (insert "X")))
            (should (equal (results-test-text "a.c") (string-replace "foo" "fooX" before)))))))))

(ert-deftest results-an-edit-of-an-outdated-line-is-refused-every-time ()
  (dolist (change (list (lambda () (insert "new\n"))
                        (lambda () (end-of-line) (insert " more"))
                        (lambda () (narrow-to-region (line-beginning-position 2) (point-max)))))
    (rxref-testing-in-project '(("a.c" "a foo\nb\n"))
      (save-current-buffer (results-test-start-editing))
      (with-current-buffer (find-file-noselect "a.c")
        (funcall change)
        ;; A marker follows its line, so that one has to go.
        (when (looking-at "a foo") (delete-char 6)))
      (let ((before (results-test-text "a.c")))
        (with-current-buffer "*xref*"
          (search-forward "fo")
          (should-error (insert "X") :type 'user-error)
          (should-error (delete-char 1) :type 'user-error))
        (should (equal (results-test-text "a.c") before))))))

(ert-deftest results-lines-are-not-joined ()
  (rxref-testing-in-project '(("a.c" "foo 1\nfoo 2\n"))
    (results-test-start-editing)
    (search-forward "foo 1")
    (should-error (delete-char 1) :type 'user-error)
    (should (equal (results-test-text "a.c") "foo 1\nfoo 2\n"))))

;;;; Advice

(ert-deftest results-advice-stands-aside-unless-its-target-fits ()
  (rxref-testing-in-directory '(("one.el" "(defun results-test-target (a) a)")
                                ("two.el" "(defun results-test-target (a b) (+ a b))"))
    (let* ((target (intern "results-test-target"))
           (advice `((,target :filter-return 1+ "none" (1 . 1)))))
      (unwind-protect
          (progn (rxref--set-advice advice t)
                 (should-not (or (fboundp target) (advice-member-p '1+ target)))
                 (load (expand-file-name "one.el") nil t)
                 (should (= (funcall target 1) 2))
                 (load (expand-file-name "two.el") nil t)
                 (should (= (funcall target 1 1) 2))
                 (load (expand-file-name "one.el") nil t)
                 (should (= (funcall target 1) 2))
                 (rxref--set-advice advice nil)
                 (load (expand-file-name "one.el") nil t)
                 (should (= (funcall target 1) 1)))
        (rxref--set-advice advice nil)
        (fmakunbound target)))))

(ert-deftest results-the-status-names-advice-that-stands-aside ()
  (cl-flet ((status ()
              (rxref--review-advice)
              (save-window-excursion (with-temp-buffer (rxref-status) (buffer-string)))))
    (cl-letf (((symbol-function 'xref--buf-pairs-iterator) (lambda (_items _more)))
              ((symbol-function 'project-search) nil))
      (should (string-match-p "xref--buf-pairs-iterator has changed, so .* read-only roots" (status)))
      (should (string-search "project-search is gone" (status))))
    (should-not (string-search "Advice" (status)))))

(ert-deftest results-all-advice-fits-this-emacs ()
  (require 'dired-aux)
  (pcase-dolist (`(,symbol ,_ ,function) rxref--advice)
    (should (eq (fboundp symbol) (and (advice-member-p function symbol) t)))))

(provide 'results-test)
;;; results-test.el ends here
