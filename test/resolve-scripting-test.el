;;; resolve-scripting-test.el --- What names mean in Lua, Perl and R  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(ert-deftest resolve-lua-scopes-and-tables ()
  (numbered-testing-check
   '(("z.lua" "function Z.total() end function Z.add() end function Z.print() end local n")
     ("g.lua" "function «1shared() end")
     ("lua/shop/basket.lua" "«2local Base = {}
function Base:«3add(x) self.«4count = 1 end
Base.__index = Base
local M = setmetatable({ «5limit = 9 }, Base)
M.«6total = function(self) return self.‸5limit end
function M.«7new() return setmetatable({}, { __index = M }) end
return M")
     ("a.lua" "local basket = require 'shop.‸2basket'
local «8n = basket.‸6total(‸1shared())
local function «9f(«10n, ...)
  local «11n = ‸10n
  for «12i, «13n in pairs(‸11n) do ‸0print(‸12i, ‸13n) goto ‸14done end
  ::«14done::
  repeat local «15stop = ‸9f() until ‸15stop
end
basket.‸7new():‸3add(‸8n, basket.‸4count)"))))

(ert-deftest resolve-perl-variables-and-packages ()
  (numbered-testing-check
   '(("z.pl" "package Z; sub add {} sub total {} sub LIMIT {} sub help {} our $tax;")
     ("lib/Shop/Base.pm" "package Shop::«1Base;
sub «2add {}
sub «3help {}
our $«4tax = 1;")
     ("old.pl" "«5sub old {}")
     ("lib/Shop/Basket.pm" "package Shop::Basket;
use parent 'Shop::‸1Base';
use ‸1Shop::Base qw(‸3help);
use constant «6LIMIT => 9;
require './‸5old.pl';
has «7name => (is => 'ro');
sub «8total {
  my ($self, $«9x, @«10x) = @_;
  my %«11x;
  for my $«12x ($‸9x) { print \"$‸12x\", $‸10x[0], $‸11x{a}, $#‸10x }
  $self->SUPER::‸2add($self->‸7name, ‸6LIMIT, ‸3help(), $Shop::Base::‸4tax);
}")
     ("a.pl" "use Far::‸0Base; use Far::Away; Far::Base->‸0add(‸7name());
my $basket = Shop::Basket->new;
$basket->‸2add(Shop::Basket::‸8total());"))))

(ert-deftest resolve-lua-and-perl-installed-modules ()
  (numbered-testing-check
   '((".gitignore" "/lua_modules\n/local")
     ("lua_modules/share/lua/5.4/log/init.lua" "return { «1warn = function() end }")
     ("local/lib/perl5/Acme/Log.pm" "package Acme::Log; sub «2note {}")
     ("a.lua" "function M.warn() require('log').‸1warn() end")
     ("a.pl" "use Acme::Log; ‸2note();"))))

(ert-deftest resolve-r-functions-and-classes ()
  (numbered-testing-check
   '(("DESCRIPTION" "Package: shop\n")
     ("R/z.R" "Z <- R6Class('Z', list(total = function() 1, count = 1, add.item = function() 1))")
     ("R/lib.R" "«1# A basket.
«2add.item <- function(«3b, «4price = 1) { «5b2 <- ‸3b; ‸5b2 <- ‸5b2 + ‸4price }
«6filter = function() 1
Basket <- R6::R6Class('Basket',
  public = list(«7total = function() private$‸8count),
  private = list(«8count = 0))")
     ("a.R" "source('R/‸1lib.R')
add‸2.item(1, ‸4price = stats::‸0filter(shop::‸6filter()))
basket <- Basket$new()
f <- function() for («9i in 1:2) basket$‸7total(‸9i)"))))

(provide 'resolve-scripting-test)
;;; resolve-scripting-test.el ends here
