// The usual types of Swift's library, with the members whose results matter.

struct String {}
struct Int {}
struct Double {}
struct Bool {}

struct _Iterator<Element> {
  func next() -> Element {}
}
struct _Elements<Element> {
  var first: Element
  var last: Element
  func first(where test: (Element) -> Bool) -> Element {}
  func contains(where test: (Element) -> Bool) -> Bool {}
  func makeIterator() -> _Iterator<Element> {}
  func forEach(_ action: (Element) -> Void) {}
  func filter(_ test: (Element) -> Bool) -> [Element] {}
  func sorted(by test: (Element, Element) -> Bool = _) -> [Element] {}
  func reversed() -> [Element] {}
  func enumerated() -> [(Int, Element)] {}
  func map<R>(_ change: (Element) -> R) -> [R] {}
  func compactMap<R>(_ change: (Element) -> R) -> [R] {}
  func reduce<R>(_ start: R, _ add: (R, Element) -> R) -> R {}
}
struct Array<Element>: _Elements<Element> {
  subscript(index: Int) -> Element {}
  func append(_ element: Element) {}
  func removeLast() -> Element {}
  func removeFirst() -> Element {}
}
struct Set<Element>: _Elements<Element> {}
struct Dictionary<Key, Value>: _Elements<(Key, Value)> {
  var keys: [Key]
  var values: [Value]
  subscript(key: Key) -> Value {}
}
