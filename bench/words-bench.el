;;; words-bench.el --- M-. at every kind of word, beside ripgrep  -*- lexical-binding: t; -*-

;;; Commentary:

;; The words are evenly spaced in their files, so keywords, macros and the
;; words of comments and strings have their true share.  The index is built,
;; and no definitions have been collected.  With MISSES=1, the slowest words
;; are listed.

;;; Code:

(require 'rxref-measure)

(defconst words-bench-files
  '("arch/x86/kvm/x86.c" "block/blk-mq.c" "drivers/gpu/drm/amd/amdgpu/amdgpu_device.c"
    "drivers/net/ethernet/intel/ice/ice_main.c" "fs/namei.c" "include/linux/skbuff.h"
    "kernel/sched/core.c" "mm/page_alloc.c" "net/ipv4/tcp_input.c" "sound/usb/mixer.c")
  "The files of Linux in which words are taken.")

(defconst words-bench-per-file 100
  "The number of words that are taken in each file.")

(defun words-bench-positions (offset)
  "Return the positions of evenly spaced words in the current buffer.
OFFSET, from 0 to 1, is how far into each stretch its word is."
  (goto-char (point-min))
  (let ((all (cl-loop while (re-search-forward "\\_<[A-Za-z_][A-Za-z0-9_]*" nil t)
                      collect (match-beginning 0) into starts
                      finally return (vconcat starts))))
    (cl-loop for turn below words-bench-per-file
             collect (aref all (floor (* (+ turn offset) (length all)) words-bench-per-file)))))

(defun words-bench-time (edits)
  "Return (SECONDS . PLACE) for finding the definitions of the word at point.
If EDITS, the buffer is first given a text that it has not had."
  (when edits
    (save-excursion (goto-char (point-max)) (insert "\n")))
  (let ((inhibit-message t))
    (cons (rxref-measure-once
            (xref-backend-definitions 'rxref (xref-backend-identifier-at-point 'rxref)))
          (format "%s:%d: %s" (file-name-nondirectory buffer-file-name) (line-number-at-pos)
                  (thing-at-point 'symbol t)))))

(defun words-bench-times (edits)
  "Return the results of `words-bench-time' with EDITS, for all words."
  (cl-loop for file in words-bench-files
           nconc (with-current-buffer (find-file-noselect (concat rxref-measure-linux file) t)
                   (let ((positions (words-bench-positions (if edits 0.75 0.25)))
                         (create-lockfiles nil))
                     ;; The garbage of visiting the file is not the command's.
                     (garbage-collect)
                     (prog1 (cl-loop for position in positions
                                     do (goto-char position)
                                     collect (words-bench-time edits))
                       (set-buffer-modified-p nil)
                       (kill-buffer))))))

(defun words-bench ()
  "Print the rows for finding definitions at any word."
  (let ((rg (rxref-measure-rg "-nw" "vfs_read"))
        (default-directory rxref-measure-linux)
        (enable-local-variables nil))
    (dolist (edits '(nil t))
      (rproject--forget-all)
      (rxref-wait-for-index)
      (let ((results (sort (words-bench-times edits) #'car-less-than-car)))
        (pcase-dolist (`(,name ,fraction ,target)
                       '(("median" 0.5 150) ("95th percentile" 0.95 20) ("slowest" 1 2)))
          (rxref-measure-row (format "M-. at any word%s, %s" (if edits " after an edit" "") name)
                             (rxref-measure-percentile fraction (mapcar #'car results))
                             "rg" rg target))
        (when (equal (getenv "MISSES") "1")
          (pcase-dolist (`(,seconds . ,place) (last results 60))
            (rxref-measure-note (concat "  " place) "%8.1f ms" (* 1000 seconds))))))))

(provide 'words-bench)
;;; words-bench.el ends here
