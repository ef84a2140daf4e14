//! Lisp values in and out.
//!
//! File names come in as unibyte strings from `rxref--encode-name`.  A buffer's text comes
//! from `rxref--encode-text`, so that each of its characters is one here, a raw byte too.

use std::time::Duration;

use emacs::{Env, FromLisp, Result, Value, Vector};

/// The elements of a list or vector.
pub fn elements<'e, T: FromLisp<'e>>(sequence: Value<'e>) -> Result<Vec<T>> {
    let vector: Vector = sequence.env.call("vconcat", [sequence])?.into_rust()?;
    (0..vector.len()).map(|index| vector.get(index)).collect()
}

/// The list of what `convert` makes of each item.
pub fn list<'e, T>(
    env: &'e Env,
    items: impl IntoIterator<Item = T>,
    convert: impl FnMut(T) -> Result<Value<'e>>,
) -> Result<Value<'e>> {
    env.list(&items.into_iter().map(convert).collect::<Result<Vec<_>>>()?)
}

pub fn plist<'e, const N: usize>(env: &'e Env, pairs: [(&str, Value<'e>); N]) -> Result<Value<'e>> {
    let pairs = pairs.into_iter().map(|(key, value)| Ok([env.intern(key)?, value]));
    env.list(pairs.collect::<Result<Vec<_>>>()?.as_flattened())
}

/// The text of a string.  A unibyte one is taken for UTF-8.
pub fn text(string: Value) -> Result<String> {
    // Emacs refuses to copy a string that has a raw byte.
    let mended = |_| string.env.call("rxref--encode-text", [string])?.into_rust();
    let bytes: Vec<u8> = string.into_rust().or_else(mended)?;
    Ok(String::from_utf8(bytes).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into()))
}

/// The same, but a unibyte string has one character for each byte.
pub fn any_text(string: Value) -> Result<String> {
    text(string.env.call("rxref--encode-text", [string])?)
}

/// The texts of a list of any strings.
pub fn texts(list: Value) -> Result<Vec<String>> {
    elements(list)?.into_iter().map(any_text).collect()
}

/// The encoded form of any file name or glob.
pub fn name(string: Value) -> Result<Vec<u8>> {
    match string.into_rust::<Vec<u8>>() {
        Ok(bytes) if bytes.is_ascii() => Ok(bytes),
        _ => string.env.call("rxref--encode-name", [string])?.into_rust(),
    }
}

pub fn names(list: Value) -> Result<Vec<Vec<u8>>> {
    elements(list)?.into_iter().map(name).collect()
}

/// The encoded value of the variable `name` in a list like `process-environment`.
pub fn variable(environment: Value, name: &str) -> Result<Option<Vec<u8>>> {
    let env = environment.env;
    // For an empty list, this function would look in `process-environment`, and in a circular one
    // it would never end.  `length` signals for that.
    if env.call("length", [environment])?.into_rust::<usize>()? == 0 {
        return Ok(None);
    }
    let value = env.call("getenv-internal", (name, environment))?;
    let is_set = value.is_not_nil() && env.call("stringp", [value])?.is_not_nil();
    is_set.then(|| self::name(value)).transpose()
}

/// `NAME=value` for each of the variables that is set.  Spaces separate their `names`.
pub fn variables(environment: Value, names: &str) -> Result<Vec<Vec<u8>>> {
    let entry = |name: &str| {
        Ok(variable(environment, name)?.map(|value| [name.as_bytes(), &value].join(&b'=')))
    };
    names.split_whitespace().filter_map(|name| entry(name).transpose()).collect()
}

/// So many `seconds`, unless they are without end.
pub fn duration(seconds: Option<f64>) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds?.max(0.0)).ok()
}

#[derive(Clone, Copy)]
pub struct Plist<'e>(pub Value<'e>);

impl<'e> FromLisp<'e> for Plist<'e> {
    fn from_lisp(value: Value<'e>) -> Result<Self> {
        Ok(Self(value))
    }
}

impl<'e> Plist<'e> {
    pub fn get<T: FromLisp<'e>>(self, key: &str) -> Result<T> {
        let env = self.0.env;
        env.call("plist-get", (self.0, env.intern(key)?))?.into_rust()
    }

    pub fn flag(self, key: &str) -> Result<bool> {
        Ok(self.get::<Value>(key)?.is_not_nil())
    }

    pub fn elements<T: FromLisp<'e>>(self, key: &str) -> Result<Vec<T>> {
        elements(self.get(key)?)
    }

    pub fn names(self, key: &str) -> Result<Vec<Vec<u8>>> {
        names(self.get(key)?)
    }
}
