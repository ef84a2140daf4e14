// The commonest names of the C library, for where its headers are not on disk, and of C++'s
// library the templates that hand back what they hold.  Names with a dollar stand for built-in types.

struct $int {};
struct $bool : $int {};
struct $char : $int {};
struct $double : $int {};

template <class T> struct $pointer {
  T *operator->();
  T operator*();
  T operator[](int);
  $pointer<T> begin();
};

typedef int size_t, ssize_t, ptrdiff_t, intptr_t, uintptr_t, intmax_t, uintmax_t, off_t, time_t,
  int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t, wchar_t, clock_t, pid_t,
  va_list, jmp_buf, FILE, DIR, pthread_t, pthread_mutex_t, pthread_cond_t;

int NULL, EOF, errno, stdin, stdout, stderr, assert, offsetof, va_start, va_arg, va_end, va_copy,
  CHAR_BIT, INT_MAX, INT_MIN, UINT_MAX, LONG_MAX, LONG_MIN, SIZE_MAX, EXIT_SUCCESS, EXIT_FAILURE,
  malloc, calloc, realloc, free, abort, exit, atexit, getenv, system, qsort, bsearch, abs, rand, srand,
  atoi, atol, atof, strtol, strtoll, strtoul, strtoull, strtod, setjmp, longjmp, signal, raise,
  memcpy, memmove, memset, memcmp, memchr, strlen, strcmp, strncmp, strcpy, strncpy, strcat, strncat,
  strchr, strrchr, strstr, strspn, strcspn, strpbrk, strtok, strdup, strerror,
  printf, fprintf, sprintf, snprintf, vprintf, vfprintf, vsprintf, vsnprintf, scanf, fscanf, sscanf,
  fopen, fclose, fread, fwrite, fflush, fseek, ftell, feof, ferror, fgets, fputs, fgetc, fputc,
  getc, putc, getchar, putchar, puts, ungetc, perror, remove, rename,
  isalnum, isalpha, isdigit, isxdigit, islower, isupper, isprint, isspace, tolower, toupper,
  sqrt, pow, exp, log, sin, cos, tan, floor, ceil, fabs, fmod, time, clock, strftime,
  open, close, read, write, lseek, unlink, fork, pipe, sleep, mmap, munmap;

namespace std {

template <class A, class B> struct pair {
  A first;
  B second;
};

template <class T> struct unique_ptr : $pointer<T> {
  T *get();
  T *release();
  unique_ptr<T> lock();
};

template <class T> struct optional : $pointer<T> {
  T value();
  T value_or(T);
};

template <class T> struct atomic {
  T load(...);
  T exchange(...);
  T get();
};

template <class T> struct $range {
  typedef T value_type, reference, const_reference;
  typedef T *iterator, *const_iterator, *reverse_iterator, *const_reverse_iterator;
  T *begin(), *end(), *cbegin(), *cend(), *rbegin(), *rend(), *crbegin(), *crend(), *erase(...);
  T *find(...), *lower_bound(...), *upper_bound(...);
  pair<T *, T *> equal_range(...);
  int size();
  bool empty();
};

template <class T> struct vector : $range<T> {
  T operator[](int), at(int), front(), back(), top(), emplace_back(...), emplace_front(...);
  T *data(), *insert(...), *emplace(...);
};

template <class T> struct set : $range<T> {
  pair<T *, bool> insert(...), emplace(...);
};

template <class K, class V> struct map : set<pair<K, V>> {
  typedef K key_type;
  typedef V mapped_type;
  V operator[](K), at(K);
  pair<pair<K, V> *, bool> try_emplace(...), insert_or_assign(...);
};

struct string : vector<char> {
  string(char *);
  char *c_str();
  string substr(...), append(...);
  int length(), find(...);
};

template <class F> using function = F;
template <class T> using initializer_list = vector<T>;
template <class T> struct enable_shared_from_this {
  unique_ptr<T> shared_from_this();
};

typedef unique_ptr shared_ptr, weak_ptr, auto_ptr;
typedef optional expected;
typedef atomic reference_wrapper, future;
typedef vector array, deque, list, forward_list, queue, priority_queue, stack, span, valarray;
typedef set multiset, unordered_set, unordered_multiset;
typedef map multimap, unordered_map, unordered_multimap;
typedef string string_view;

template <class T> T move(T);
template <class T> T forward(T);
template <class T> T min(T, ...);
template <class T> T max(T, ...);
template <class T> T exchange(T, ...);
template <class T> T next(T, ...);
template <class T> T prev(T, ...);
template <class T> T find(T, ...);
template <class T> T find_if(T, ...);
template <class T> T lower_bound(T, ...);
template <class T> T upper_bound(T, ...);
template <class T> T min_element(T, ...);
template <class T> T max_element(T, ...);
template <class T> T get(...);
template <class T> T *get_if(...);
template <class T> T *begin($range<T>);
template <class T> unique_ptr<T> make_unique(...);
template <class T> unique_ptr<T> make_shared(...);
template <class T> unique_ptr<T> static_pointer_cast(...);
template <class T> unique_ptr<T> dynamic_pointer_cast(...);
template <class A, class B> pair<A, B> make_pair(A, B);
string to_string(...);

}
