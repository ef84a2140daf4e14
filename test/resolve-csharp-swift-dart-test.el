;;; resolve-csharp-swift-dart-test.el --- What names mean in C#, Swift and Dart  -*- lexical-binding: t; -*-

;;; Code:

(require 'numbered-testing)

(ert-deftest csharp-defines ()
  (definitions-testing-sample "a.cs" "#define «TRACE
using Other = System.Text; // é class Hidden {}
namespace Shop.«Core;
public delegate T «Maker<T>(int seed);
public sealed record «Line(int «Count, string «Name = \"class Quoted {}\");
public enum «Suit : byte { «Hearts = 1, «Clubs }
public interface «ISized<out T> { T «Size { get; } void «Grow(); }
public readonly partial struct «Box(int plain) {
#if DEBUG
  private const int «Low = 1, «High = 2;
#else
  private int «low;
#endif
  public event Action «Changed;
  public event Action «Moved { add {} remove {} }
  public static async Task<List<T?>> «Load<T>(int @class) where T : new() { var local = 1; }
  public int «Area => 1;
  public int this[int index] => 1;
}
"))

(ert-deftest csharp-follows-namespaces-and-types ()
  (numbered-testing-check
   '(("Lib.cs" "namespace Shop.Core {
public partial class Line : Base {
  public int «1Price { get; set; }
  public Line «2Add(int «3count) => this;
  public void «4Add(string text) {}
}
public class «5Base { protected int «6id; public static Line «7Make() => new() { ‸1Price = 1 }; }
public record Pair(Line «8Left);
public class «9MarkAttribute {}
public static class Extras { public static Line «10Show(this Line line) => line; }
}")
     ("More.cs" "namespace Shop.Core; partial class Line { void «11Drop() { ‸6id = ‸1Price; } }")
     ("Other.cs" "namespace Other; class Base {} class Line { int Price, id, Left;
void Add() {} void Make() {} void Show() {} void Drop() {} void WriteLine() {} }")
     ("Use.cs" "using Shop.Core; using static Shop.Core.‸5Base; using Row = Shop.Core.Line;
namespace Shop.App;
[‸9Mark] class Use {
  async void F(List<Row> rows, Task<Pair> pair, (Row «16First, int) both, object any, Core.‸5Base b) {
    var «12row = ‸7Make();
    ‸12row.‸2Add(‸3count: 1).‸10Show()?.‸4Add($\"{row.‸1Price}\");
    row.‸4Add(\"a\");
    foreach (var «13each in rows.Where(it => it.‸1Price > 1)) ‸13each.‸11Drop();
    if (any is Row { ‸1Price: 1 } «14found && G(out Row «15other)) ‸14found.‸2Add(‸15other.‸1Price);
    (await pair).‸8Left.‸11Drop(); rows[0].‸11Drop(); both.‸16First.‸11Drop();
    Console.‸0WriteLine(new Row { ‸1Price = 2 }, from r in rows select r.‸1Price);
  }
}"))))

(ert-deftest csharp-prefers-the-projects-type-to-a-builtin ()
  (numbered-testing-check
   '(("Models.cs" "namespace Todo; class «1Task { public bool «2Done; } class Other { bool Done; }")
     ("Use.cs" "using Todo; class Use { bool F(‸0List<‸1Task> all) => all[0].‸2Done; }"))))

(ert-deftest swift-defines ()
  (definitions-testing-sample "a.swift" "import Foundation // é func hidden() {}
public typealias «Handler<T> = (T) -> Void
let «limit = 9, («low, «high) = (1, \"func quoted() {}\")
@MainActor public final class «Box<T>: Base {
  private(set) static var «made = 0
  var «area: Int { let local = 1; return local }
  public required «init?(_ side: Int) {}
  «subscript(index: Int) -> T { fatalError() }
  class func `«default`<U>(for value: U) async throws {}
}
indirect enum «Tree { case «leaf, «node(left: Tree, right: Tree) }
protocol «Sized {
  associatedtype «Unit
  var «size: Unit { get }
  mutating func «grow()
}
extension Box: Sized { struct «Inner {} }
actor «Counter {}
macro «trace() = #externalMacro(module: \"A\", type: \"B\")
"))

(ert-deftest swift-follows-scopes-labels-and-types ()
  (numbered-testing-check
   '(("Package.swift" "")
     ("Sources/Shop/Shop.swift" "«1import Foundation
enum Kind { case «2plain, «3gift(Line) }
protocol Priced {}
extension Priced { var «4price: Int { 1 } }
struct «5Line: Priced {
  var «6kind: Kind = .‸2plain
  func «7add(«8to «9count: Int) -> Line { print(‸9count); return self }
  func «10add(text: String) {}
  func turn(_ kind: Kind) {}
}")
     ("Sources/App/More.swift" "extension Line { func «11drop() { ‸6kind = .‸2plain } }")
     ("Sources/App/Other.swift" "class Other {
  var plain, gift, price, kind: Int
  func add() {}
  func drop() {}
}")
     ("Sources/App/main.swift" "import ‸1Shop
func f(lines: [Line], «12maybe: Line?) {
  guard let «13line = ‸12maybe else { return }
  ‸13line.‸7add(‸8to: 1).‸10add(text: \"\\(line.‸4price)\")
  for «14one in lines.filter({ $0.‸4price > 1 }) { ‸14one.‸11drop() }
  if let maybe { ‸12maybe.turn(.‸2plain) }
  switch lines[0].‸6kind {
  case .‸3gift(let «15inner): ‸15inner.‸11drop()
  case .‸2plain: ‸5Line().‸11drop()
  }
}"))))

(ert-deftest dart-defines ()
  (definitions-testing-sample "a.dart" "import 'b.dart' as other; // é void hidden() {}
typedef «Handler<T> = void Function(T value);
typedef int «Old(int value);
const «limit = 9, «text = 'void quoted() {}';
int get «count => 1;
Future<List<T>> «load<T>({required int page}) async { var local = 1; }
abstract base class «Box<T> extends Base with Sized {
  static late final int «made, «lost;
  const Box.«square(this.made);
  Box.«_();
  factory Box.«parse(String text) = Other;
  set «area(int value) {}
  void «grow();
  bool operator ==(Object other) => true;
}
mixin «Sized on Base {}
extension «Loud on String { String «shout() => this; }
extension type «Id(int «value) {}
enum «Suit { «hearts, «clubs(1); }
class «Both = Base with Sized;
"))

(ert-deftest dart-follows-imports-and-types ()
  (numbered-testing-check
   '((".gitignore" "/cache\n/.dart_tool")
     ("pubspec.yaml" "name: shop")
     (".dart_tool/package_config.json" "{\"packages\":
[{\"name\": \"log\", \"rootUri\": \"../cache/log%201\", \"packageUri\": \"lib/\"}]}")
     ("cache/log 1/lib/log.dart" "void «1info() {}")
     ("lib/shop.dart" "«2export 'src/line.dart';")
     ("lib/src/line.dart" "part 'more.dart';
mixin Priced { int get «3price => 1; }
class «4Line with Priced {
  final Line? «5next;
  Line.«6after({this.‸5next});
  Future<Line> «7add({int «8count = 1}) async => this;
}")
     ("lib/src/more.dart" "part of 'line.dart'; extension on Line { void «9drop() {} }")
     ("lib/other.dart" "class Line { var price, next; add() {} after() {} drop() {} } void info() {}")
     ("bin/use.dart" "import '../lib/other.dart' hide Line, info;
import 'package:shop/‸2shop.dart';
import 'package:log/log.dart' as log;
void f(List<‸4Line> lines, Object any) async {
  final «10line = Line.‸6after();
  (await ‸10line.‸7add(‸8count: 1)).‸5next?.‸9drop();
  for (final «11each in lines.where((it) => it.‸3price > 1)) log.‸1info('$‸11each ${each.‸3price}');
  if (any is Line) any..‸9drop()..‸5next!.‸7add();
  if (any case Line(‸3price: var «12p)) lines[‸12p].‸9drop();
}"))))

(ert-deftest kinds-in-languages-with-classes ()
  (pcase-dolist (`(,file ,text)
                 '(("a.php" "<?php function f() {}\nf();\n$a->f;\n// f\necho 'f';\necho \"{$a->f()}\";")
                   ("a.cs" "class A { void f() {\nf();\ng(f);\n// f\ng(\"f\");\ng($\"{f()}\"); } }")
                   ("a.kt" "fun f() {\nf { }\ng(::f)\n// f\ng(\"f\")\ng(\"${f()}\")\n}\n")
                   ("a.swift" "func f() {\nf { }\ng(f)\n// f\ng(\"f\")\ng(\"\\(f())\")\n}\n")
                   ("a.scala" "def f() = {\nf { 1 }\ng(f)\n// f\ng(\"f\")\ng(s\"${f()}\")\n}\n")
                   ("a.dart" "void f() {\nf();\ng(f);\n// f\ng('f');\ng('${f()}');\n}\n")))
    (rxref-testing-in-project `((,file ,text))
      (let ((lines (lambda (kind)
                     (mapcar #'cadr (rxref-testing-places (rxref-references "f" :kinds (list kind)))))))
        (should (equal (cons file (mapcar lines '(definition call code comment string)))
                       `(,file (1) (2 6) (3) (4) (5))))))))

;;; resolve-csharp-swift-dart-test.el ends here
