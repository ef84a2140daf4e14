// The usual types of dart:core, with the members whose results matter.

class String {}
class int {}
class double {}
class num {}
class bool {}
void print(value) {}

abstract class Iterable<T> {
  T get first;
  T get last;
  T get single;
  T firstWhere(bool Function(T) test);
  bool any(bool Function(T) test);
  bool every(bool Function(T) test);
  void forEach(void Function(T) action);
  Iterable<T> where(bool Function(T) test);
  Iterable<R> map<R>(R Function(T) change);
  Iterable<R> whereType<R>();
  List<T> toList();
  Set<T> toSet();
}

abstract class List<T> extends Iterable<T> {
  T operator [](int index);
  T removeLast();
  Iterable<T> get reversed;
  void sort(int Function(T, T) compare);
}

abstract class Set<T> extends Iterable<T> {}

abstract class Map<K, V> {
  V operator [](K key);
  Iterable<K> get keys;
  Iterable<V> get values;
  void forEach(void Function(K, V) action);
}

abstract class Future<T> {
  T _value;
  Future<R> then<R>(R Function(T) next);
}

abstract class Stream<T> {
  void listen(void Function(T) action);
}
