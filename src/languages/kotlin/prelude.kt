// The usual types of Kotlin's library, with the members whose results matter.

class String
class Int
class Long
class Float
class Double
class Boolean

interface Iterator<T> {
    fun next(): T
}
interface Iterable<T> {
    fun iterator(): Iterator<T>
    fun get(index: Int): T
    fun first(test: (T) -> Boolean = {}): T
    fun firstOrNull(test: (T) -> Boolean = {}): T
    fun last(test: (T) -> Boolean = {}): T
    fun lastOrNull(test: (T) -> Boolean = {}): T
    fun single(test: (T) -> Boolean = {}): T
    fun find(test: (T) -> Boolean): T
    fun any(test: (T) -> Boolean = {}): Boolean
    fun all(test: (T) -> Boolean): Boolean
    fun count(test: (T) -> Boolean = {}): Int
    fun forEach(action: (T) -> Unit)
    fun forEachIndexed(action: (Int, T) -> Unit)
    fun filter(test: (T) -> Boolean): List<T>
    fun filterNot(test: (T) -> Boolean): List<T>
    fun toList(): List<T>
    fun asSequence(): Sequence<T>
    fun <R> map(change: (T) -> R): List<R>
    fun <R> mapNotNull(change: (T) -> R): List<R>
    fun <R> flatMap(change: (T) -> Iterable<R>): List<R>
    fun <R> sumOf(value: (T) -> R): R
    fun <K> sortedBy(key: (T) -> K): List<T>
    fun <K> groupBy(key: (T) -> K): Map<K, List<T>>
    fun <K> associateBy(key: (T) -> K): Map<K, T>
}
interface Sequence<T> : Iterable<T>
interface Collection<T> : Iterable<T>
interface List<T> : Collection<T>
interface Set<T> : Collection<T>
interface MutableList<T> : List<T>
interface MutableSet<T> : Set<T>
class ArrayList<T> : MutableList<T>
class Array<T> : Iterable<T>

interface Map<K, V> {
    val keys: Set<K>
    val values: Collection<V>
    fun get(key: K): V
    fun getValue(key: K): V
}
interface MutableMap<K, V> : Map<K, V>
class HashMap<K, V> : MutableMap<K, V>
class Pair<A, B>(val first: A, val second: B)
interface Lazy<T> {
    fun getValue(): T
}

fun <T> lazy(make: () -> T): Lazy<T>
fun <T> arrayOf(vararg all: T): Array<T>
fun <T> listOf(vararg all: T): List<T>
fun <T> setOf(vararg all: T): Set<T>
fun <T> mutableListOf(vararg all: T): MutableList<T>
fun <T> mutableSetOf(vararg all: T): MutableSet<T>
fun <K, V> mapOf(vararg all: Pair<K, V>): Map<K, V>
fun <K, V> mutableMapOf(vararg all: Pair<K, V>): MutableMap<K, V>
fun <T> requireNotNull(value: T): T
fun <T> checkNotNull(value: T): T
