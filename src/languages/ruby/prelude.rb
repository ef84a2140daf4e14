# What any Ruby code can name with no `require`.

class String; end
class Array; end
class Hash; end
Object = BasicObject = Kernel = Module = Class = Comparable = Enumerable = Enumerator = String
Symbol = Numeric = Integer = Float = Rational = Complex = Range = Regexp = MatchData = String
Proc = Method = Struct = Data = Set = Time = IO = File = Dir = Thread = Mutex = Queue = String
Fiber = Process = Signal = Marshal = Math = GC = ObjectSpace = Encoding = Random = String
NilClass = TrueClass = FalseClass = Errno = ENV = ARGV = STDIN = STDOUT = STDERR = String
Exception = StandardError = RuntimeError = ArgumentError = TypeError = NameError = String
NoMethodError = IndexError = KeyError = RangeError = IOError = EOFError = LoadError = String
NotImplementedError = StopIteration = FrozenError = ZeroDivisionError = SystemExit = String

attr :abort, :alias_method, :at_exit, :attr_accessor, :attr_reader, :attr_writer, :binding,
     :block_given?, :caller, :catch, :define_method, :exit, :extend, :fail, :gets, :include,
     :lambda, :loop, :module_function, :p, :pp, :prepend, :print, :printf, :private,
     :private_constant, :proc, :protected, :public, :puts, :raise, :rand, :require,
     :require_relative, :sleep, :sprintf, :system, :throw, :warn
