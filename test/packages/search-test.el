;;; search-test.el --- Live search and edits under real packages  -*- lexical-binding: t; -*-

;;; Commentary:

;; The prompt under Vertico with Consult, Ivy and Helm, and the way from
;; a search through Embark and wgrep to the files.

;;; Code:

(require 'packages-testing)
(require 'consult)
(require 'embark)
(require 'helm-mode)
(require 'ivy)
(require 'orderless)
(require 'vertico)
(require 'wgrep)
(require 'rxref-live)

(global-set-key [f5] #'rxref-live-grep)
(global-set-key [f6] #'rxref-live-symbols)
(global-set-key [f7] #'embark-export)
(global-set-key [f8] #'consult-ripgrep)
(global-set-key [remap consult-ripgrep] #'rxref-consult-ripgrep)

(defconst search-test-files
  '(("a.c" "start\n") ("d/b.c" "\n\tint one = two;\nvoid one_more(void) { start; }\n"))
  "A small project.")

(defun search-test-place ()
  "Return the file, line and column of the window that was last selected."
  (with-selected-window (or (minibuffer-selected-window) (selected-window))
    (list (file-name-nondirectory buffer-file-name) (line-number-at-pos)
          (- (point) (line-beginning-position)))))

(defmacro search-test-under-each (&rest body)
  "Run BODY in a small project under each interface, with Orderless."
  (declare (indent 0) (debug t))
  `(dolist (mode '(vertico-mode ivy-mode helm-mode))
     (ert-info ((symbol-name mode))
       (rxref-testing-in-project search-test-files
         (packages-testing-with-modes (list mode)
           (let ((completion-styles '(orderless basic))
                 (rxref-live-grep-history nil))
             (packages-testing-visit "a.c")
             ,@body))))))

(defun search-test-choose (keys &optional last)
  "Type KEYS and then LAST, by default RET.  Return the place that it leads to."
  (packages-testing-type keys #'packages-testing-settle (or last "RET") #'search-test-place))

(ert-deftest live-each-interface-goes-to-the-chosen-place ()
  (search-test-under-each
    (should (equal (search-test-choose "<f5> t w . SPC o n e") '("b.c" 2 5)))
    (should (equal rxref-live-grep-history '("tw. one")))
    (should (equal (packages-testing-type "M-," #'search-test-place) '("a.c" 1 0)))
    (should (equal (search-test-choose "<f5> M-n" "C-n RET") '("b.c" 3 22)))
    (should (equal (search-test-choose "<f8> o n e SPC - t c # s t a r t") '("b.c" 3 5)))
    (should (equal (search-test-choose "<f6> o m r") '("b.c" 3 5)))))

(ert-deftest live-each-interface-says-that-a-list-is-cut-and-shows-all ()
  (search-test-under-each
    (let ((rxref-live-limit 1))
      (should (string-search
               "first 1; C-c C-o shows all"
               (packages-testing-type "<f5> o n e" #'packages-testing-settle
                                      (lambda ()
                                        (run-hook-with-args 'pre-redisplay-functions (selected-window))
                                        (overlay-get rxref-live--note 'after-string)))))
      (save-current-buffer
        (packages-testing-type "<f5> o n e" #'packages-testing-settle "C-c C-o")))
    (rxref-testing-replace-all "uno")
    (should (equal (rxref-testing-bytes "d/b.c")
                   "\n\tint uno = two;\nvoid uno_more(void) { start; }\n"))))

(ert-deftest live-consult-previews-and-groups ()
  (rxref-testing-in-project search-test-files
    (packages-testing-with-modes '(vertico-mode)
      (packages-testing-visit "a.c")
      (dolist (keys '("<f5> o n e C-n" "<f6> o n e C-n"))
        (should (equal (packages-testing-type
                        keys (lambda ()
                               (sleep-for 0.2)
                               (list (with-selected-window (minibuffer-selected-window)
                                       (buffer-substring-no-properties (point) (+ (point) 8)))
                                     (funcall (vertico--metadata-get 'group-function)
                                              (car vertico--candidates) nil))))
                       '("one_more" "d/b.c"))))
      (should (equal (search-test-place) '("a.c" 1 0)))
      (should-not (get-file-buffer "d/b.c"))
      (let ((consult--customize-alist nil))
        (consult-customize consult-ripgrep :preview-key "M-.")
        (should (equal (packages-testing-type "<f5> o n e" #'search-test-place) '("a.c" 1 0)))
        (should (equal (cdr (packages-testing-type
                             "<f5> o n e M-."
                             (lambda () (with-selected-window (minibuffer-selected-window)
                                          (list nil (line-number-at-pos))))))
                       '(2)))))))

(ert-deftest live-the-key-of-consult-ripgrep-uses-rxref-where-it-can ()
  (rxref-testing-in-project search-test-files
    (packages-testing-with-modes '(vertico-mode)
      (packages-testing-visit "a.c")
      (should (equal (search-test-choose "<f8> t w o") '("b.c" 2 11)))
      (cl-letf (((symbol-function 'consult--grep) (lambda (_ _ dir _) (list 'ripgrep dir))))
        (should (equal (rxref-consult-ripgrep '("a.c")) '(ripgrep ("a.c"))))
        (let ((default-directory "/sudo::/"))
          (cl-letf (((symbol-function 'file-remote-p) #'always))
            (should (equal (rxref-consult-ripgrep) '(ripgrep nil)))))
        (packages-testing-without-rxref
          (should (equal (rxref-consult-ripgrep) '(ripgrep nil))))))))

(ert-deftest live-the-same-keys-find-what-consult-ripgrep-finds ()
  (rxref-testing-in-project '(("a.py" "nut cake\nnut bread\nnut -x\n") ("b.c" "top\na.b nut/#\n")
                              (".h/c.txt" "hazel\n") (".gitignore" "*.o\n") ("d.o" "pecan\n"))
    (packages-testing-with-modes '(vertico-mode)
      (packages-testing-visit "a.py")
      (cl-flet ((lines (command input)
                  (packages-testing-type
                   (format "M-x %s RET" command)
                   (mapconcat (lambda (it) (key-description (list it))) input " ")
                   (lambda ()
                     (with-timeout (20)
                       (while (not vertico--candidates)
                         (sit-for 0.05)
                         (vertico--exhibit)))
                     (sort (mapcar (lambda (it) (and (string-match "[^:]*[:-][0-9]+" it)
                                                     (match-string-no-properties 0 it)))
                                   vertico--candidates)
                           #'string<)))))
        (pcase-dolist (`(,input ,style)
                       '(("nut -t c") ("-t c -- nut") ("nut \\-x") ("a.b nut -F") ("NUT -i -g *.c")
                         ("nut#bread !cake") ("\d/nut\\W#/b.c") ("hazel -.") ("nut,cake" comma)
                         ("nut/#" none)
                         ;; RET hands these to ripgrep.
                         ("a.b -C1\r") ("pecan -uu\r") ("-U -- top#b.c\r") ("\d%t/# -C 1\r")
                         ("nut -m1,cake\r" comma)))
          (ert-info (input)
            (let* ((completion-styles '(orderless basic))
                   (consult-async-split-style (or style 'perl))
                   (consult-preview-key nil)
                   (theirs (lines 'consult-ripgrep (string-remove-suffix "\r" input))))
              (should theirs)
              (should (equal (lines 'rxref-consult-ripgrep input) theirs)))))
        (should (equal (lines 'rxref-consult-ripgrep "nut -- -t c") '("b.c:2")))
        (should (equal (lines 'rxref-consult-ripgrep "pecan -- -uu\r") '("d.o:1")))))))

;;;; wgrep

(defconst search-test-hard-files
  (let ((long (make-string 600 ?-)))
    `(("a.c" "foo(foo, foo)\nfoo\n") ("b:1:c.c" ,(concat long " foo " long " foo " long))
      ("bytes.c" "// -*- coding: utf-8 -*-\n\377 foo \376 foo \375\n") ("dos.c" "a\r\nfoo\r\n")
      ("mixed.c" "a\nfoo\r\n") ("z.c" "foo 1\nfoo 2\n")))
  "Files whose summaries are not their lines, as bytes.")

(defun search-test-edit-and-check ()
  "With wgrep, type X after each \"foo\" in the results.  Nothing else may change."
  (wgrep-change-to-wgrep-mode)
  (goto-char (point-min))
  (forward-line)
  (while (search-forward "foo" nil t)
    (insert "X"))
  (wgrep-finish-edit)
  (let ((select-safe-coding-system-function nil))
    (save-some-buffers t))
  (pcase-dolist (`(,name ,text) search-test-hard-files)
    (should (equal (rxref-testing-bytes name) (string-replace "foo" "fooX" text)))))

(defmacro search-test-with-hard-files (&rest body)
  "Run BODY in a project of `search-test-hard-files'."
  (declare (indent 0) (debug t))
  `(rxref-testing-in-project (mapcar (lambda (file) `(,@file binary)) search-test-hard-files)
     (packages-testing-with-modes '(vertico-mode)
       (packages-testing-visit "a.c")
       ,@body)))

(defun search-test-export (keys)
  "Type KEYS at `rxref-live-grep', export, and make that buffer current."
  (condition-case nil
      (execute-kbd-macro (kbd (concat "<f5> " keys " <f7>")))
    (quit nil))
  (accept-process-output nil 0.01)
  (set-buffer (cl-find 'grep-mode (buffer-list)
                       :key (lambda (buffer) (buffer-local-value 'major-mode buffer)))))

(ert-deftest live-wgrep-edits-the-export-of-a-cut-list-without-loss ()
  (search-test-with-hard-files
    (let ((rxref-live-limit 2))
      (search-test-export "f o o"))
    (search-test-edit-and-check)))

(ert-deftest live-embark-exports-only-what-is-selected ()
  (search-test-with-hard-files
    (let ((rxref-live-map `(keymap (f9 . embark-select) ,@(cdr rxref-live-map))))
      (search-test-export "f o o SPC [ 1 2 ] C-n <f9>"))
    (should (string-suffix-p "\n\nz.c\0002:foo 2\n" (buffer-string)))))

(ert-deftest live-wgrep-edits-the-buffer-of-rxref-grep-without-loss ()
  (search-test-with-hard-files
    (set-buffer (rxref-grep "foo"))
    (while (equal mode-line-process ":searching")
      (accept-process-output nil 0.01))
    (should (eq (key-binding (kbd "C-c C-p")) #'wgrep-change-to-wgrep-mode))
    (search-test-edit-and-check)))

(ert-deftest live-wgrep-refuses-a-line-that-has-changed ()
  (search-test-with-hard-files
    (search-test-export "f o o SPC - - SPC - g b *")
    (rxref-testing-write "b:1:c.c" "other foo text")
    (wgrep-change-to-wgrep-mode)
    (goto-char (point-max))
    (search-backward "foo")
    (insert "X")
    (wgrep-finish-edit)
    (should (equal (with-current-buffer (find-file-noselect "b:1:c.c") (buffer-string))
                   "other foo text"))))

(provide 'search-test)
;;; search-test.el ends here
