;;; memory-test.el --- Large inputs, and what they take of Emacs  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each case runs in a new Emacs, whose peak of memory Linux tells.

;;; Code:

(require 'rxref-testing)

(defun memory-test-repeat (count text)
  "Return COUNT times TEXT."
  (apply #'concat (make-list count text)))

(defun memory-test-definitions (file text)
  "Return (GROWTH . PLACES) for the name after TEXT in FILE, in a new Emacs.
GROWTH is how many megabytes finding its definitions adds to the peak."
  (read (rxref-testing-in-new-emacs
         (rxref-testing-load-path)
         `(let ((peak (lambda ()
                        (with-temp-buffer
                          (insert-file-contents "/proc/self/status")
                          (search-forward "VmHWM:")
                          (/ (read (current-buffer)) 1000))))
                (inhibit-message t))
            (require 'rxref)
            (find-file ,file)
            (search-forward ,text)
            (let* ((name (xref-backend-identifier-at-point 'rxref))
                   (before (funcall peak))
                   (places (mapcar #'xref-item-location (xref-backend-definitions 'rxref name))))
              (prin1 (cons (- (funcall peak) before)
                           (mapcar (lambda (place)
                                     (list (file-relative-name (xref-location-group place) ,default-directory)
                                           (xref-location-line place)))
                                   places))))))))

(when (eq system-type 'gnu/linux)
  (ert-deftest memory-of-a-manifest-is-that-of-its-needed-fields ()
    :tags '(local)
    (rxref-testing-in-project
        `(("package.json" ,(concat "{\"imports\": {\"#x\": \"./b/x.ts\"}, \"data\": ["
                                   (memory-test-repeat 1100000 "{\"id\":123456},") "1]}"))
          ("a/x.ts" "export const v = 1") ("b/x.ts" "export const v = 1")
          ("m.ts" "import {v} from '#x'\nf(v);")
          ("Cargo.toml" ,(concat "[package]\nname = 'p'\n[package.metadata]\ndata = ["
                                 (memory-test-repeat 500000 "{id=1234567890},") "]\n[lib]\npath = 'b/l.rs'"))
          ("a/l.rs" "pub fn w() {}") ("b/l.rs" "pub fn w() {}") ("m.rs" "fn f() { p::w() }"))
      (pcase-dolist (`(,file ,text ,found) '(("m.ts" "f(" "b/x.ts") ("m.rs" "p::" "b/l.rs")))
        (pcase-let ((`(,growth . ,places) (memory-test-definitions file text)))
          (should (equal places `((,found 1))))
          (should (< growth 150))))))

  (ert-deftest memory-of-a-scanner-is-within-ten-times-its-text ()
    :tags '(local)
    (pcase-dolist (`(,file ,start ,piece ,end)
                   '(("a.h" "int wanted[] = {" "1," "};") ("a.h" "int wanted[][2] = {" "{-1,'a'}," "};")
                     ("a.h" "#define wanted\nint " "a," "a;") ("a.h" "#define wanted\n" "((" "")
                     ("a.el" "(defvar wanted '(" "123 " "))")))
      (ert-info (piece)
        (rxref-testing-in-project
            `((,file ,(concat start (memory-test-repeat (/ 8000000 (length piece)) piece) end))
              ("n.txt" "See wanted."))
          (pcase-let ((`(,growth . ,places) (memory-test-definitions "n.txt" "See ")))
            (should (equal places `((,file 1))))
            ;; Each search and the index hold the text too.
            (should (< growth (+ 80 40))))))))

  (ert-deftest memory-of-many-generic-overloads-is-freed ()
    :tags '(local)
    (let ((parameters (mapconcat (lambda (it) (format "A%d" it)) (number-sequence 1 40) ",")))
      (rxref-testing-in-project
          `(("m.ts" ,(concat "interface R { x: number }\n"
                             (memory-test-repeat 3000 (format "declare function make<%s>(t: 1): R;\n" parameters))
                             "make<" (memory-test-repeat 39 "R,") "R>(1).x;")))
        (should (equal (cdr (memory-test-definitions "m.ts" "(1).")) '(("m.ts" 1))))))))

(provide 'memory-test)
;;; memory-test.el ends here
