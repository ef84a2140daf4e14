// Go's predeclared names, and of its standard library the generics that hand back what they hold.

type (
	any interface{}
	comparable interface{}
	error interface{ Error() string }
	bool struct{}
	string struct{}
	int struct{}
	int8 struct{}
	int16 struct{}
	int32 struct{}
	int64 struct{}
	uint struct{}
	uint8 struct{}
	uint16 struct{}
	uint32 struct{}
	uint64 struct{}
	uintptr struct{}
	float32 struct{}
	float64 struct{}
	complex64 struct{}
	complex128 struct{}
	byte = uint8
	rune = int32
)

var true, false bool
var iota int
var nil any

func append()
func cap() int
func clear()
func close()
func complex() complex128
func copy() int
func delete()
func imag() float64
func len() int
func make()
func max[T any](T) T
func min[T any](T) T
func new()
func panic()
func print()
func println()
func real() float64
func recover() any

// A range gives `_key` and `_element`.  An index or a receive gives the latter.
type _slice[T any] struct { _key int; _element T }
type _map[K, V any] struct { _key K; _element V }
type _channel[T any] struct { _key, _element T }

// Of iter, slices, maps and sync/atomic.
type Seq[T any] struct { _key T }
type Seq2[K, V any] struct { _key K; _element V }
type Pointer[T any] interface { Load() *T; Swap() *T }

func Clone[S any](S) S
func Clip[S any](S) S
func Compact[S any](S) S
func CompactFunc[S any](S) S
func Concat[S any](S) S
func Delete[S any](S) S
func DeleteFunc[S any](S) S
func Grow[S any](S) S
func Insert[S any](S) S
func Or[T any](T) T
func MaxFunc[T any]([]T) T
func MinFunc[T any]([]T) T
func Backward[T any]([]T) Seq2[int, T]
func Collect[T any](Seq[T]) []T
func Sorted[T any](Seq[T]) []T
func SortedFunc[T any](Seq[T]) []T
func Keys[K, V any](map[K]V) Seq[K]
func Values[S []T | map[K]T, K, T any](S) Seq[T]
func OnceValue[F any](F) F
func OnceValues[F any](F) F
