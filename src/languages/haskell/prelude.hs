-- The names of the Prelude that a project may well have too.

data Bool = False | True
data Maybe a = Nothing | Just a
data Either a b = Left a | Right b
data Ordering = LT | EQ | GT
data Char; data Double; data Float; data Int; data Integer; data IO; data String; data Word
class Applicative a; class Bounded a; class Enum a; class Eq a; class Foldable a; class Functor a
class Monad a; class Monoid a; class Num a; class Ord a; class Read a; class Semigroup a; class Show a

(all, and, any, break, concat, concatMap, const, drop, dropWhile, either, elem, error, filter, flip,
  foldl, foldr, fst, head, id, init, last, length, lines, lookup, map, mapM, mapM_, max, maximum,
  maybe, min, minimum, not, null, or, otherwise, print, read, readFile, repeat, replicate, reverse,
  sequence, snd, span, splitAt, sum, tail, take, takeWhile, unlines, unwords, unzip, words,
  writeFile, zip, zipWith) = undefined
