// The usual types of Scala's library, with the members whose results matter.

class String
class Int
class Long
class Double
class Boolean

trait Iterable[T] {
  def head: T
  def last: T
  def headOption: Option[T]
  def tail: Seq[T]
  def reverse: Seq[T]
  def toList: List[T]
  def toSeq: Seq[T]
  def iterator: Iterator[T]
  def find(test: T => Boolean): Option[T]
  def exists(test: T => Boolean): Boolean
  def forall(test: T => Boolean): Boolean
  def count(test: T => Boolean): Int
  def filter(test: T => Boolean): Seq[T]
  def filterNot(test: T => Boolean): Seq[T]
  def foreach(action: T => Unit): Unit
  def map[R](change: T => R): Seq[R]
  def flatMap[R](change: T => Iterable[R]): Seq[R]
  def sortBy[K](key: T => K): Seq[T]
}
trait Iterator[T] extends Iterable[T] { def next(): T }
trait Seq[T] extends Iterable[T] { def apply(index: Int): T }
trait Set[T] extends Iterable[T]
class List[T](all: T*) extends Seq[T]
class Vector[T](all: T*) extends Seq[T]
class Array[T](all: T*) extends Seq[T]
class Option[T](one: T) extends Iterable[T] { def get: T; def getOrElse(other: T): T }
class Some[T](one: T) extends Option[T]
trait Map[K, V] extends Iterable[(K, V)] {
  def apply(key: K): V
  def get(key: K): Option[V]
  def keys: Iterable[K]
  def values: Iterable[V]
}
