;;; rxref-manual.el --- Write the Info manual from the Org pages  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: GPL-3.0-or-later

;;; Commentary:

;; README.org is the top node, and each page of docs/ is a node under it,
;; in the order in which the README's last section links to them.  Org's
;; exporter of plain text lays them out.  The way through Texinfo would
;; need makeinfo, which few of those who install from Git have.

;;; Code:

(require 'cl-lib)
(require 'ox-ascii)
(require 'subr-x)

(defconst rxref-manual--width 78
  "The width of the text.")

(defconst rxref-manual--index-node "Commands and options"
  "The name of the node that has the index.")

(defvar rxref-manual--nodes nil
  "An alist from the file of each page to the name of its node, in order.")

(defun rxref-manual-write (top file)
  "Write to FILE the manual of the checkout at TOP."
  (let* ((rxref-manual--nodes (rxref-manual--find-nodes top))
         (pages (cl-loop for (page . name) in rxref-manual--nodes
                         collect (cons name (rxref-manual--text page))))
         (nodes `(,@pages (,rxref-manual--index-node . ,(rxref-manual--index pages))))
         (coding-system-for-write 'utf-8-unix))
    (with-temp-file file
      ;; Without this version, Info takes any node with the word for the index.
      (insert "The manual of rxref, from its Org pages, in the format of makeinfo version 4.7.\n\n")
      (cl-loop for previous = nil then name
               for ((name . text) (next)) on nodes
               do (insert "\^_\nFile: rxref.info,  Node: " name
                          (if next (concat ",  Next: " next) "")
                          (if previous (concat ",  Prev: " previous ",  Up: Top") ",  Up: (dir)")
                          "\n\n" (rxref-manual--underline (if previous name "rxref") ?*) text "\n")
               unless previous
               do (insert "* Menu:\n\n" (mapconcat (lambda (node) (format "* %s::\n" (car node)))
                                                   (cdr nodes) "")
                          "\n"))
      (insert "\^_\nLocal " "Variables:\ncoding: utf-8\nEnd:\n"))))

(defun rxref-manual--find-nodes (top)
  "Return the value of `rxref-manual--nodes' for the checkout at TOP."
  (let* ((readme (expand-file-name "README.org" top))
         (place (lambda (page)
                  (goto-char (point-max))
                  (or (search-backward (concat "file:" (file-relative-name page top)) nil t) (point))))
         (pages (with-temp-buffer
                  (insert-file-contents readme)
                  (cl-stable-sort (directory-files (expand-file-name "docs" top) t "\\`[^.].*\\.org\\'")
                                  #'< :key place))))
    (cons (cons readme "Top")
          (cl-loop with taken = (list "Top" rxref-manual--index-node)
                   for page in pages
                   for name = (rxref-manual--node-name page)
                   do (while (member-ignore-case name taken)
                        (setq name (concat name " again")))
                   (push name taken)
                   collect (cons page name)))))

(defun rxref-manual--node-name (page)
  "Return the title or else the name of PAGE, without what ends a name in Info."
  (with-temp-buffer
    (insert-file-contents page)
    (let ((title (if (re-search-forward "^#\\+title: *\\([^ \n].*\\)" nil t)
                     (match-string 1)
                   (file-name-base page))))
      (string-join (split-string title "[ ,:.()=~]+" t) " "))))

(defun rxref-manual--text (page)
  "Return the text of the node for PAGE."
  (with-temp-buffer
    (insert-file-contents page)
    (setq default-directory (file-name-directory page))
    (let ((org-export-use-babel nil)
          (org-ascii-verbatim-format "‘%s’"))
      (org-mode)
      (org-export-as 'rxref-manual nil nil t
                     `( :ascii-charset utf-8 :ascii-text-width ,rxref-manual--width
                        :ascii-inner-margin 0 :ascii-links-to-notes nil
                        :ascii-headline-spacing (1 . 1)
                        :with-toc nil :section-numbers nil :with-sub-superscript nil
                        :with-special-strings nil :with-entities nil :with-broken-links t)))))

(defun rxref-manual--index (pages)
  "Return the text of an index of the public names in PAGES, an alist of texts."
  (let ((entries nil))
    (pcase-dolist (`(,node . ,text) pages)
      (with-temp-buffer
        (insert text)
        (while (re-search-backward "‘(?\\(?:M-x \\)?\\(r\\(?:xref\\|project\\)\\(?:-[a-z]+\\)+\\)[’ ]" nil t)
          ;; The text starts after the node's header and title.
          (setf (alist-get (format "* %s: %s." (match-string 1) node) entries nil nil #'equal)
                (+ 5 (line-number-at-pos))))))
    (concat "\0\b[index\0\b]\n* Menu:\n\n"
            (mapconcat (lambda (entry) (format "%s  (line %d)\n" (car entry) (cdr entry)))
                       (cl-sort entries #'string< :key #'car) ""))))

;;;; Where Info differs from plain text

(org-export-define-derived-backend 'rxref-manual 'ascii
  :translate-alist '((headline . rxref-manual--headline)
                     (link . rxref-manual--link)
                     (src-block . rxref-manual--example)
                     (example-block . rxref-manual--example)
                     (table . rxref-manual--table)))

(defun rxref-manual--underline (title character)
  "Return TITLE over a line of CHARACTER, by which Info knows a heading."
  (concat title "\n" (make-string (string-width title) character) "\n\n"))

(defun rxref-manual--headline (headline contents info)
  "Return HEADLINE with its CONTENTS, in the export INFO."
  (concat (rxref-manual--underline (org-export-data (org-element-property :title headline) info)
                                   (if (= (org-element-property :level headline) 1) ?= ?-))
          contents))

(defun rxref-manual--link (link description _info)
  "Return LINK with its DESCRIPTION, as a cross reference if it is to a page."
  (let* ((path (org-element-property :path link))
         (file (and (equal (org-element-property :type link) "file") (expand-file-name path)))
         (node (and file (string-suffix-p ".org" file)
                    (alist-get file rxref-manual--nodes (file-name-base file) nil #'equal))))
    (cond ((and node (or (not description) (string-suffix-p ".org" description)))
           (format "*note %s::" node))
          (node (format "%s (*note %s::)" description node))
          (description)
          ((org-export-inline-image-p link) "")
          (t (string-remove-prefix "*" (org-element-property :raw-link link))))))

(defun rxref-manual--indent (text columns)
  "Return TEXT with its lines indented by COLUMNS."
  (replace-regexp-in-string "^." (concat (make-string columns ?\s) "\\&") text t))

(defun rxref-manual--example (block _contents info)
  "Return the code of BLOCK in the export INFO, with no frame, so it can be copied."
  (rxref-manual--indent (org-export-format-code-default block info) 4))

(defun rxref-manual--table (table contents info)
  "Return CONTENTS, the text of TABLE in the export INFO.
If that is too wide, return a paragraph for each cell."
  (if (<= (apply #'max (mapcar #'string-width (split-string contents "\n"))) rxref-manual--width)
      contents
    (let* ((rows (cl-loop for row in (org-element-contents table)
                          when (org-element-contents row)
                          collect (mapcar (lambda (cell) (org-export-data (org-element-contents cell) info))
                                          (org-element-contents row))))
           (header (and (org-export-table-has-header-p table info) (pop rows)))
           (labels (and (cddr header) (cdr header))))
      (mapconcat (lambda (row)
                   (cl-loop for cell in (cdr row)
                            for rest = labels then (cdr rest)
                            for label = (if (member (car rest) '(nil "")) "" (concat (car rest) ": "))
                            unless (equal cell "")
                            concat (rxref-manual--paragraph (concat label cell) 4) into cells
                            finally return (concat (rxref-manual--paragraph (car row) 0) cells)))
                 rows "\n"))))

(defun rxref-manual--paragraph (text indent)
  "Return TEXT filled, and indented by INDENT columns."
  (with-temp-buffer
    (insert text "\n")
    (let ((fill-column (- rxref-manual--width indent)))
      (fill-region (point-min) (point-max)))
    (rxref-manual--indent (buffer-string) indent)))

(provide 'rxref-manual)
;;; rxref-manual.el ends here
