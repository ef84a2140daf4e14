<?php
// The usual builtins of PHP, and those whose names a project's methods often have.

function abs() {} function array_filter() {} function array_key_exists() {} function array_keys() {}
function array_map() {} function array_merge() {} function array_pop() {} function array_shift() {}
function array_values() {} function assert() {} function basename() {} function ceil() {}
function chdir() {} function chmod() {} function compact() {} function copy() {} function count() {}
function current() {} function date() {} function define() {} function defined() {}
function dirname() {} function end() {} function explode() {} function extract() {}
function fclose() {} function file() {} function file_exists() {} function flush() {}
function floor() {} function fopen() {} function getenv() {} function glob() {} function hash() {}
function header() {} function implode() {} function in_array() {} function is_array() {}
function is_string() {} function join() {} function json_decode() {} function json_encode() {}
function key() {} function link() {} function log() {} function mail() {} function max() {}
function min() {} function mkdir() {} function next() {} function pack() {} function preg_match() {}
function prev() {} function printf() {} function range() {} function rename() {} function reset() {}
function rewind() {} function rmdir() {} function round() {} function serialize() {}
function shuffle() {} function sleep() {} function sort() {} function sprintf() {}
function stat() {} function str_replace() {} function strlen() {} function strpos() {}
function substr() {} function system() {} function time() {} function touch() {} function trim() {}
function unlink() {} function unpack() {} function unserialize() {}

class ArrayAccess {} class ArrayIterator {} class ArrayObject {} class Closure {} class Countable {}
class DateTime {} class DateTimeImmutable {} class DateTimeInterface {} class Error {}
class ErrorException {} class Exception {} class Generator {} class InvalidArgumentException {}
class Iterator {} class IteratorAggregate {} class JsonSerializable {} class LogicException {}
class PDO {} class ReflectionClass {} class RuntimeException {} class Stringable {}
class Throwable {} class Traversable {} class TypeError {} class UnexpectedValueException {}
class stdClass {}
