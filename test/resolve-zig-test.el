;;; resolve-zig-test.el --- What names mean in Zig  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(ert-deftest resolve-zig-containers-and-captures ()
  (numbered-testing-check
   '(("z.zig" "const Z = struct { price: u8, red: u8, lines: u8, fn add() void {} fn print() void {} fn get() void {} };")
     ("shop/Basket.zig" "«1const Self = @This();
«2lines: []Line,
pub const «3Line = struct { «4price: u8, color: enum { «5red } };
pub fn «6add(self: *Self) !?Line { return self.‸2lines[0]; }
pub fn Box(comptime «7T: type) type { return struct { pub fn «8get() ‸7T {} }; }")
     ("a.zig" "const std = @import(\"std\");
const Basket = @import(\"shop/‸1Basket.zig\");
const Line = Basket.Line;
fn f(«9basket: *Basket, all: []const Basket.Line) void {
    var «10line: ‸3Line = .{ .‸4price = 1, .color = .‸5red };
    ‸10line = undefined;
    if (try ‸9basket.‸6add()) |«11it| std.debug.‸0print(‸11it.‸4price);
    «12outer: for (all) |it| { _ = it.‸4price; break :‸12outer; }
    Basket.Box(u8).‸8get();
}"))))

(provide 'resolve-zig-test)
;;; resolve-zig-test.el ends here
