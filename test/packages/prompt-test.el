;;; prompt-test.el --- The file prompt under other packages  -*- lexical-binding: t; -*-

;;; Commentary:

;; Orderless on a plain list is the oracle for its syntax.  The rest is
;; typed by keys.

;;; Code:

(require 'embark)
(require 'icomplete)
(require 'marginalia)
(require 'orderless)
(require 'packages-testing)
(require 'rproject-find)
(require 'vertico)

(defun prompt-test-text (letters most)
  "Return a random string of up to MOST of LETTERS."
  (concat (cl-loop repeat (1+ (random most)) collect (rxref-testing-pick letters))))

(orderless-define-completion-style prompt-test-initials
  (orderless-matching-styles '(orderless-initialism)))

(ert-deftest prompt-finds-what-orderless-finds-under-any-of-its-options ()
  (rxref--require-module)
  (random "orderless")
  (let ((names (delete-dups (cl-loop repeat 400 collect (prompt-test-text "aabbABжЖ1$-_. /" 10))))
        (found 0))
    (dotimes (_ 1000)
      (let* ((query (prompt-test-text "aaabbbAж1  -_./!!,=^~$*[]\\" 5))
             (style (rxref-testing-pick '(orderless orderless orderless prompt-test-initials)))
             (orderless-matching-styles
              (cl-loop repeat 2 collect (rxref-testing-pick
                                         '(orderless-literal orderless-regexp orderless-flex
                                           orderless-initialism orderless-prefixes
                                           orderless-literal-prefix orderless-without-literal))))
             (orderless-component-separator
              (rxref-testing-pick (list orderless-component-separator " +\\|[-/]")))
             (orderless-style-dispatchers
              (rxref-testing-pick (list orderless-style-dispatchers nil
                                        (list (lambda (_ index _) (and (= index 1) #'orderless-flex))))))
             (orderless-smart-case (zerop (random 2)))
             (completion-ignore-case (zerop (random 2)))
             (completion-styles (list style))
             (theirs (ignore-error invalid-regexp (completion-all-completions query names nil 0)))
             (ours (ignore-error invalid-regexp
                     (rproject--style-matches (rproject--make-offer :names names :styles (list style))
                                              query nil 0))))
        (when theirs
          (cl-incf found)
          (setcdr (last theirs) nil))
        (ert-info ((format "%S %s %S" query style orderless-matching-styles))
          (should (equal (sort ours #'string<) (sort theirs #'string<))))))
    (should (> found 300))))

(defconst prompt-test-files
  '(("README" "") ("kernel/fork.c" "1\n2\n12345\n") ("kernel/exit.c" "") ("tools/fork.c" "")
    ("tools/x.c" "") ("café.md" "") ("log 12:3.txt" "1\n2\n3\n"))
  "The files of the project.")

(defun prompt-test-keys (input)
  "Return the keys that type INPUT at a new prompt, for `kbd'."
  (concat "C-x p f " (key-description input)))

(defun prompt-test-offers (input)
  "Return what Vertico or Fido would offer for INPUT."
  (save-current-buffer
    (packages-testing-type
     (prompt-test-keys input)
     (lambda ()
       (if vertico-mode
           (progn (vertico--update) vertico--candidates)
         (cl-loop for (name) on (completion-all-sorted-completions) collect name))))))

(ert-deftest prompt-keeps-the-syntax-of-orderless ()
  (rxref-testing-in-project prompt-test-files
    (packages-testing-visit "tools/x.c")
    (let ((completion-styles '(orderless basic)))
      (packages-testing-with-modes '(vertico-mode)
        (should (equal (prompt-test-offers "fork !tools") '("kernel/fork.c")))
        (should (equal (prompt-test-offers "^k \\.c$ !!ex") '("kernel/exit.c")))
        (should (equal (prompt-test-offers "\\.c fork") '("tools/fork.c" "kernel/fork.c")))
        (should (equal (prompt-test-offers "md cafe") '("café.md")))
        (should-not (prompt-test-offers "kfk")))
      (packages-testing-with-modes '(fido-mode)
        (should (equal (prompt-test-offers "fork !tools") '("kernel/fork.c")))
        (should (equal (prompt-test-offers "kfk") '("kernel/fork.c")))))
    (packages-testing-with-modes '(fido-mode)
      (should (equal (prompt-test-offers "frk knl") '("kernel/fork.c")))
      (should (equal (prompt-test-offers "KFK") '("kernel/fork.c")))
      (let ((icomplete-minibuffer-setup-hook
             (list (lambda () (setq-local completion-styles '(orderless))))))
        (should (equal (prompt-test-offers "fork !tools") '("kernel/fork.c")))))))

(ert-deftest prompt-keeps-the-line-when-an-offer-is-chosen ()
  (rxref-testing-in-project prompt-test-files
    (let ((root default-directory))
      (dolist (mode '(vertico-mode fido-mode fido-vertical-mode))
        (dolist (completion-styles (list completion-styles '(orderless basic)))
          (packages-testing-with-modes (delete-dups (list (if (eq mode 'vertico-mode) mode 'fido-mode) mode))
            (pcase-dolist (`(,input . ,place)
                           '(("kernel/fork.c:3:2" "kernel/fork.c" 3 1) ("fork:2" "kernel/fork.c" 2 0)
                             ("b/kernel/fork.c" "kernel/fork.c" 1 0) ("12:3" "log 12:3.txt" 1 0)))
              (ert-info ((format "%s %s %s" mode completion-styles input))
                (packages-testing-visit (concat root "kernel/exit.c"))
                (should (equal (packages-testing-type
                                (prompt-test-keys input) "RET"
                                (lambda ()
                                  (prog1 (list (file-relative-name buffer-file-name root)
                                               (line-number-at-pos) (current-column))
                                    (kill-buffer))))
                               place))))))))))

(ert-deftest prompt-gives-marginalia-and-embark-real-files ()
  (rxref-testing-in-project prompt-test-files
    (let ((root default-directory))
      (packages-testing-visit "tools/x.c")
      (dolist (completion-styles (list completion-styles '(orderless basic)))
        (packages-testing-with-modes '(vertico-mode marginalia-mode)
          (pcase-let ((`(,annotated ,target ,all)
                       (packages-testing-type
                        (prompt-test-keys "kernel .c")
                        (lambda ()
                          (vertico--update)
                          (list (funcall (completion-metadata-get vertico--metadata 'affixation-function)
                                         vertico--candidates)
                                (car (embark--targets))
                                (embark--maybe-transform-candidates))))))
            (should (string-search "-rw" (nth 2 (car annotated))))
            (should (eq (plist-get target :type) 'file))
            (should (file-equal-p (plist-get target :target) (concat root "kernel/exit.c")))
            (should (= (length (plist-get all :candidates)) 2))))))))

(provide 'prompt-test)
;;; prompt-test.el ends here
