;;; rxref-assist-accuracy.el --- How often the help while writing is right  -*- lexical-binding: t; -*-

;;; Commentary:

;; The second table of `make bench-accuracy'.  At each site of the first,
;; the rest of the line is deleted: from the name on for completion, and
;; from the parenthesis after it for a signature.  A signature is judged by
;; its text, which must stand where the judge has the definition.

;;; Code:

(require 'rxref-accuracy)
(require 'rxref-assist)

(declare-function rxref--start-hints "ext:rxref-native")

(defconst rxref-assist-accuracy-measures
  '((member 92 "the true member is among the candidates, and they are its type's own")
    (callee 95 "the true callee's signature is shown, alone or among its overloads")
    (other -0.5 "only signatures of other functions are shown"))
  "As `rxref-accuracy-measures'.")

(defun rxref-assist-accuracy--cut (function)
  "Return the value of FUNCTION, with the rest of the line deleted meanwhile."
  (let ((rest (delete-and-extract-region (point) (line-end-position))))
    (unwind-protect (save-excursion (funcall function))
      (save-excursion (insert rest))
      (rxref--assist-stop))))

(defun rxref-assist-accuracy--squeeze (text)
  "Return TEXT without blanks, commas and comments in C's style."
  (replace-regexp-in-string "[ \t\r\n,\\]+\\|/\\*[^z-a]*?\\*/" "" text))

(defun rxref-assist-accuracy--right-p (signature site)
  "Return non-nil if SIGNATURE is that of a definition of SITE."
  (let* ((name (rxref-accuracy-site-name site))
         (text (rxref-assist-accuracy--squeeze signature))
         (start (string-match (format "%s[^(]\\{0,40\\}(\\|%s" name name) text))
         ;; A constructor can stand anywhere in its class, and an alias has another name.
         (lines (if (and start (not (string-match-p (format "\\`\\(?:public\\|explicit\\)?%s(" name) text))) 6 3000))
         (piece (substring text (or start 0) (min (length text) (+ (or start 0) (length name)
                                                                   ;; A variable that holds a function.
                                                                   (if (string-search (concat name ":") text) 0 16))))))
    (or (string-match-p "\\_<\\(?:__init__\\|constructor\\)(" signature)
        (cl-loop for (file . line) in (rxref-accuracy-site-places site)
                 thereis (and (> line 0)
                              (with-temp-buffer
                                (insert-file-contents (expand-file-name file rxref-accuracy--root))
                                (forward-line (1- line))
                                (string-search
                                 ;; A prototype need not name its parameters as the definition does.
                                 (if (string-match-p "\\.\\(?:h\\|cc?\\|cpp\\)\\'" file)
                                     (car (split-string piece "("))
                                   piece)
                                 (rxref-assist-accuracy--squeeze
                                  (buffer-substring (point) (line-end-position lines))))))))))

(defun rxref-assist-accuracy--signatures ()
  "Return the signatures that ElDoc has at point, overloads included."
  (pcase (rxref--assist-wait (rxref--assist-start #'rxref--start-hints (point)) nil)
    (`(,_ ,_ ,whole) (mapcar (lambda (line) (car (split-string line "  "))) (split-string whole "\n" t)))))

(defun rxref-assist-accuracy--score-site (site)
  "Score SITE, which is at point."
  (let ((name (rxref-accuracy-site-name site)))
    (when (and (looking-back "[^.]\\.\\|->\\|::" (- (point) 2))
               (member (rxref-accuracy-site-form site) '("member" "qualified")))
      (let* ((answer (rxref-assist-accuracy--cut (lambda () (rxref--candidates (point) ""))))
             (right (and (eq (car answer) 'members) (assoc name (cddr answer)))))
        (rxref-accuracy--count 'member (if right 1 0) 1)
        (unless right
          (rxref-accuracy--miss 'member site "got" `((,(car answer) . ,(length (cddr answer))))))))
    (when (looking-at (concat (regexp-quote name) "("))
      (goto-char (match-end 0))
      (let* ((shown (rxref-assist-accuracy--cut #'rxref-assist-accuracy--signatures))
             (right (cl-some (lambda (it) (rxref-assist-accuracy--right-p it site)) shown)))
        (rxref-accuracy--count 'callee (if right 1 0) 1)
        (rxref-accuracy--count 'other (if (and shown (not right)) 1 0) 1)
        (unless right
          (rxref-accuracy--miss (if shown 'other 'callee) site "wanted" (rxref-accuracy-site-places site)
                                "got" (and shown `((,(car shown) . "")))))))))

(defun rxref-assist-accuracy--score (tree sample)
  "Return the counts of the project in TREE, from its file SAMPLE."
  (let ((rxref-accuracy--root (file-name-as-directory (file-truename tree)))
        (rxref-accuracy--counts nil)
        (create-lockfiles nil)
        (inhibit-modification-hooks t)
        (sites (cl-remove 'inside (rxref-accuracy--read sample)
                          :key #'rxref-accuracy-site-verdict :test-not #'eq)))
    (rxref-accuracy--at-sites sites #'rxref-assist-accuracy--score-site)
    rxref-accuracy--counts))

(defun rxref-assist-accuracy ()
  "Print the table, for the environment of `rxref-accuracy'."
  (let ((misses (pcase (getenv "MISSES") ((or 'nil "") nil) ("1" "") (regexp regexp)))
        (project-list-file (make-temp-name (expand-file-name "rxref" temporary-file-directory)))
        (rxref-cache-directory nil))
    (princ (format "\n%-46s%8s%8s%8s\n" "while writing, in %" "member " "callee " "other "))
    (pcase-dolist (`(,language ,role ,name ,tree ,sample) (rxref-accuracy--fields (getenv "SAMPLES")))
      (let* ((rxref-accuracy--misses (and (equal role "tuning") misses))
             (counts (rxref-assist-accuracy--score tree sample)))
        (princ (format "%-11s%-9s%-26s" language role name))
        (pcase-dolist (`(,measure ,target) rxref-assist-accuracy-measures)
          (pcase-let* ((`(,count . ,total) (alist-get measure counts '(0 . 0)))
                       (share (/ (* 100.0 count) (max total 1))))
            (princ (format "%7.1f%s" share (if (< (* (cl-signum target) share) target) "*" " ")))))
        (terpri)))
    (terpri)
    (pcase-dolist (`(,measure ,target ,meaning) rxref-assist-accuracy-measures)
      (princ (format "%-6s %s; * if %s %s%%\n" measure meaning (if (< target 0) "over" "under") (abs target))))))

(provide 'rxref-assist-accuracy)
;;; rxref-assist-accuracy.el ends here
