// The usual types of .NET, with the members whose results matter.  Names with `_` are not its own.

class Object {} class String {} struct Boolean {} struct Int32 {} struct _long {} struct _short {}
struct _byte {} struct _char {} struct _float {} struct _double {} struct _decimal {}
struct _uint {} struct _ulong {} struct _ushort {} struct _sbyte {}

delegate void Action<A, B>(A a, B b);
delegate R _map<T, R>(T item);

interface IEnumerator<T> { T Current { get; } }
interface IEnumerable<T> {
    IEnumerator<T> GetEnumerator();
    T First(_map<T, bool> test = null); T FirstOrDefault(_map<T, bool> test = null);
    T Last(_map<T, bool> test = null); T LastOrDefault(_map<T, bool> test = null);
    T Single(_map<T, bool> test = null); T SingleOrDefault(_map<T, bool> test = null);
    bool Any(_map<T, bool> test = null); bool All(_map<T, bool> test);
    R Sum<R>(_map<T, R> value); R Min<R>(_map<T, R> value); R Max<R>(_map<T, R> value);
    IEnumerable<T> Where(_map<T, bool> test); IEnumerable<R> Select<R>(_map<T, R> change);
    IEnumerable<R> SelectMany<R>(_map<T, IEnumerable<R>> change);
    IEnumerable<T> OrderBy<K>(_map<T, K> key); IEnumerable<T> OrderByDescending<K>(_map<T, K> key);
    IEnumerable<T> ThenBy<K>(_map<T, K> key); IEnumerable<T> Distinct();
    IEnumerable<T> Skip(int count); IEnumerable<T> Take(int count);
    IEnumerable<R> OfType<R>(); IEnumerable<R> Cast<R>(); List<T> ToList(); T[] ToArray();
}
interface IQueryable<T> : IEnumerable<T> {}
interface ICollection<T> : IEnumerable<T> {}
interface IReadOnlyCollection<T> : IEnumerable<T> {}
interface IReadOnlyList<T> : IReadOnlyCollection<T> { T this[int index] { get; } }
interface IList<T> : ICollection<T>, IReadOnlyList<T> {}
class _array<T> : IList<T> {}
class List<T> : IList<T> { T Find(_map<T, bool> test); void ForEach(_map<T, Object> action); }
class HashSet<T> : ICollection<T> {}
class Queue<T> : IEnumerable<T> { T Peek(); T Dequeue(); }
class Stack<T> : IEnumerable<T> { T Peek(); T Pop(); }

struct KeyValuePair<K, V> { K Key; V Value; }
interface IReadOnlyDictionary<K, V> : IEnumerable<KeyValuePair<K, V>> {
    V this[K key] { get; } ICollection<K> Keys; ICollection<V> Values;
}
interface IDictionary<K, V> : IReadOnlyDictionary<K, V> {}
class Dictionary<K, V> : IDictionary<K, V> {}

class Task<T> { T Result; Task<T> ConfigureAwait(bool isKept); }
struct ValueTask<T> : Task<T> {}
class Lazy<T> { T Value; }
