// The global names of the language, the browser and Node, with those of their members that take
// or give something of the caller's.  A class stands for its instances and its statics alike.

interface IteratorResult<T> { value: T }
interface Iterable<T> { [Symbol.iterator](): Iterator<T> }
interface Iterator<T> extends Iterable<T> { next(): IteratorResult<T>; toArray(): T[] }
interface ArrayLike<T> extends Iterable<T> { [index: number]: T }

declare class Array<T> implements ArrayLike<T> {
  constructor(...items: T[]);
  static from<A>(items: Iterable<A>): A[];
  static from<A, B>(items: Iterable<A>, map: (item: A, index: number) => B): B[];
  static of<A>(...items: A[]): A[];
  length: number;
  at(index: number): T;
  pop(): T;
  shift(): T;
  push(...items: T[]): number;
  unshift(...items: T[]): number;
  join(separator?: string): string;
  concat(...items: T[]): T[];
  fill(item: T, ...range: number[]): T[];
  flat(depth?: number): any[];
  reverse(): T[];
  toReversed(): T[];
  slice(...range: number[]): T[];
  splice(start: number, count?: number, ...items: T[]): T[];
  toSpliced(start: number, count?: number, ...items: T[]): T[];
  with(index: number, item: T): T[];
  sort(compare?: (a: T, b: T) => number): T[];
  toSorted(compare?: (a: T, b: T) => number): T[];
  forEach(visit: Visitor<T>, self?: any): void;
  every(test: Visitor<T>, self?: any): boolean;
  some(test: Visitor<T>, self?: any): boolean;
  filter(test: Visitor<T>, self?: any): T[];
  find(test: Visitor<T>, self?: any): T;
  findLast(test: Visitor<T>, self?: any): T;
  findIndex(test: Visitor<T>, self?: any): number;
  findLastIndex(test: Visitor<T>, self?: any): number;
  map<U>(map: (item: T, index: number, all: T[]) => U, self?: any): U[];
  flatMap<U>(map: (item: T, index: number) => U[] | U, self?: any): U[];
  reduce<U>(fold: (sum: U, item: T, index: number) => U, start?: U): U;
  reduceRight<U>(fold: (sum: U, item: T, index: number) => U, start?: U): U;
  entries(): Iterator<[number, T]>;
  values(): Iterator<T>;
}

declare class Set<T> implements Iterable<T> {
  constructor(items?: Iterable<T>);
  add(item: T): Set<T>;
  forEach(visit: (item: T) => void, self?: any): void;
  entries(): Iterator<[T, T]>;
  keys(): Iterator<T>;
  values(): Iterator<T>;
}

declare class Map<K, V> implements Iterable<[K, V]> {
  constructor(entries?: Iterable<[K, V]>);
  get(key: K): V;
  set(key: K, value: V): Map<K, V>;
  forEach(visit: (value: V, key: K) => void, self?: any): void;
  entries(): Iterator<[K, V]>;
  keys(): Iterator<K>;
  values(): Iterator<V>;
}

declare class Promise<T> {
  constructor(run: (resolve: (value: T) => void, reject: Function) => void);
  static resolve<A>(value?: Promise<A> | A): Promise<A>;
  static all<A>(all: Iterable<Promise<A> | A>): Promise<A[]>;
  static allSettled<A>(all: Iterable<Promise<A> | A>): Promise<{ value: A; reason: any }[]>;
  static race<A>(all: Iterable<Promise<A> | A>): Promise<A>;
  static any<A>(all: Iterable<Promise<A> | A>): Promise<A>;
  then<U>(next?: (value: T) => Promise<U> | U, failed?: any): Promise<U>;
  catch(failed?: any): Promise<T>;
  finally(last?: any): Promise<T>;
}

declare class Object {
  static assign<A, B, C>(a: A, b?: B, c?: C, ...more: any[]): A & B & C;
  static freeze<A>(a: A): A;
  static seal<A>(a: A): A;
  static defineProperty<A>(a: A, key: any, descriptor: PropertyDescriptor): A;
  static keys(a: any): string[];
  static values<A>(a: A): A[string][];
  static entries<A>(a: A): [string, A[string]][];
  static create(...all: any[]): any;
  static fromEntries(a: any): any;
  static getPrototypeOf(a: any): any;
  static getOwnPropertyDescriptor(a: any, key: any): PropertyDescriptor;
}

declare class Function {
  "()"(...all: any[]): any;
  apply(...all: any[]): any;
  bind(...all: any[]): any;
  call(...all: any[]): any;
  constructor: any;
}

declare class String implements ArrayLike<string> {
  split(...all: any[]): string[];
  replace(...all: any[]): string;
}

declare class WeakRef<T> { constructor(target: T); deref(): T }
declare class JSON { static parse(...all: any[]): any; static stringify(...all: any[]): string }
declare class Reflect { static apply(...all: any[]): any; static get(...all: any[]): any }
declare class Error { cause: any }
declare class PropertyDescriptor { value: any }
declare class Response { json(): Promise<any> }
declare class CustomEvent<T> { detail: T }
declare class MessageEvent<T> { data: T }
declare function Proxy<T>(target: T, handler: ProxyHandler): T;
declare function structuredClone<T>(value: T): T;
declare function fetch(...all: any[]): Promise<Response>;
declare function defineProps<T>(props?: T): T;
declare function withDefaults<T>(props: T, defaults: Partial<T>): T;
declare function eval(code: string): any;
declare function require(path: string): any;
declare const arguments: any[], globalThis: any, window: any;

declare class WeakMap<K, V> extends Map<K, V> {}
declare class WeakSet<T> extends Set<T> {}
type Visitor<T> = (item: T, index: number, all: T[]) => any;
type ReadonlyArray<T> = Array<T>;
type ReadonlyMap<K, V> = Map<K, V>;
type ReadonlySet<T> = Set<T>;
type PromiseLike<T> = Promise<T>;
type AsyncGenerator<T> = Iterator<T>;
type AsyncIterable<T> = Iterable<T>;
type AsyncIterableIterator<T> = Iterator<T>;
type AsyncIterator<T> = Iterator<T>;
type Generator<T> = Iterator<T>;
type IterableIterator<T> = Iterator<T>;

// The walker works these out, as far as anything does.
type Awaited = any; type ConstructorParameters = any; type Exclude = any; type Extract = any;
type InstanceType = any; type NoInfer = any; type NonNullable = any; type Omit = any;
type Parameters = any; type Partial = any; type Pick = any; type Readonly = any; type Record = any;
type Required = any; type ReturnType = any; type ThisType = any;

// The rest of the language.
class AggregateError {} class ArrayBuffer {} class Atomics {} class BigInt {} class BigInt64Array {}
class BigUint64Array {} class Boolean {} class Capitalize {} class ClassAccessorDecoratorContext {}
class ClassDecorator {} class ClassDecoratorContext {} class ClassFieldDecoratorContext {}
class ClassGetterDecoratorContext {} class ClassMethodDecoratorContext {}
class ClassSetterDecoratorContext {} class DataView {} class Date {} class decodeURI {}
class decodeURIComponent {} class DecoratorContext {} class encodeURI {} class encodeURIComponent {}
class EvalError {} class FinalizationRegistry {} class Float32Array {} class Float64Array {}
class IArguments {} class Infinity {} class Int16Array {} class Int32Array {} class Int8Array {}
class Intl {} class isFinite {} class isNaN {} class Lowercase {} class Math {}
class MethodDecorator {} class NaN {} class Number {} class parseFloat {} class parseInt {}
class PropertyDecorator {} class PropertyKey {} class ProxyHandler {} class RangeError {}
class ReferenceError {} class RegExp {} class RegExpExecArray {} class RegExpMatchArray {}
class SharedArrayBuffer {} class Symbol {} class SyntaxError {} class TemplateStringsArray {}
class TypeError {} class Uint16Array {} class Uint32Array {} class Uint8Array {}
class Uint8ClampedArray {} class Uncapitalize {} class Uppercase {} class URIError {}
class WebAssembly {}

// Of the browser's and Node's names, those that a script is unlikely to define for itself.
class __dirname {} class __filename {} class AbortController {} class AbortSignal {}
class addEventListener {} class alert {} class atob {} class Blob {} class btoa {} class Buffer {}
class cancelAnimationFrame {} class clearImmediate {} class clearInterval {} class clearTimeout {}
class console {} class crypto {} class Document {} class document {} class DocumentFragment {}
class DOMException {} class DOMParser {} class Element {} class Event {} class EventTarget {}
class File {} class FileReader {} class FormData {} class getComputedStyle {} class Headers {}
class HTMLAnchorElement {} class HTMLButtonElement {} class HTMLCanvasElement {}
class HTMLDivElement {} class HTMLElement {} class HTMLFormElement {} class HTMLImageElement {}
class HTMLInputElement {} class HTMLSelectElement {} class HTMLTextAreaElement {}
class IntersectionObserver {} class KeyboardEvent {} class localStorage {} class location {}
class matchMedia {} class module {} class MouseEvent {} class MutationObserver {} class navigator {}
class NodeJS {} class NodeList {} class performance {} class PointerEvent {} class process {}
class queueMicrotask {} class ReadableStream {} class removeEventListener {} class Request {}
class requestAnimationFrame {} class RequestInit {} class ResizeObserver {} class sessionStorage {}
class setImmediate {} class setInterval {} class setTimeout {} class SVGElement {}
class TextDecoder {} class TextEncoder {} class URL {} class URLSearchParams {} class WebSocket {}
class Window {} class Worker {} class WritableStream {} class XMLHttpRequest {}
