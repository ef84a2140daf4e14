;;; git-test.el --- Git's rules and settings  -*- lexical-binding: t; -*-

;;; Commentary:

;; Git is the oracle for every set-up.

;;; Code:

(require 'files-testing)

(defun git-test-agrees (&optional alone)
  "Check that our files are Git's.  With ALONE, we may not ask it."
  (let ((expected (files-testing-by-git))
        (process-environment (append (and alone '("PATH=/nowhere")) process-environment)))
    (should (equal (rxref-testing-files) expected))
    expected))

(defconst git-test-setups
  (let ((set "[core]\nexcludesFile = @/rules\n"))
    (cl-flet ((include (condition) (format "[includeIf \"%s\"]\npath = @/set\n" condition)))
      `((hides :global ,set)
        (hides :global ,(concat "\ufeff" (string-replace "\n" "\r\n" set)))
        (hides :global "[CORE] EXCLUDESFILE = \"@/ru\"\\\nles ; a comment")
        (hides :global "[core]\nexcludesFile = ../rules")
        (hides :global "[include]\npath = ../set")
        (shows :global "[include \"x\"]\npath = @/set\n[includeIf]\npath = @/set")
        (shows :global "[core \"x\"]\nexcludesFile = @/rules\n[core.y]\nexcludesFile = @/rules")
        (shows :global ,set :local "[core]\nexcludesFile =")
        (hides :global ,(include "gitdir:@/p/"))
        (hides :global ,(include "gitdir:p/.git"))
        (shows :global ,(include "gitdir:@/p"))
        (shows :global ,(include "gitdir:@/P/"))
        (hides :global ,(include "gitdir/i:@/P/"))
        (shows :global ,(include "gitdir:~/../p/"))
        (hides :global ,(include "gitdir:~/p/") :variables ("HOME=@/link"
                                                            "GIT_CONFIG_GLOBAL=@/home/.gitconfig"))
        (hides :files (("all" ,(include "gitdir:./p/"))) :links (("../all" "home/.gitconfig")))
        (hides :global ,(include "gitdir:@/link/p/") :from "../link/p/")
        (hides :global ,(include "onbranch:ma*"))
        (shows :global ,(include "onbranch:main/"))
        (hides :global ,(include "hasconfig:remote.*.url:https://*.invalid/**")
               :local "[remote \"o\"]\nurl = https://example.invalid/team/p")
        (shows :global ,(include "hasconfig:remote.*.url:https://*.invalid/*")
               :local "[remote \"o\"]\nurl = https://example.invalid/team/p")
        (shows :global ,(include "other:x") :asks t)
        (shows :files (("p/.git/config.worktree" ,set)))
        (hides :files (("p/.git/config.worktree" ,set))
               :local "[core]\nrepositoryFormatVersion = 0\n[extensions]\nworktreeConfig")
        (hides :global "[extensions]\nobjectFormat = sha256" :local ,set)
        (hides :variables ("GIT_CONFIG_SYSTEM=@/set" "GIT_CONFIG_NOSYSTEM=off"))
        (shows :variables ("GIT_CONFIG_SYSTEM=@/set" "GIT_CONFIG_NOSYSTEM=yes"))
        (shows :global ,set :variables ("GIT_CONFIG_GLOBAL="))
        (hides :files (("x/git/ignore" "junk")) :variables ("XDG_CONFIG_HOME=@/x"))
        (hides :files (("home/.config/git/ignore" "junk")) :variables ("XDG_CONFIG_HOME="))
        (hides :links (("../../../rules" "p/.git/info/exclude")))
        (shows :links (("../rules" "p/.gitignore")))
        (hides :asks t :variables ("GIT_CONFIG_COUNT=1" "GIT_CONFIG_KEY_0=core.excludesFile"
                                   "GIT_CONFIG_VALUE_0=@/rules"))
        (hides :asks t :variables ("GIT_CONFIG_PARAMETERS='include.path'='@/set'"))
        (hides :asks t :global "[core]\nexcludesFile = %(prefix)/../../..@/rules")
        (hides :asks t :global ,(concat (make-string 1100000 ?#) "\n" set))
        (hides :files (("p/.gitignore" "JUNK")) :local "[core]\nignoreCase = 2")
        (hides :files (("p/.gitignore" "a\r\njunk\r")))
        (shows :files (("p/.gitignore" "a\rjunk\r")))
        (shows :files (("p/.gitignore" "junk\r\r\n")))
        (hides :files (("p/.gitignore" "\ufeffjunk  \n")))
        (hides :files (("p/.gitignore" "junk\0 and more\n")))
        (shows :files (("p/.gitignore" "junk\n" utf-16le-with-signature))))))
  "Set-ups, and whether each hides the file junk.
@ stands for the directory above.")

(ert-deftest git-unusual-set-ups-give-its-files ()
  (pcase-dolist (`(,outcome . ,setup) git-test-setups)
    (rxref-testing-in-project '(("junk" "") ("../rules" "junk"))
      (ert-info ((truncate-string-to-width (prin1-to-string setup) 300))
        (cl-destructuring-bind (&key global local files links variables from asks) setup
          (let* ((top (directory-file-name (file-local-name (expand-file-name ".."))))
                 (fill (lambda (text) (string-replace "@" top text)))
                 (process-environment (append (mapcar fill variables) process-environment)))
            (pcase-dolist (`(,name ,text ,coding)
                           `(("set" "[core]\nexcludesFile = @/rules") ("home/.gitconfig" ,global)
                             ("p/.git/config" ,local) ,@files))
              (when text
                (rxref-testing-write (concat "../" name) (funcall fill text) coding)))
            (pcase-dolist (`(,target ,name) (cons '("." "link") links))
              (make-directory (file-name-directory (concat "../" name)) t)
              (make-symbolic-link target (concat "../" name) t))
            (let ((default-directory (expand-file-name (or from "./"))))
              (should (eq outcome (if (member "junk" (git-test-agrees (not asks))) 'shows 'hides))))))))))

(ert-deftest git-the-environment-may-name-the-index-and-the-repository ()
  (rxref-testing-in-project '((".gitignore" "*.gen") ("a.gen" "") ("b.gen" ""))
    (rxref-testing-git "init" "-q" "--bare" "../other")
    (dolist (variables `(("GIT_INDEX_FILE=.git/second")
                         (,(concat "GIT_DIR=" (file-local-name (expand-file-name "../other")))
                          ,(concat "GIT_WORK_TREE=" (file-local-name default-directory)))))
      (let ((process-environment (append variables process-environment)))
        (rxref-testing-git "add" "-f" "a.gen")
        (should (member "a.gen" (git-test-agrees t)))))
    (should-not (member "a.gen" (git-test-agrees t)))))

(ert-deftest git-a-change-of-branch-changes-the-settings ()
  (dolist (format '(nil ("--ref-format=reftable")))
    (rxref-testing-in-directory '(("junk" "") ("../home/set" "[core]\nexcludesFile = ~/rules")
                                  ("../home/rules" "junk")
                                  ("../home/.gitconfig" "[includeIf \"onbranch:w/\"]\npath = set"))
      ;; Git before 2.45 has one format only.
      (unless (ignore-errors (apply #'rxref-testing-git "init" "-q" format))
        (rxref-testing-git "init" "-q"))
      (should (git-test-agrees))
      (rxref-testing-git "checkout" "-qb" "w/x")
      (should-not (git-test-agrees)))))

(ert-deftest git-ignore-files-outside-a-sparse-checkout-count ()
  (dolist (steps '((("sparse-checkout" "set" "--no-cone" "/s/"))
                   (("sparse-checkout" "set" "--cone" "--sparse-index" "s"))
                   (("sparse-checkout" "set" "--no-cone" "/s/") ("update-index" "--split-index"))))
    (rxref-testing-in-project '((".gitignore" "*.o") ("s/a.c" "") ("t/u/.gitignore" "*.tmp"))
      (rxref-testing-commit)
      (dolist (step steps)
        (apply #'rxref-testing-git step))
      (dolist (name '("s/a.o" "t/u/a.tmp" "t/u/b"))
        (rxref-testing-write name ""))
      (should (equal (remove ".gitignore" (git-test-agrees)) '("s/a.c" "t/u/b"))))))

(ert-deftest git-rules-past-the-limit-are-reported ()
  (rxref-testing-in-project `((".gitignore" ,(mapconcat (lambda (n) (format "*.e%d" n))
                                                        (number-sequence 1 50000) "\n"))
                              ("a.e1" "") ("a.e50000" ""))
    (should (string-match-p "\\.gitignore (its rules from line [0-9]+ on do not count"
                            (rxref-testing-messages
                              (should (equal (rxref-testing-files) '(".gitignore" "a.e50000"))))))))

;;;; Random rules and settings

(defun git-test-random-text (pieces most)
  "Return from one to MOST of PIECES, joined."
  (mapconcat (lambda (_) (rxref-testing-pick pieces)) (make-list (1+ (random most)) nil) ""))

(ert-deftest git-random-globs-agree ()
  (random "git-globs")
  (rxref-testing-in-project nil
    (dotimes (_ 120)
      (ignore-errors
        (rxref-testing-write
         (concat "./" (git-test-random-text '("a" "b" "A" "a/" "b/" "ab/" "-" "]" "[" " " "!" "\\" ":") 4))
         "")))
    (dotimes (step 400)
      (let* ((pieces '("a" "b" "A" "/" "*" "*" "?" "/**/" "/**" "[" "]" "[ab]" "[!a]" "[^a-b]" "[]a]"
                       "[A-Z]" "[a-]" "[a/]" "[[:upper:]]" "[[:x:]]" "[[:a]" "\\" "\\ " " " "-" "!" "\r"))
             (rules (mapconcat (lambda (_) (concat (rxref-testing-pick '("" "" "" "!" "**/" "/"))
                                                   (git-test-random-text pieces 4)))
                               (make-list 5 nil) "\n")))
        ;; Git takes a** at the start of a rule for a/**, against its own manual.
        (unless (string-match-p "[^/*\n]\\*\\*+\\(?:[\\/\r\n ]\\|\\'\\)" rules)
          (rxref-testing-write ".gitignore" rules)
          (rxref-testing-write ".git/config" (format "[core]\nignoreCase = %d" (% step 2)))
          (ert-info ((format "Step %d: %S" step rules))
            (git-test-agrees t)))))))

(ert-deftest git-random-settings-agree ()
  (random "git-settings")
  (rxref-testing-in-project '(("a" "") ("b" "") ("C" "") ("../home/a" "a\nc") ("../home/b" "b")
                              ("../home/.config/git/ignore" "c"))
    (dotimes (step 150)
      (let* ((files '("../home/.gitconfig" ".git/config" "../home/.config/git/config" "../home/x" "../home/y"))
             (file (rxref-testing-pick files))
             (include (pcase file ("../home/y") ("../home/x" "~/y") (_ (rxref-testing-pick '("~/x" "~/y" "x")))))
             (lines `("[core]\nexcludesFile = ~/a" "[core]excludesfile=\"~/b\" # c" "[Core]\n\tignorecase"
                      "[core]\nignoreCase = no" "[core]\nignoreCase =" "[core]\nexcludesFile = ~/\\\na"
                      "; [core]" "[user]\nname = \"[core]\\\"\"" "[core]\nignoreCase = 1\nignoreCase = off"
                      ,@(cl-loop for head in (and include
                                                  '("include" "includeIf \"gitdir:p/\"" "includeif \"gitdir:q/\""
                                                    "includeIf \"gitdir/i:**/P/.GIT\"" "includeIf \"onbranch:main\""))
                                 collect (format "[%s]\npath = %s" head include))))
             (text (git-test-random-text (mapcar (lambda (line) (concat line "\n")) lines) 3)))
        (rxref-testing-write file text (rxref-testing-pick '(utf-8-unix utf-8-dos utf-8-with-signature)))
        (ert-info ((format "Step %d: %s: %S" step file text))
          (git-test-agrees t))))))

(provide 'git-test)
;;; git-test.el ends here
