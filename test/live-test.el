;;; live-test.el --- Search as you type  -*- lexical-binding: t; -*-

;;; Commentary:

;; What each input finds, with and without the index, and the prompt in
;; Emacs's own interfaces.

;;; Code:

(require 'icomplete)
(require 'rxref-testing)
(require 'rxref-live)

(defun live-test-candidates (input &optional symbols)
  "Return the list for INPUT, or the problem with it.  SYMBOLS asks for those.
It must be the same before and after indexing."
  (let ((answers (cl-loop repeat 2
                          for session = (rxref-live--open symbols nil)
                          for candidates = (rxref-live--update session input t)
                          collect (if (stringp (rxref-live--state session))
                                      (rxref-live--state session)
                                    candidates)
                          do (rxref-wait-for-index))))
    (should (equal (car answers) (cadr answers)))
    (car answers)))

(defun live-test-lines (input)
  "Return the line of each candidate for INPUT."
  (mapcar (lambda (candidate) (xref-location-line (rxref-live--location candidate)))
          (live-test-candidates input)))

(defun live-test-files (input)
  "Return the file of each candidate for INPUT."
  (mapcar (lambda (candidate) (get-text-property 0 'rxref-live--name candidate)) (live-test-candidates input)))

(defun live-test-marks (candidate)
  "Return the highlighted texts of CANDIDATE."
  (cl-loop for (start end properties) in (object-intervals candidate)
           when (eq (plist-get properties 'face) 'xref-match)
           collect (substring-no-properties candidate start end)))

;;;; What is found

(ert-deftest live-terms-must-all-match-a-line ()
  (rxref-testing-in-project
      '(("a.txt" "alpha beta\nBeta, alpha\nalpha\nbeta\na.b[i] -- x\naxb\nalphabet_\nété\n"))
    (pcase-dolist (`(,input . ,lines)
                   '(("alpha beta" 1 2) ("beta  alpha " 1 2) ("Beta alpha" 2) ("^beta" 2 4)
                     ("alpha\\ beta" 1) ("a[ ]b" 1) ("a.b" 1 5 6) ("\\_<alpha\\_> a$" 1 2 3)
                     ("\\Wbeta" 1) ("ét" 8) ("Ét") ("") ("  ") (" -- -w")
                     ;; Half typed.
                     ("axb\\" 6) ("axb\\(" 6) ("axb[a-" 6) ("axb\\{1" 6) ("[") ("axb \\(" 6)
                     ("axb\\|" 6) ("\\(axb\\|" 6) ("\\(?:axb\\|\\(ét" 6 8) ("axb\\\\|")
                     ("axb --" 6) ("axb -- " 6) ("axb -- -" 6) ("axb -- -t" 6) ("axb -- --glob=" 6)
                     ;; Flags.
                     ("a.b -- -F" 5) ("b[i -- --fixed-strings" 5) ("beta -- -s" 1 4)
                     ("BETA -- -i" 1 2 4) ("BETA -- -i -s") ("alpha -- -w" 1 2 3)
                     ("alp\\|alpha -- -w" 1 2 3) ("AXB -- -wi" 6) ("axb -- --hidden -." 6)
                     ("beta -- -sS" 1 2 4) ("Beta -- -i --smart-case" 2) ("-\\- x" 5)))
      (ert-info (input)
        (should (equal (live-test-lines input) lines))))))

(ert-deftest live-terms-agree-with-emacs-on-random-lines ()
  (random "live")
  (cl-flet ((some (count pieces separator)
              (mapconcat (lambda (_) (rxref-testing-pick pieces)) (make-list count nil) separator)))
    (let ((lines (cl-loop repeat 60 collect (some (random 9) '("ab" "b" "é" " " "_" "-" "C") "")))
          (case-fold-search t))
      (rxref-testing-in-project `(("a.txt" ,(concat (string-join lines "\n") "\n")))
        (dotimes (_ 60)
          (let ((terms (cl-loop repeat (1+ (random 3))
                                collect (some (1+ (random 2))
                                              '("ab" "b+" "é" "." "\\bc" "[_-]" "\\(?:c$\\|^a\\)") ""))))
            (ert-info ((prin1-to-string terms))
              (should (equal (live-test-lines (string-join terms " "))
                             (cl-loop for line in lines for number from 1
                                      when (with-syntax-table text-mode-syntax-table
                                             (cl-every (lambda (term) (string-match-p term line))
                                                       terms))
                                      collect number))))))))))

(ert-deftest live-a-candidate-shows-its-place-and-matches ()
  (rxref-testing-in-project `(("d/a.c" ,(concat "\n\té beta(alpha, betas)\n" (make-string 9000 ?x)
                                                " alpha beta")))
    (let ((candidates (live-test-candidates "alpha beta")))
      (should (equal candidates '("d/a.c:2:\té beta(alpha, betas)" "d/a.c:3:…alpha beta")))
      (should (equal (live-test-marks (car candidates)) '("beta" "alpha" "beta")))
      (should (equal (mapcar (lambda (it) (xref-file-location-column (rxref-live--location it))) candidates)
                     '(3 9001))))
    (should (equal (live-test-marks (car (live-test-candidates "beta -- -w"))) '("beta")))))

(ert-deftest live-types-and-globs-choose-files ()
  (rxref-testing-in-project '(("a.c" "x") ("b.py" "x") ("d/c.h" "x") ("d/e f.rs" "x"))
    (pcase-dolist (`(,flags . ,files)
                   '(("-t c" "a.c" "d/c.h") ("-tpy --type=rust" "b.py" "d/e f.rs")
                     ("-T c --type-not rust" "b.py") ("-g *.h" "d/c.h") ("-g !d" "a.c" "b.py")
                     ("-g 'e f.*'" "d/e f.rs") ("-g d/** -g !*.rs" "d/c.h") ("-wg*.{c,py}" "a.c" "b.py")))
      (ert-info (flags)
        (should (equal (live-test-files (concat "x -- " flags)) files))))))

(ert-deftest live-a-bad-flag-is-named ()
  (rxref-testing-in-project '(("a.c" "x"))
    (pcase-dolist (`(,flags ,name) '(("-v" "-v") ("-wU" "-U") ("--no-ignore" "--no-ignore") ("src" "src")
                                     ("-t nonesuch" "nonesuch") ("-g {a" "{a")))
      (should (string-search name (live-test-candidates (concat "x -- " flags)))))))

(ert-deftest live-obeys-ignore-files-and-other-searches-do-not ()
  (rxref-testing-in-project '(("../.ignore" "*.log\n") (".ignore" "/top.c\nout/\r\n*.gen\n[\n")
                              (".rgignore" "!kept.gen\n") ("d/.ignore" "!*.gen\nmine.c")
                              ("d/.rgignore" "no.gen") ("out/.ignore" "!*")
                              ("a.log" "zz") ("top.c" "zz") ("d/top.c" "zz") ("out/a.c" "zz")
                              ("a.gen" "zz") ("kept.gen" "zz") ("d/a.gen" "zz") ("d/no.gen" "zz")
                              ("d/mine.c" "zz") ("mine.c" "zz") ("pipe/a.c" "zz"))
    (rxref-testing-run "mkfifo" "pipe/.ignore")
    (should (equal (live-test-files "zz") '("kept.gen" "mine.c" "d/a.gen" "d/top.c" "pipe/a.c")))
    (should (equal (live-test-files "zz -- -g a.*") '("a.gen" "a.log" "d/a.gen" "pipe/a.c")))
    (should (equal (rxref-live--update (rxref-live--open nil "out") "zz" t) '("a.c:1:zz")))
    (should (= (length (rxref-testing-references "zz")) 11))))

(ert-deftest live-nearest-files-come-first-and-buffers-count ()
  (rxref-testing-in-project '(("a.c" "foo") ("d/a/x.c" "foo") ("d/e/a/x.c" "foo") ("d/e/b.c" "foo")
                              ("d/e/c.c" "") ("d/z.c" "foo") ("d/gone.c" "foo"))
    (with-current-buffer (find-file-noselect "d/gone.c") (erase-buffer))
    (find-file "d/e/c.c")
    (insert "foo")
    (should (equal (live-test-files "foo")
                   '("d/e/c.c" "d/e/b.c" "d/e/a/x.c" "d/z.c" "d/a/x.c" "a.c")))))

(ert-deftest live-only-definitions-come-from-the-other-roots ()
  (rxref-testing-in-project '(("a.c" "int foo;") ("../other/b.c" "int foo;"))
    (let* ((other (expand-file-name "../other/"))
           (project-vc-external-roots-function (lambda () (list other))))
      (should (equal (live-test-files "foo") '("a.c")))
      (should (equal (live-test-candidates "foo" t)
                     (list "a.c:1:foo  variable" (concat other "b.c:1:foo  variable")))))))

(ert-deftest live-a-large-tree-is-searched-outwards-and-whole ()
  (let ((names (cl-loop for n below 1500 collect (format "%d/%d/%d.c" (/ n 500) (% n 7) n))))
    (rxref-testing-in-project (mapcar (lambda (name) (list name "foo")) names)
      (find-file "2/3/1004.c")
      (let* ((rxref-live-limit 2000)
             (files (live-test-files "foo")))
        (should (equal (car files) "2/3/1004.c"))
        (should (cl-every (lambda (file) (string-prefix-p "2/3/" file)) (seq-take files 71)))
        (should (cl-every (lambda (file) (string-prefix-p "2/" file)) (seq-take files 500)))
        (should (equal (sort files #'string<) (sort names #'string<)))))))

(ert-deftest live-lines-deep-in-a-large-file-have-their-numbers ()
  (rxref-testing-in-project
      `(("a.c" ,(mapconcat (lambda (n) (if (zerop (% n 20000)) "common rare" "common filler"))
                           (number-sequence 1 60000) "\n")))
    (dolist (input '("rare" "common rare" "common e$" "rare -- -w"))
      (should (equal (live-test-lines input) '(20000 40000 60000))))))

(ert-deftest live-the-prompt-counts-the-files-that-were-skipped ()
  (rxref-testing-in-project '(("a.c" "foo") ("b.c" "foo is too long"))
    (let ((rxref-max-file-size 5)
          (session (rxref-live--open nil nil)))
      (should (equal (rxref-live--update session "foo" t) '("a.c:1:foo")))
      (should (string-prefix-p "1 not searched" (rxref-live--describe-state session))))))

(ert-deftest live-a-list-is-cut-only-past-the-limit ()
  (rxref-testing-in-project (cl-loop for n below 30 collect (list (format "%02d.c" n) "x x\nx\n"))
    (pcase-dolist (`(,rxref-live-limit ,state) '((59 cut) (60 done)))
      (let ((session (rxref-live--open nil nil)))
        (should (= (length (rxref-live--update session "x" t)) rxref-live-limit))
        (should (eq (rxref-live--state session) state))
        (should (= (length (rxref-live--items session "x")) 90))))))

(ert-deftest live-late-candidates-come-by-a-timer-and-a-key-stops-the-search ()
  (rxref-testing-in-project '(("a.c" "foo\nbar"))
    (let ((session (rxref-live--open nil nil))
          (timers (copy-sequence timer-list))
          (news 0))
      (setf (rxref-live--on-news session) (lambda () (cl-incf news)))
      (cl-progv '(rxref-live--patience) '(0)
        (should-not (rxref-live--update session "bar"))
        (should-not (rxref-live--update session "foo")))
      (while (eq (rxref-live--state session) 'running)
        (accept-process-output nil 0.01))
      (should (equal (rxref-live--update session "foo") '("a.c:1:foo")))
      (should (> news 0))
      ;; This is how `while-no-input' leaves.
      (catch 'key
        (cl-letf (((symbol-function 'rxref-live--make-candidate) (lambda (&rest _) (throw 'key t))))
          (rxref-live--update session "bar" t)))
      (should-not (rxref-live--search session))
      (should (equal (rxref-live--update session "bar" t) '("a.c:2:bar")))
      (should-not (cl-find #'rxref-live--take-late (cl-set-difference timer-list timers)
                           :key #'timer--function)))))

(ert-deftest live-symbols-are-fuzzy-and-described ()
  (rxref-testing-in-project
      '(("a.py" "class Reader:\n    def read_line(self): pass\nread_line(1)\n")
        ("b.c" "int read_line(void);\nint red(void) { }\n#define REALLY_LONG_LINE 1\n"))
    (should (equal (live-test-candidates "readline" t)
                   '("a.py:2:read_line  function in Reader" "b.c:1:read_line  declaration")))
    (should (equal (live-test-marks (car (live-test-candidates "lin rea" t))) '("r" "e" "a" "l" "i" "n")))
    (should (equal (live-test-candidates "RL" t) '("b.c:3:REALLY_LONG_LINE  macro")))
    (should (equal (live-test-candidates "re -- -t py -s" t) '("a.py:2:read_line  function in Reader")))
    (let ((rxref-live-limit 1))
      (should (equal (live-test-candidates "red" t) '("b.c:2:red  function")))
      (should (= (length (rxref-live--items (rxref-live--open t nil) "red")) 4)))
    (with-current-buffer (find-file-noselect "b.c") (insert "int fresh;\n"))
    (should (equal (live-test-candidates "frsh" t) '("b.c:1:fresh  variable")))))

(defun live-test-as-consult ()
  "Return a session that takes the input of `consult-ripgrep'."
  (let ((session (rxref-live--open nil nil)))
    (rxref-live-consult--adapt session)
    session))

(ert-deftest live-consult-s-input-has-flags-and-a-filter ()
  (rxref-testing-in-project '(("a.py" "nut cake\nnut bread\nnut -x\n") ("b.c" "a.b nut/#\n"))
    (pcase-dolist (`(,input . ,lines)
                   '(("#nut -t c" "b.c:1") ("nut -- -t c" "b.c:1") ("#-t c -- nut" "b.c:1")
                     ("#nut \\-x" "a.py:3") ("#-- -x" "a.py:3") ("#nut -w -- cake" "a.py:1")
                     ("#a.b nut -F" "b.c:1") ("#nut a.b -F") ("#cake -" "a.py:1")
                     ("#nut#cake" "a.py:1") ("nut -t py#bread" "a.py:2") ("#nut#b.c" "b.c:1")
                     ("#cake#" "a.py:1") ("#t/" "b.c:1") ("%/#%nut" "b.c:1") ("#")))
      (ert-info (input)
        (should (equal (mapcar (lambda (candidate) (replace-regexp-in-string ":[^:]*\\'" "" candidate))
                               (rxref-live--update (live-test-as-consult) input t))
                       lines))))))

(ert-deftest live-a-filter-sees-past-the-limit-and-goes-by-the-user-s-styles ()
  (rxref-testing-in-project `(("a.c" ,(concat (apply #'concat (make-list 3000 "nut\n")) "nut, nut cake")))
    (let* ((completion-styles '(basic flex))
           (session (live-test-as-consult)))
      (should (equal (rxref-live--update session "#nut#cke" t) '("a.c:3001:nut, nut cake")))
      (should (equal (rxref-testing-places (rxref-live--items session "#nut#cke"))
                     '(("a.c" 3001 0) ("a.c" 3001 5))))
      (let ((rxref-max-results 2000))
        (should-not (rxref-live--update session "#nut#cake" t))
        (should (string-prefix-p "Only the first 2000" (rxref-live--describe-state session)))))))

;;;; The prompt

(defun live-test-type (keys)
  "Type KEYS, in which F5 is `rxref-live-grep'.  Return the file, line and column."
  (let ((overriding-terminal-local-map '(keymap (f5 . rxref-live-grep)))
        (simple (symbol-function 'icomplete-simple-completing-p)))
    ;; Icomplete turns itself off in a macro.
    (cl-letf (((symbol-function 'icomplete-simple-completing-p)
               (lambda () (let ((executing-kbd-macro nil)) (funcall simple)))))
      (execute-kbd-macro (kbd keys))))
  (list (buffer-name) (line-number-at-pos) (- (point) (line-beginning-position))))

(defmacro live-test-at-each-prompt (&rest body)
  "Run BODY in a small project, in the default minibuffer, Icomplete and Fido."
  (declare (indent 0) (debug t))
  `(dolist (mode '(ignore icomplete-mode fido-mode fido-vertical-mode))
     (ert-info ((symbol-name mode))
       (rxref-testing-in-project '(("a.c" "start\n") ("d/b.c" "\n\tint one = two?1:0;\none(start);\n"))
         (let ((rxref-live-grep-history nil))
           (unwind-protect
               (progn (funcall mode 1)
                      (find-file "a.c")
                      ,@body)
             (funcall mode -1)
             (fido-mode -1)))))))

(ert-deftest live-ret-goes-to-the-place-and-the-input-is-history ()
  (live-test-at-each-prompt
    (should (equal (live-test-type "<f5> t w o ? SPC o n e RET") '("b.c" 2 5)))
    (should (equal rxref-live-grep-history '("two? one")))
    (should (equal (live-test-type "M-,") '("a.c" 1 0)))
    (should (equal (live-test-type "<f5> M-p RET") '("b.c" 2 5)))
    (should (equal (live-test-type "M-, <f5> M-n C-e SPC o n e RET") '("b.c" 3 0)))
    (should (equal rxref-live-grep-history '("start one" "two? one")))
    (should-error (live-test-type "<f5> n o n e s u c h RET") :type 'user-error)))

(ert-deftest live-a-prefix-argument-reads-a-directory ()
  (rxref-testing-in-project '(("a.c" "foo") ("d/b.c" " foo"))
    (find-file "a.c")
    (should (equal (live-test-type "C-u <f5> d / RET f o o RET") '("b.c" 1 1)))))

(ert-deftest live-one-key-shows-everything-where-r-works ()
  (live-test-at-each-prompt
    (let ((rxref-live-limit 1))
      (save-current-buffer (live-test-type "<f5> o n e C-c C-o")))
    (rxref-testing-replace-all "uno")
    (should (equal (rxref-testing-bytes "d/b.c") "\n\tint uno = two?1:0;\nuno(start);\n"))))

(ert-deftest live-the-default-minibuffer-lists-candidates-and-says-what-is-missing ()
  (rxref-testing-in-project '(("a.c" "foo 1\nfoo 2\nfoo 3\n"))
    (find-file "a.c")
    (let* ((rxref-live-limit 2)
           (seen nil)
           (look (lambda ()
                   (interactive)
                   (push (concat (overlay-get rxref-live--note 'after-string)
                                 (when-let* ((window (get-buffer-window "*Completions*")))
                                   (with-current-buffer (window-buffer window) (buffer-string))))
                         seen)))
           (rxref-live-map `(keymap (f6 . ,look) ,@(cdr rxref-live-map))))
      (live-test-type "<f5> f o o <f6> SPC 3 <f6> SPC - - SPC - v <f6> DEL w RET")
      (pcase-let ((`(,bad ,one ,cut) seen))
        ;; With Consult installed, the file is a heading.
        (should (string-match-p "first 2; C-c C-o shows all[^z]*a.c[: \n]+1:foo 1\n.*2:foo 2" cut))
        (should (string-match-p "\\`[^[]*a.c[: \n]+3:foo 3" one))
        (should (string-match-p "The flag -v is none of.*\\'" bad))))))

(provide 'live-test)
;;; live-test.el ends here
