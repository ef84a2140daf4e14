;;; resolve-kotlin-scala-test.el --- What names mean in Kotlin and Scala  -*- lexical-binding: t; -*-

;;; Code:

(require 'numbered-testing)

(ert-deftest kotlin-defines ()
  (definitions-testing-sample "a.kt" "package shop.core
import other.Thing as Other
/* é fun hidden() {} */
typealias «Handler<T> = (T) -> Unit
const val «LIMIT = \"fun quoted() {}\"
val <T> List<T>.«second: T get() = this[1]
private inline fun <reified T : Any> T?.«orFail(why: String) = run { val local = 1 }
data class «Box<T>(private val «width: Int, var «height: Int = 1, plain: Int) : Base(plain) {
  constructor(side: Int) : this(side, side, 0)
  lateinit var «label: String
  override suspend fun «area() = 1
  companion object «Factory {
    @JvmStatic fun `«when`() {}
  }
}
enum class «Suit(val «rank: Int) {
  «HEARTS(1), «CLUBS(2);
  fun «color() {}
}
fun interface «Task {
  fun «start()
}
object «Registry
class «Short { fun «one() {} }
@A(1) object «Lone
@A(1)
@B(\"b\")
enum class «Side { «LEFT }
@Target(FIELD)
annotation class «Marked
"))

(ert-deftest kotlin-follows-scopes-imports-and-types ()
  (numbered-testing-check
   '(("lib.kt" "package shop
open class «1Line(val «2price: Int, «3plain: Int) {
  val «4twice = ‸3plain * ‸2price
  fun «5add(n: Int): Line = this
  fun «6add(text: String) {}
  companion object {
    fun «7make() = Line(1, 2)
  }
}
class Gift : Line(1, 2) {
  val «8wrap = ‸4twice
}
fun Line.«9show(«10wide: Boolean) = ‸2price
fun CharSequence.«11shout() {}
fun build(block: Line.() -> Unit) {}
")
     ("other.kt" "package other
class Line(val price: Int, val twice: Int, val wrap: Int) {
  fun add() {}
  fun make() {}
  fun show() {}
  fun length() {}
}
")
     ("use.kt" "package app
import shop.‸1Line as Row
import shop.*
fun f(rows: List<Row>, «12price: Int, any: Line) {
  val «13row = Row.‸7make()
  ‸13row.‸5add(1).‸6add(\"$‸12price ${row.‸2price}\")
  rows.filter { it.‸2price > 1 }.forEach { each -> each.‸9show(‸10wide = true) }
  for («14one in rows) ‸14one.‸4twice
  row.apply { this.‸2price + ‸12price + ‸4twice }.let { it.‸2price }
  build { ‸5add(1).‸4twice + ‸4twice }
  if (any is Gift) any.‸8wrap
  \"a\".‸11shout()
  \"a\".‸0length()
  shop.‸1Line(‸2price = 1, plain = 2)
}
"))))

(ert-deftest scala-defines ()
  (definitions-testing-sample "a.scala" "package shop.core
import other.{Thing => Other}
// é def hidden = 1
sealed abstract class «Shape[+T](val «name: String, plain: Int) extends Base(plain) {
  def this() = this(\"def quoted = 1\", 1)
  type «Unit2 <: AnyRef
  protected[shop] lazy val «area: Int = { val local = 1; local }
  var «a, «b: Int
  val («left, «right) = (1, 2)
  implicit def «scale[U](by: U)(implicit n: Int): U
}
final case class «Box(«width: Int)
case object «Empty
trait «Sized { def «size = 1 }
package object «util { val «limit = 9 }
enum «Suit:
  case «Hearts, «Clubs
  case «Joker(«rank: Int)
given «order: Ordering[Box] = null
extension (box: Box) def «twice = 2
opaque type «Meter = Double
"))

(ert-deftest scala-follows-scopes-imports-and-types ()
  (numbered-testing-check
   '(("lib.scala" "package shop
trait Priced { def «1price: Int = 1 }
class «2Line extends Priced { def «3next: Line = this; def «4add(n: Int): Line = this
  def «15+++(other: Line) = this }
object «5Line { def apply(): Line = new ‸2Line; val «6empty = apply() }
case class «7Pair(«8left: Line, right: Int)
package object util {
  def «9total(«10all: Seq[Line]) = 1
  implicit class Loud(text: String) { def «11shout = 1 }
}")
     ("other.scala" "package other
class Line { def price = 1; def next = 1; def add = 1; val empty, left = 1; def total = 1 }")
     ("use.scala" "package app
import shop.{Line, Pair => Two}
import shop.util._
object Use {
  def f(lines: List[‸2Line], two: Two) = {
    val «12line = ‸5Line.‸6empty
    ‸12line.‸3next ‸4add 1
    (line ‸15+++ line).‸3next
    ‸9total(‸10all = lines.filter(_.‸1price > 1).map { each => each.‸3next })
    for («13one <- lines) yield s\"${‸13one.‸1price}\".length + \"a\".‸11shout
    two match { case ‸7Two(«14first, _) => ‸14first.‸1price; case it: Line => it.‸3next }
    Line().‸1price + two.‸8left.‸1price + new shop.Line { ‸1price }
  }
}"))))

(ert-deftest kotlin-scala-and-java-find-each-other ()
  (numbered-testing-check
   '(("j/Old.java" "package j; import k.New; import s.Odd;
public class «1Old { public Old «2getNext() {} public static Old «3make() {}
  void f(‸4New n, ‸7Odd o) { n.‸5getWidth(); n.‸6run(); o.‸8run(); } }")
     ("k/all.kt" "package k
import j.Old
class «4New(val «5width: Int) {
  fun «6run() = ‸1Old.‸3make().‸2next.‸2getNext()
}
")
     ("s/all.scala" "package s
import j._
class «7Odd { def «8run() = ‸1Old.‸3make().‸2getNext.‸2getNext; new k.New(1).‸6run() }")
     ("z/Z.java" "package z; class Old { void getNext() {} void make() {} } class New {} class Odd {}"))))

;;; resolve-kotlin-scala-test.el ends here
