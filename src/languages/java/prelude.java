// Java's primitives and java.lang, and of the JDK the usual containers, functions and streams.
// A type lists the members whose results matter.  Names with `$` are not Java's own.

// A primitive extends what it widens to, and implements its box.
class $boolean implements Boolean {}
class $byte extends $short implements Byte {}
class $short extends $int implements Short {}
class $char extends $int implements Character {}
class $int extends $long implements Integer {}
class $long extends $float implements Long {}
class $float extends $double implements Float {}
class $double implements Double {}
class $array<T> { T $element; int length; T[] clone(); Iterator<T> iterator(); }

// The result of arithmetic.  The first is for when nothing is known.
<A, B, R> R $operator(A a, B b);
int $operator(int a, int b);
long $operator(long a, long b);
float $operator(float a, float b);
double $operator(double a, double b);
boolean $operator(boolean a, boolean b);
<B> String $operator(String a, B b);
<A> String $operator(A a, String b);

class Object {
  String toString(); boolean equals(Object o); int hashCode(); Class getClass(); Object clone();
  void notify(); void notifyAll(); void wait(long... time); void finalize();
}
class Class<T> { T cast(Object o); T newInstance(); T[] getEnumConstants(); String getName(); String getSimpleName(); }
class Enum<E> implements Comparable<E> { E[] values(); E valueOf(String s); String name(); int ordinal(); }
interface Comparable<T> { int compareTo(T other); }
interface CharSequence { int length(); char charAt(int i); CharSequence subSequence(int a, int b); }
interface Appendable {}
class String implements CharSequence, Comparable<String> {
  String substring(int... range); String trim(); String strip(); String intern(); String repeat(int n);
  String toLowerCase(Object... o); String toUpperCase(Object... o); String concat(String s);
  String replace(Object a, Object b); String replaceAll(String a, String b); String replaceFirst(String a, String b);
  String format(Object... o); String formatted(Object... o); String valueOf(Object... o); String join(Object... o);
  String[] split(Object... o); char[] toCharArray(); byte[] getBytes(Object... o);
  int indexOf(Object... o); int lastIndexOf(Object... o); int codePointAt(int i);
  boolean isEmpty(); boolean contains(Object o); boolean startsWith(Object... o); boolean endsWith(String s);
  boolean equalsIgnoreCase(String s); boolean matches(String s);
}
class StringBuilder implements CharSequence, Appendable { StringBuilder append(Object... o); String substring(int... range); }
class StringBuffer implements CharSequence, Appendable { StringBuffer append(Object... o); }
class Number implements Comparable { int intValue(); long longValue(); double doubleValue(); }
class Boolean implements Comparable, $boolean { boolean parseBoolean(String s); }
class Character implements Comparable, $char {}
class Byte extends Number implements $byte {}
class Short extends Number implements $short {}
class Integer extends Number implements $int { int MAX_VALUE, MIN_VALUE; int parseInt(Object... o); Integer valueOf(Object... o); }
class Long extends Number implements $long { long MAX_VALUE, MIN_VALUE; long parseLong(Object... o); Long valueOf(Object... o); }
class Float extends Number implements $float {}
class Double extends Number implements $double { double parseDouble(String s); }
class Math { int min(int a, int b); long min(long a, long b); double min(double a, double b); int max(int a, int b); long max(long a, long b); double max(double a, double b); <T> T abs(T a); }
class ThreadLocal<T> { T get(); <S> ThreadLocal<S> withInitial(Supplier<S> s); }
class InheritableThreadLocal<T> extends ThreadLocal<T> {}
interface Runnable { void run(); }
interface AutoCloseable { void close(); }

class Throwable { String getMessage(); String getLocalizedMessage(); Throwable getCause(); }
class Error extends Throwable {} class Exception extends Throwable {} class RuntimeException extends Exception {}
class AssertionError extends Error {} class LinkageError extends Error {} class InternalError extends Error {}
class OutOfMemoryError extends Error {} class StackOverflowError extends Error {} class NoClassDefFoundError extends Error {}
class ClassNotFoundException extends Exception {} class CloneNotSupportedException extends Exception {}
class IllegalAccessException extends Exception {} class InstantiationException extends Exception {}
class InterruptedException extends Exception {} class NoSuchFieldException extends Exception {}
class NoSuchMethodException extends Exception {} class ReflectiveOperationException extends Exception {}
class ArithmeticException extends RuntimeException {} class ClassCastException extends RuntimeException {}
class IllegalArgumentException extends RuntimeException {} class IllegalStateException extends RuntimeException {}
class IndexOutOfBoundsException extends RuntimeException {} class NullPointerException extends RuntimeException {}
class ArrayIndexOutOfBoundsException extends IndexOutOfBoundsException {} class SecurityException extends RuntimeException {}
class StringIndexOutOfBoundsException extends IndexOutOfBoundsException {}
class NumberFormatException extends IllegalArgumentException {} class UnsupportedOperationException extends RuntimeException {}
class ClassLoader {} class Cloneable {} class Deprecated {} class FunctionalInterface {} class Module {} class Override {}
class Package {} class Process {} class ProcessBuilder {} class Readable {} class Record {} class Runtime {}
class SafeVarargs {} class StackTraceElement {} class StrictMath {} class SuppressWarnings {} class System {}
class Thread implements Runnable {} class ThreadGroup {} class Void {}

interface Function<T, R> { R apply(T t); }
interface BiFunction<T, U, R> { R apply(T t, U u); }
interface UnaryOperator<T> extends Function<T, T> {}
interface BinaryOperator<T> extends BiFunction<T, T, T> {}
interface Consumer<T> { void accept(T t); }
interface BiConsumer<T, U> { void accept(T t, U u); }
interface Predicate<T> { boolean test(T t); }
interface BiPredicate<T, U> { boolean test(T t, U u); }
interface Supplier<T> { T get(); }
interface Callable<T> { T call(); }
interface ToIntFunction<T> { int applyAsInt(T t); }
interface ToLongFunction<T> { long applyAsLong(T t); }
interface ToDoubleFunction<T> { double applyAsDouble(T t); }
interface Comparator<T> { int compare(T a, T b); Function<T, Object> $key = null; }

interface Iterator<E> { E next(); boolean hasNext(); void forEachRemaining(Consumer<E> f); }
interface ListIterator<E> extends Iterator<E> { E previous(); }
interface Enumeration<E> { E nextElement(); }
interface Iterable<E> { Iterator<E> iterator(); void forEach(Consumer<E> f); }
interface Collection<E> extends Iterable<E> {
  int size(); boolean isEmpty(); boolean contains(Object o); boolean add(E e); boolean addAll(Collection<E> c); boolean remove(Object o); void clear();
  Stream<E> stream(); Stream<E> parallelStream(); boolean removeIf(Predicate<E> f); <T> T toArray(T array);
  E getFirst(); E getLast(); E removeFirst(); E removeLast();
}
interface List<E> extends Collection<E> {
  E get(int i); E set(int i, E e); E remove(int i); int indexOf(Object o); List<E> subList(int a, int b); List<E> reversed();
  ListIterator<E> listIterator(int... i); void sort(Comparator<E> f); void replaceAll(UnaryOperator<E> f);
  <T> List<T> of(T... all); <T> List<T> copyOf(Collection<T> all);
}
interface Set<E> extends Collection<E> { <T> Set<T> of(T... all); <T> Set<T> copyOf(Collection<T> all); }
interface SortedSet<E> extends Set<E> { E first(); E last(); }
interface NavigableSet<E> extends SortedSet<E> { E floor(E e); E ceiling(E e); E pollFirst(); E pollLast(); }
interface Queue<E> extends Collection<E> { E peek(); E poll(Object... time); E remove(); E element(); }
interface BlockingQueue<E> extends Queue<E> { E take(); }
interface Deque<E> extends Queue<E> { E pop(); E peekFirst(); E peekLast(); E pollFirst(); E pollLast(); Iterator<E> descendingIterator(); }
class AbstractCollection<E> implements Collection<E> {} class AbstractList<E> implements List<E> {} class AbstractSet<E> implements Set<E> {}
class ArrayList<E> extends AbstractList<E> { ArrayList(Collection<E> all); }
class LinkedList<E> implements List<E>, Deque<E> { LinkedList(Collection<E> all); }
class CopyOnWriteArrayList<E> implements List<E> {} class Vector<E> implements List<E> { E elementAt(int i); E lastElement(); }
class Stack<E> extends Vector<E> { E pop(); E peek(); }
class HashSet<E> extends AbstractSet<E> { HashSet(Collection<E> all); }
class LinkedHashSet<E> extends HashSet<E> {} class TreeSet<E> implements NavigableSet<E> {}
class EnumSet<E> implements Set<E> { <T> EnumSet<T> of(T... all); <T> EnumSet<T> allOf(Class<T> c); <T> EnumSet<T> noneOf(Class<T> c); }
class ArrayDeque<E> implements Deque<E> {} class PriorityQueue<E> implements Queue<E> {}
class ConcurrentLinkedQueue<E> implements Queue<E> {} class LinkedBlockingQueue<E> implements BlockingQueue<E> {}

interface Map<K, V> {
  interface Entry<K, V> { K getKey(); V getValue(); }
  V get(Object k); V getOrDefault(Object k, V v); V put(K k, V v); V putIfAbsent(K k, V v); V remove(Object k);
  V computeIfAbsent(K k, Function<K, V> f); V computeIfPresent(K k, BiFunction<K, V, V> f);
  V compute(K k, BiFunction<K, V, V> f); V merge(K k, V v, BinaryOperator<V> f); void forEach(BiConsumer<K, V> f);
  Set<K> keySet(); Collection<V> values(); Set<Entry<K, V>> entrySet();
  int size(); boolean isEmpty(); boolean containsKey(Object k); void clear();
}
interface SortedMap<K, V> extends Map<K, V> { K firstKey(); K lastKey(); }
interface NavigableMap<K, V> extends SortedMap<K, V> { Entry<K, V> firstEntry(); Entry<K, V> lastEntry(); Entry<K, V> floorEntry(K k); Entry<K, V> ceilingEntry(K k); }
interface ConcurrentMap<K, V> extends Map<K, V> {} class ConcurrentHashMap<K, V> implements ConcurrentMap<K, V> {}
class AbstractMap<K, V> implements Map<K, V> {} class HashMap<K, V> extends AbstractMap<K, V> {} class Hashtable<K, V> implements Map<K, V> {}
class LinkedHashMap<K, V> extends HashMap<K, V> {} class TreeMap<K, V> implements NavigableMap<K, V> {}
class EnumMap<K, V> implements Map<K, V> {} class IdentityHashMap<K, V> implements Map<K, V> {} class WeakHashMap<K, V> implements Map<K, V> {}

class Optional<T> {
  T get(); T orElse(T t); T orElseGet(Supplier<T> f); T orElseThrow(Object... f); Stream<T> stream();
  void ifPresent(Consumer<T> f); void ifPresentOrElse(Consumer<T> f, Runnable g); Optional<T> filter(Predicate<T> f);
  <R> Optional<R> map(Function<T, R> f); <R> R flatMap(Function<T, R> f); Optional<T> or(Object f);
  <R> Optional<R> of(R r); <R> Optional<R> ofNullable(R r);
}
interface Stream<T> {
  Stream<T> filter(Predicate<T> f); Stream<T> takeWhile(Predicate<T> f); Stream<T> dropWhile(Predicate<T> f);
  Stream<T> peek(Consumer<T> f); Stream<T> sorted(Comparator<T>... f); Stream<T> distinct(); Stream<T> parallel();
  Stream<T> limit(long n); Stream<T> skip(long n); <R> Stream<R> map(Function<T, R> f); <R> R flatMap(Function<T, R> f);
  IntStream mapToInt(ToIntFunction<T> f); LongStream mapToLong(ToLongFunction<T> f); DoubleStream mapToDouble(ToDoubleFunction<T> f);
  void forEach(Consumer<T> f); void forEachOrdered(Consumer<T> f); Iterator<T> iterator(); List<T> toList();
  boolean anyMatch(Predicate<T> f); boolean allMatch(Predicate<T> f); boolean noneMatch(Predicate<T> f);
  Optional<T> findFirst(); Optional<T> findAny(); Optional<T> min(Comparator<T> f); Optional<T> max(Comparator<T> f);
  Optional<T> reduce(BinaryOperator<T> f); T reduce(T t, BinaryOperator<T> f); <R> R collect(Object... how);
  <R> Stream<R> of(R... all); <S> S concat(S a, S b);
}
class Reference<T> { T get(); }
class WeakReference<T> extends Reference<T> {} class SoftReference<T> extends Reference<T> {}
class AtomicReference<T> { T get(); T getAndSet(T t); T updateAndGet(UnaryOperator<T> f); }
interface Future<T> { T get(Object... time); }
class CompletableFuture<T> implements Future<T> {
  T join(); <R> CompletableFuture<R> thenApply(Function<T, R> f); <R> R thenCompose(Function<T, R> f);
  CompletableFuture thenAccept(Consumer<T> f); CompletableFuture<T> whenComplete(BiConsumer<T, Throwable> f);
  <R> CompletableFuture<R> supplyAsync(Supplier<R> f, Object... executor); <R> CompletableFuture<R> completedFuture(R r);
}
class Objects { <T> T requireNonNull(T t, Object... message); <T> T requireNonNullElse(T t, T other); }
class Arrays {
  <T> List<T> asList(T[] all); <T> List<T> asList(T... all); <T> Stream<T> stream(T[] all, int... range);
  <T> T copyOf(T all, int n); <T> T copyOfRange(T all, int a, int b); <T> void sort(T[] all, Comparator<T> f);
}
class Collections {
  <T> T unmodifiableList(T t); <T> T unmodifiableSet(T t); <T> T unmodifiableMap(T t); <T> T unmodifiableCollection(T t);
  <T> List<T> singletonList(T t); <T> Set<T> singleton(T t); <T> void sort(List<T> all, Comparator<T> f);
  <T> T min(Collection<T> all, Comparator<T>... f); <T> T max(Collection<T> all, Comparator<T>... f);
}

// Input and output, since overloads often differ by these alone.
interface Closeable extends AutoCloseable {}
class IOException extends Exception {} class File { Path toPath(); String getName(); }
interface Path { File toFile(); Path resolve(Object o); Path getParent(); Path getFileName(); Path of(Object... o); }
class InputStream implements Closeable { int read(Object... o); } class OutputStream implements Closeable {}
class Reader implements Closeable { int read(Object... o); } class Writer implements Closeable, Appendable {}
class FilterInputStream extends InputStream { InputStream in; } class FilterOutputStream extends OutputStream { OutputStream out; }
class FileInputStream extends InputStream {} class FileOutputStream extends OutputStream {}
class BufferedInputStream extends FilterInputStream {} class BufferedOutputStream extends FilterOutputStream {}
class ByteArrayInputStream extends InputStream {} class ByteArrayOutputStream extends OutputStream { byte[] toByteArray(); }
class BufferedReader extends Reader { String readLine(); } class InputStreamReader extends Reader {} class StringReader extends Reader {}
class BufferedWriter extends Writer {} class OutputStreamWriter extends Writer {} class StringWriter extends Writer {}
class PrintStream extends FilterOutputStream implements Appendable {} class PrintWriter extends Writer {}
