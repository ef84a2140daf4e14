;;; resolve-functional-test.el --- What names mean in Elixir, Haskell and OCaml  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(ert-deftest resolve-elixir-modules-and-patterns ()
  (numbered-testing-check
   '(("lib/z.ex" "defmodule Z.Basket do
  defstruct [:items]
  @type t :: 1
  def add(a), do: a
  def map(a, b), do: a
  def empty?(a), do: a
  def log(a), do: a
end")
     (".gitignore" "/deps")
     ("mix.exs" "")
     ("deps/log/lib/acme/http_log.ex" "defmodule Acme.HTTPLog do\n  def «1log(a), do: a\nend")
     ("lib/basket.ex" "defmodule Shop.«2Basket do
  defstruct «3items: []
  @type «4t :: %__MODULE__{‸3items: list}
  @«5limit 9
  def «6add([]), do: @‸5limit
  def ‸6add(a), do: a
  @spec ‸7add(‸4t, 1, 2) :: ‸4t
  def «7add(a, b, c \\\\ 1), do: Line.‸9new()
  defguard «8empty?(a) when a == []
end
defmodule Shop.Outer do
  defmodule Line do
    def «10make, do: 1
  end
  def f, do: Line.‸10make()
  def «9new, do: 1
end")
     ("lib/a.ex" "defmodule A do
  alias Shop.{‸2Basket, Outer}
  alias Acme.HTTPLog, as: L
  import Far.Away
  import Shop.Basket
  def g, do: Far.‸0Basket.‸0add(‸9new())
  def f(%Basket{‸3items: «11x}) when ‸8empty?(‸11x) do
    «12x = ‸11x |> Basket.‸7add(1) |> Enum.‸0map(&Basket.‸6add/1)
    with {:ok, «13y} <- L.‸1log(‸12x), do: ‸13y
    case x do
      {«14x, ^‸12x} when ‸14x > 1 -> ‸14x
    end
    ‸12x
  end
end"))))

(ert-deftest resolve-haskell-imports-and-locals ()
  (numbered-testing-check
   '(("src/Z.hs" "module Z (z) where\nz = 1\nadd = 1\nlookup = 1\nsize = 1\ntotal' = 1\ndata Z = Basket")
     ("src/Shop/Basket.hs" "«1module Shop.Basket (Basket(..), Priced(..), ‸6add, total') where
data «2Basket = «3Basket { «4size :: Int } | Big { ‸4size :: Int }
class Priced a where
  «5price :: a -> Int
‸6add :: «7a -> ‸7a
«6add [] = []
‸6add x = x
«8total' = 1")
     ("src/Shop.hs" "module Shop (module Shop.Basket) where\nimport Shop.Basket")
     ("app/Main.hs" "import Z
import Shop
import qualified Shop.‸1Basket as B
import qualified Data.Map as M
instance Priced ‸2Basket where
  ‸5price (‸3Basket { ‸4size = «9n }) = ‸9n
f «10x | Just «11y <- ‸10x = ‸6add ‸11y ‸12w
  where «12w = M.‸0lookup B.‸8total'
main = do
  «13a <- ‸0lookup 1
  «14a <- f ‸13a
  let «15g «16b = ‸15g ‸16b
  pure [‸17c | «17c <- ‸14a]"))))

(ert-deftest resolve-ocaml-modules-and-shadowing ()
  (numbered-testing-check
   '(("z.ml" "let int = 1 let add = 1 let map = 1 let make = 1 type t = Empty | Z of { size : int }")
     ("basket.mli" "type t\nval ‸2add : by:int -> ‸3t")
     ("basket.ml" "«1type «3t = «4Empty | Full of { «5size : ‸0int }
let «6add = 1
let «2add ~«7by = ‸6add + ‸7by
module Make (X : S) = struct let «8make = X.x end")
     ("a.ml" "open ‸1Basket
module M = Make (Z)
let rec «9f' («10x : ‸3t) =
  let «11x = ‸9f' ‸10x in
  match ‸11x with
  | ‸4Empty -> List.‸0map M.‸8make
  | Full { ‸5size = «12n } -> Basket.‸2add ~‸7by:‸12n"))))

(ert-deftest resolve-ocaml-uses-include-interfaces-and-signatures ()
  (numbered-testing-check
   '(("a.mli" "val «1size : int")
     ("a.ml" "let «1‸1size = 1\nlet f size = size\nmodule type S = sig val «1size : int end")
     ("b.ml" "let size = A.«1size\nlet n = size"))
   #'numbered-testing-uses))

(ert-deftest resolve-elixir-uses-include-implementations ()
  (numbered-testing-check
   '(("a.ex" "defprotocol P do\n  def «1‸1size(a)\nend
defimpl P, for: List do\n  def «1size([]), do: 0\n  def «1size(a), do: 1\nend
defmodule A do\n  defdelegate «1size(a), to: P\nend
defmodule B do\n  def size(size), do: P.«1size(size)\nend"))
   #'numbered-testing-uses))

(provide 'resolve-functional-test)
;;; resolve-functional-test.el ends here
