;;; completion-test.el --- Reading file names  -*- lexical-binding: t; -*-

;;; Commentary:

;; The commands run with a `completing-read-function' that looks at the
;; table as a completion interface would.

;;; Code:

(require 'rproject-find)
(require 'rxref-testing)

(defun completion-test-read (command reader)
  "Run COMMAND, and let the function READER answer its prompt in the minibuffer."
  (let ((completing-read-function
         (lambda (_prompt table predicate _require _initial history &rest _)
           (with-current-buffer (window-buffer (minibuffer-window))
             (unwind-protect
                 (let ((minibuffer-completion-table table)
                       (minibuffer-completion-predicate predicate)
                       (minibuffer-history-variable history))
                   (use-local-map minibuffer-local-must-match-map)
                   (run-hooks 'minibuffer-setup-hook)
                   (funcall reader))
               (kill-all-local-variables))))))
    (call-interactively command)))

(defun completion-test-matches (query)
  "Return the completions of QUERY in the minibuffer's table."
  (let ((all (completion-all-completions query minibuffer-completion-table nil (length query))))
    (when all (setcdr (last all) nil))
    all))

(defun completion-test-offered (command query)
  "Return the completions of QUERY at the prompt of COMMAND."
  (catch 'offered
    (completion-test-read command (lambda () (throw 'offered (completion-test-matches query))))))

(ert-deftest completion-is-fuzzy-with-smart-case-and-terms-in-any-order ()
  (rxref-testing-in-project '(("kernel/fork.c" "") ("Kernel.txt" "") ("é/привет.c" "") ("a b" ""))
    (pcase-dolist (`(,query . ,names)
                   '(("kfk" "kernel/fork.c") ("fork ker" "kernel/fork.c") ("Ker" "Kernel.txt")
                     ("kernel" "Kernel.txt" "kernel/fork.c") ("прт" "é/привет.c") ("a b" "a b")
                     ("zz")))
      (should (equal (completion-test-offered #'project-find-file query) names)))))

(ert-deftest completion-ranks-exact-names-then-better-matches-then-recent-files ()
  (rxref-testing-in-project '(("a/long/way/core.c" "") ("b/core.c" "") ("c/core.c" "")
                              ("core.cc" "") ("cxoxrxe.c" ""))
    (should (equal (completion-test-offered #'project-find-file "core.c")
                   '("b/core.c" "c/core.c" "a/long/way/core.c" "core.cc" "cxoxrxe.c")))
    (rxref-testing-write "lay/lay_core.c" "")
    (should (equal (completion-test-offered #'project-find-file "lay core.c")
                   '("lay/lay_core.c" "a/long/way/core.c")))
    (delete-file "lay/lay_core.c")
    (find-file-noselect "cxoxrxe.c")
    (let ((file-name-history (list (expand-file-name "c/core.c"))))
      (should (equal (completion-test-offered #'project-find-file "core.c")
                     '("c/core.c" "b/core.c" "a/long/way/core.c" "core.cc" "cxoxrxe.c"))))))

(ert-deftest completion-starts-with-the-previous-file-and-ends-with-the-current-one ()
  (rxref-testing-in-project '(("now.c" "") ("previous.c" "") ("often.c" "") ("once.c" "") ("x.c" ""))
    (let ((file-name-history (mapcar #'expand-file-name '("once.c" "often.c" "now.c" "often.c"))))
      (find-file "previous.c")
      (find-file "now.c")
      (dolist (completion-styles (list completion-styles '(substring)))
        (should (equal (completion-test-offered #'project-find-file "")
                       '("previous.c" "often.c" "once.c" "x.c" "now.c")))))))

(ert-deftest completion-prefers-files-with-the-current-stem ()
  (rxref-testing-in-project '(("m/Element.java" "") ("m/TestUtil.java" "") ("t/ElementTest.java" ""))
    (should (equal (car (completion-test-offered #'project-find-file "test")) "m/TestUtil.java"))
    (find-file "m/Element.java")
    (should (equal (car (completion-test-offered #'project-find-file "test")) "t/ElementTest.java"))))

(ert-deftest completion-of-a-related-file-asks-only-among-several ()
  (rxref-testing-in-project '(("src/é.c" "") ("include/é.h" "") ("alone.c" ""))
    (let ((root default-directory))
      (with-temp-buffer (should-error (rproject-find-related-file) :type 'user-error))
      (find-file "alone.c")
      (should-error (rproject-find-related-file) :type 'user-error)
      (find-file "src/é.c")
      (rproject-find-related-file)
      (should (equal buffer-file-name (concat root "include/é.h")))
      (rxref-testing-write (concat root "test/é_test.c") "")
      (should (equal (completion-test-offered #'rproject-find-related-file "")
                     '("src/é.c" "test/é_test.c")))
      (completion-test-read #'rproject-find-related-file (lambda () "test/é_test.c"))
      (should (equal buffer-file-name (concat root "test/é_test.c"))))))

(ert-deftest completion-returns-every-match-and-highlights-copies ()
  (rxref-testing-in-project (cl-loop for n below 1500 collect (list (format "é%d.c" n) ""))
    (let ((all (completion-test-offered #'project-find-file "c")))
      (should (= (length all) 1500))
      (should (equal (next-property-change 0 (car all)) 3)))
    (should-not (cl-some #'object-intervals (completion-test-offered #'project-find-file "")))
    (defvar completion-lazy-hilit)
    (defvar completion-lazy-hilit-fn)
    (let ((completion-lazy-hilit t) (completion-lazy-hilit-fn nil))
      (should-not (cl-some #'object-intervals (completion-test-offered #'project-find-file "c")))
      (should (get-text-property 1 'face (funcall completion-lazy-hilit-fn (copy-sequence "éc")))))))

(ert-deftest completion-keeps-category-history-future-and-new-names ()
  (rxref-testing-in-project '(("d/a.c" "") ("./~" ""))
    (let* ((root default-directory)
           (file-name-history (list "/elsewhere" (concat root "old.c"))))
      (find-file "d/a.c")
      (insert "at/point")
      (completion-test-read
       #'project-find-file
       (lambda ()
         (should (eq (completion-metadata-get (completion-metadata "" minibuffer-completion-table nil)
                                              'category)
                     'project-file))
         (should (equal (symbol-value minibuffer-history-variable) '("old.c")))
         (should (member "at/point" (seq-take (funcall minibuffer-default-add-function) 2)))
         (should (eq (key-binding " ") #'self-insert-command))
         (should (equal (completion-try-completion "dac" minibuffer-completion-table nil 3)
                        '("d/a.c" . 5)))
         "d/new.c"))
      (should (equal buffer-file-name (concat root "d/new.c")))
      (should (equal (car file-name-history) buffer-file-name))
      (completion-test-read #'project-find-file (lambda () "~"))
      (should (file-equal-p (buffer-file-name) (concat root "~"))))))

(ert-deftest completion-offers-ignored-files-external-roots-and-directories ()
  (rxref-testing-in-project '((".gitignore" "*.gen") ("d/e/a.gen" "") ("d/e/a.c" "") ("../o/a.h" ""))
    (let ((current-prefix-arg '(4)))
      (should (equal (completion-test-offered #'project-find-file "a.") '("d/e/a.c" "d/e/a.gen"))))
    (let ((rproject-extra-roots '("../o")))
      (should (equal (completion-test-offered #'project-or-external-find-file "a.")
                     (list "d/e/a.c" (expand-file-name "../o/a.h")))))
    (should (equal (completion-test-offered #'project-find-dir "") '("./" "d/" "d/e/")))
    (completion-test-read #'project-find-dir (lambda () "d/e/"))
    (should (string-suffix-p "/p/d/e/" default-directory))))

(ert-deftest completion-leaves-filtering-to-the-user-s-styles-if-asked ()
  (rxref-testing-in-project '(("fork.c" ""))
    (let ((rproject-native-completion nil))
      (should-not (completion-test-offered #'project-find-file "fk"))
      (should (completion-test-offered #'project-find-file "ork")))
    (let ((completion-category-overrides '((project-file (styles basic)))))
      (should-not (completion-test-offered #'project-find-file "fk"))
      (should (completion-test-offered #'project-find-file "fo")))
    (let ((project-read-file-name-function (lambda (_ files &rest _) (throw 'own (length files)))))
      (should (eql (catch 'own (project-find-file)) 1)))))

(ert-deftest completion-is-fuzzy-unless-the-user-has-styles-and-has-not-asked ()
  (rxref-testing-in-project '(("fork.c" ""))
    (let ((completion-styles '(basic)))
      (should-not (completion-test-offered #'project-find-file "fk"))
      (should (completion-test-offered #'project-find-file "ork"))
      (let ((rproject-native-completion t))
        (should (completion-test-offered #'project-find-file "fk"))))))

(ert-deftest completion-in-a-built-in-style-finds-what-the-style-finds ()
  (rxref--require-module)
  (random "styles")
  (let* ((word (lambda (letters most)
                 (concat (cl-loop repeat (1+ (random most)) collect (rxref-testing-pick letters)))))
         (names (delete-dups (cl-loop repeat 400 collect (concat (funcall word "abAжЖ-_. /\n" 8) "x"))))
         (offer (rproject--make-offer :names names)))
    (dolist (style '(basic emacs21 emacs22 flex initials partial-completion substring))
      (setf (rproject--offer-styles offer) (list style))
      (dotimes (_ 60)
        (let* ((query (funcall word "abAжЖ-_.* " 4))
               (point (random (1+ (length query))))
               (completion-ignore-case (zerop (random 2)))
               (completion-styles (list style))
               (theirs (completion-all-completions query names nil point))
               (ours (rproject--style-matches offer query nil point)))
          (when theirs (setcdr (last theirs) nil))
          (ert-info ((format "%s %S %d %s" style query point completion-ignore-case))
            (should (equal (sort ours #'string<) (sort theirs #'string<)))))))))

(defmacro completion-test-in-each-matching (&rest body)
  "Run BODY with fuzzy matching, and with some styles that a user may have."
  (declare (indent 0) (debug t))
  `(dolist (completion-styles (list completion-styles '(basic) '(flex)))
     (ert-info ((format "Styles: %s" completion-styles))
       ,@body)))

(defun completion-test-visit (from input)
  "Return the file, line and column where INPUT and RET lead from the file FROM."
  (let ((root default-directory))
    (save-current-buffer
      (switch-to-buffer (find-file-noselect from))
      (minibuffer-with-setup-hook (lambda () (insert input))
        (execute-kbd-macro (kbd "C-x p f RET")))
      (with-current-buffer (window-buffer)
        (prog1 (list (file-relative-name buffer-file-name root) (line-number-at-pos) (current-column))
          (kill-buffer))))))

(defun completion-test-first (from query)
  "Return the first offer for QUERY, in the file FROM."
  (with-current-buffer (find-file-noselect from)
    (car (completion-test-offered #'project-find-file query))))

(ert-deftest completion-goes-to-the-place-that-a-compiler-gives ()
  (rxref-testing-in-project '(("README" "") ("src/m.c" "1\n2\n12345\n4") ("src/m.c:4" "") ("o:4" "1\n2")
                              (".gitignore" "*.gen") ("x.gen" "1\n2"))
    (completion-test-in-each-matching
      (pcase-dolist (`(,line ,column . ,inputs)
                     '((3 0 "src/m.c:3" "src/m.c:3:" "src/m.c:3:int x" "src/m.c(3)" "src/m.c#L3-L4"
                          "  File \"src/m.c\", line 3, in f" "died at src/m.c line 3." "m.c:3"
                          "src/m.c: line 3: oops" "src/m.c:3-4" "\tat a.B.c(m.c:3)" "src/m.c:3:0")
                       (3 1 "src/m.c:3:2" "src/m.c:3:2: error: at 4:4" "src/m.c:3.2-4" "src/m.c:[3,2]"
                          "src\\m.c(3,2): error C1" " --> src/m.c:3:2" "at f (./src/m.c:3:2)"
                          "File \"src/m.c\", line 3, characters 1-4:" "b/src/m.c#L3C2")
                       (3 5 "src/m.c:3:99") (4 1 "src/m.c:99")))
        (dolist (input inputs)
          (ert-info (input)
            (should (equal (completion-test-first "README" input) "src/m.c"))
            (should (equal (completion-test-visit "README" input) (list "src/m.c" line column))))))
      (should (equal (completion-test-visit "README" "src/m.c:4") '("src/m.c:4" 1 0)))
      (should (equal (completion-test-visit "README" "o:4:2") '("o:4" 2 0)))
      (should (equal (completion-test-visit "README" "x.gen:2") '("x.gen" 2 0))))))

(ert-deftest completion-finds-a-path-that-starts-elsewhere ()
  (rxref-testing-in-project '(("src/x/a.c" "") ("src/x/b.c" "") ("src/io.rs" "") ("lib/src/io.rs" "")
                              ("a/keep" "") ("top" ""))
    (make-symbolic-link default-directory "../link")
    (completion-test-in-each-matching
      (dolist (input (list "./src/io.rs" "../io.rs" "../../../src/io.rs" "a/src/io.rs" "b/src/io.rs"
                           "+++ b/src/io.rs" "src\\io.rs" ".\\src\\io.rs" "src/x/../io.rs" "'src/io.rs'"
                           " src/io.rs " (expand-file-name "src/io.rs") (expand-file-name "../link/src/io.rs")
                           (concat "file://" (expand-file-name "src/io%2Ers"))))
        (ert-info (input)
          (should (equal (completion-test-first "src/x/a.c" input) "src/io.rs"))
          (should (file-equal-p (car (completion-test-visit "src/x/a.c" input)) "src/io.rs"))))
      (should (equal (completion-test-first "src/x/a.c" "./b.c") "src/x/b.c"))
      (should (equal (completion-test-first "top" (expand-file-name "src/i")) "src/io.rs"))
      (should (equal (completion-test-first "top" "a/top") "top")))
    ;; RET asks for no confirmation.
    (cl-letf (((symbol-function 'minibuffer-message) #'ert-fail))
      (should (file-equal-p (car (completion-test-visit "top" "./src/io.rs")) "src/io.rs")))
    (completion-test-read #'project-find-file (lambda () "a/top"))
    (should (string-suffix-p "/p/a/top" buffer-file-name))))

(defconst completion-test-host "/far:a:22:"
  "What the names of an imitated remote host start with.  It seems to have a line.")

(defun completion-test-on-host (operation &rest arguments)
  "Do OPERATION with ARGUMENTS on the imitated host, which has the local files."
  (let ((file-name-handler-alist nil)
        (local (lambda (it) (if (stringp it) (string-remove-prefix completion-test-host it) it))))
    (pcase operation
      ('file-remote-p (if (eq (cadr arguments) 'localname) (funcall local (car arguments)) completion-test-host))
      ((or 'expand-file-name 'file-name-as-directory 'file-name-directory 'abbreviate-file-name)
       (apply operation arguments))
      ((guard (minibufferp)) (ert-fail (cons operation arguments)))
      (_ (apply operation (mapcar local arguments))))))

(ert-deftest completion-finds-a-pasted-remote-name-without-asking-the-host ()
  (rxref--require-module)
  (rxref-testing-in-directory '(("src/a.c" "") ("top" "") ("a/keep" "") ("x.gen" ""))
    (let* ((dir default-directory)
           (root (concat completion-test-host dir))
           (file-name-history nil)
           (file-name-handler-alist `((,(concat "\\`" completion-test-host) . completion-test-on-host))))
      (pcase-dolist (`(,input ,first ,name ,line)
                     `((,(concat root "src/a.c") "src/a.c" "src/a.c")
                       (,(concat root "src/a.c:3") "src/a.c" "src/a.c" 3)
                       (,(concat dir "src/a.c") "src/a.c" "src/a.c")
                       (,(concat "at f (" dir "src/a.c:3)") "src/a.c" "src/a.c" 3)
                       ("~/p/src/a.c" "src/a.c" "src/a.c")
                       ("./top" "top" "top") ("b/top" "top" "top") ("a/top" "top" "a/top")
                       (,(concat dir "new") nil "new") ("x.gen:2" nil "x.gen" 2)))
        (ert-info (input)
          (pcase-let ((`(,file ,found-line)
                       (completion-test-read
                        (lambda ()
                          (interactive)
                          (rproject--read-name "Find" (cons 'transient root) (list "a/keep" "src/a.c" "top") nil))
                        (lambda ()
                          (should (equal (car (completion-test-matches input)) first))
                          (completion-try-completion input minibuffer-completion-table nil (length input))
                          (test-completion input minibuffer-completion-table)
                          input))))
            (should (equal (list file found-line) (list (concat root name) line)))))))))

(ert-deftest completion-matches-across-accents-and-their-encodings ()
  (rxref-testing-in-project '(("README" "") ("re\u0301sume\u0301.md" "") ("café.md" "") ("cafe.txt" ""))
    (completion-test-in-each-matching
      (pcase-dolist (`(,query . ,names)
                     '(("résumé" "re\u0301sume\u0301.md") ("resume" "re\u0301sume\u0301.md")
                       ("cafe\u0301" "café.md") ("café" "café.md") ("cafe.md" "café.md")))
        (should (equal (completion-test-offered #'project-find-file query) names)))
      (should (equal (car (completion-test-visit "README" "résumé.md")) "re\u0301sume\u0301.md")))
    (should (equal (next-property-change 0 (completion-test-first "README" ".md resu")) 2))))

(ert-deftest completion-prefers-base-names-and-then-near-namesakes ()
  (rxref-testing-in-project '(("pk/a/index.ts" "") ("pk/grid/index.ts" "") ("pk/grid/in/index.ts" "")
                              ("pk/index.ts" "") ("pk/grid/Grid.tsx" "") ("z/index.ts" "")
                              ("user/a.c" "") ("lib/deep/superusers.c" ""))
    (find-file-noselect "z/index.ts")
    (completion-test-in-each-matching
      (should (equal (completion-test-first "z/index.ts" "user") "lib/deep/superusers.c"))
      (with-current-buffer (find-file-noselect "pk/grid/Grid.tsx")
        (dolist (query '("index.ts" "index" "inde"))
          (should (equal (completion-test-offered #'project-find-file query)
                         '("pk/grid/index.ts" "pk/grid/in/index.ts" "pk/index.ts" "pk/a/index.ts"
                           "z/index.ts"))))))))

(provide 'completion-test)
;;; completion-test.el ends here
