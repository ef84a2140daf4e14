;;; definitions-forms-test.el --- What the languages without classes define  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each sample marks all that it defines, and nothing else may be found.

;;; Code:

(require 'definitions-testing)

(ert-deftest definitions-in-lua ()
  (definitions-testing-sample "a.lua" "--[[ function hidden() end ]]
local «M, «limit <const> = { «size = 1, ['«key'] = function() end }, 9
local insert = table.insert
«count = [[ function quoted() end ]]
count = 2
local function «helper(a) local n; local function «inner() end end
function «global() end
function M.«f() setup { option = 1 } end
function M:«method() self.«field = 1 end
M.«g = function() end
function string.«trim() end
"))

(ert-deftest definitions-in-perl ()
  (definitions-testing-sample "a.pm" "package A::«B 1.0;
use constant { «ONE => 1, '«TWO' => 2 };
use constant «LIST => qw(a b);
use vars qw($«old);
our ($«x, @«y); my %«cache;
has [qw(«left «right)] => 1;
sub «f :lvalue ($a) { my $local; }
*«alias = \\&f;
sub C::«g { }
class «Point { field $«z :param; method «move { } }
print <<END;
sub quoted {}
END

=pod

sub documented {}

=cut
"))

(ert-deftest definitions-in-r ()
  (definitions-testing-sample "a.R" "# hidden <- 1
«f <- function(a) { local <- 1; «total <<- 2 }
«print.thing = \\(x) x
1 -> «right
`«%+%` <- function(a, b) a
right <- g(named = 1)
setClass('«Shape'); setGeneric('«area', function(x) 1); setMethod('«area', 'Shape', f)
«Account <- setRefClass('Account', fields = list(«sum = 'numeric'), methods = list(«pay = function() 1))
env$«run <- function() 1
"))

(ert-deftest definitions-in-elixir ()
  (definitions-testing-sample "a.ex" "defmodule A.«B do
  @moduledoc \"def hidden, do: 1\"
  @«limit 1
  @opaque «t(a) :: [a]
  @callback «run(t) :: t
  defstruct [:«a, «b: 1]
  Record.defrecord(:«user, name: 1)
  def «f(1), do: local = 1
  def f(2), do: 2
  defp «ok?, do: true
  defmacro «m(a) when a, do: quote(do: def(«injected, do: 1))
  defguardp «is_x(a) when a
  defdelegate «size(a), to: Map
  defprotocol «P do
    def «show(a)
  end
end
"))

(ert-deftest definitions-in-haskell ()
  (definitions-testing-sample "a.hs" "module A.«B where
{- hidden = 1 -}
data «T a = «A Int | «R { «x, «y :: a } | Int `«C` Int
newtype «N = «MkN { «un :: Int }
data «G a where { «G1, «G2 :: G a }
type «S = Int
type family «F a
class «K a where
  «m, «n :: a
  m = n
instance K Int where m = 1
f :: Int
«f 1 = local where local = 1
f _ = 2
a `«plus` b = a
(«p, «q) = (1, 2)
pattern «P a = Just a
foreign import ccall \"sin\" «sine :: Int
"))

(ert-deftest definitions-in-ocaml ()
  (definitions-testing-sample "a.ml" "(* let hidden = 1 *)
let rec «f x = let local = x in local and «g = function _ -> 1
let («a, «b) = (1, 2)
type 'a «t = «A of { mutable «x : int } | «B and «u = int
type e += «C
exception «E of string
external «sine : float -> float = \"sin\"
module «F (X : S) = struct let «inner = 1 end
module type «S = sig val «v : int type «w end
class «c y = object val «n = y method «m z = z end
"))

(ert-deftest definitions-in-zig ()
  (definitions-testing-sample "a.zig" "// const hidden = 1;
const std = @import(\"std\");
const mem = std.mem;
pub threadlocal var «count: u8 = 0;
const «Color = enum(u8) { «red, «green = 2, _ };
const «Pair = struct { u8, Color };
const «Shape = union(enum) { «dot, «line: u8, pub const «limit = 9; };
const «Error = error{ «Bad, «Worse };
pub inline fn «List(comptime T: type) type {
    const local = 1;
    return struct { «items: []T, fn «add() void {} };
}
"))

(ert-deftest definitions-in-terraform ()
  (definitions-testing-sample "a.tf" "# variable \"hidden\" {}
provider \"cloud\" {}
variable \"«region\" { default = 1 }
locals { «tags = { key = 1 } }
resource \"host\" \"«my-web\" { size = 1 }
data \"image\" «base {}
module \"«net\" { source = \"./net\" }
output \"«id\" { value = 1 }
check \"«health\" {}
"))

(ert-deftest definitions-in-protobuf ()
  (definitions-testing-sample "a.proto" "syntax = \"proto2\"; // message Hidden {}
package a.b;
option java_package = \"a\";
message «M {
  optional int32 «n = 1 [deprecated = true];
  map<string, M> «by_name = 2;
  oneof «choice { string «s = 3; }
  enum «E { «ZERO = 0; }
  optional group «G = 4 { }
}
extend M { optional int32 «more = 100; }
service «S { rpc «Get(M) returns (stream M); }
"))

(provide 'definitions-forms-test)
;;; definitions-forms-test.el ends here
