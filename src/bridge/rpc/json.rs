//! Builds the value that jsonrpc.el reads from JSON, for an Emacs whose own parser is slow.
//!
//! This is only a fast path.  Whatever is rare or wrong is declined, and Emacs's parser decides.

use std::collections::HashMap;
use std::fmt;

use anyhow::Result;
use emacs::{Env, IntoLisp, Value, defun};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::Json;

/// Return the value of the object JSON, or `declined'.
#[defun]
fn json_value<'e>(env: &'e Env, json: &Json) -> Result<Value<'e>> {
    let mut builder = Builder::new(env)?;
    let is_read = simdutf8::basic::from_utf8(&json.0).is_ok_and(|json| {
        let mut reader = serde_json::Deserializer::from_str(json);
        reader.deserialize_any(&mut builder).and_then(|()| reader.end()).is_ok()
    });
    match (builder.failure, builder.values.pop()) {
        (Some(failure), _) => Err(failure),
        (None, Some(value)) if is_read => Ok(value),
        _ => env.intern("declined"),
    }
}

/// Each call to Emacs costs more than parsing does, so whatever cannot be changed is made once.
/// Strings are never shared: Eglot puts properties on them.
struct Builder<'e> {
    env: &'e Env,
    /// The members so far of the arrays and objects that are open.
    values: Vec<Value<'e>>,
    /// The numbers of the keys so far of the objects that are open.
    open_keys: Vec<usize>,
    keys: Vec<KnownKey<'e>>,
    key_numbers: HashMap<Box<str>, usize>,
    last_key: usize,
    small_numbers: [Option<Value<'e>>; 256],
    /// What serde's errors cannot carry: a signal or a quit.
    failure: Option<emacs::Error>,
    list: Value<'e>,
    vector: Value<'e>,
    null: Value<'e>,
    booleans: [Value<'e>; 2],
}

struct KnownKey<'e> {
    name: Box<str>,
    keyword: Value<'e>,
    /// The number of the key that last came after it.
    next: usize,
}

/// Reads the key of an object's member.
struct Key<'a, 'e>(&'a mut Builder<'e>);

impl<'e> Builder<'e> {
    fn new(env: &'e Env) -> Result<Self> {
        Ok(Self {
            env,
            values: Vec::new(),
            open_keys: Vec::new(),
            keys: Vec::new(),
            key_numbers: HashMap::new(),
            last_key: 0,
            small_numbers: [None; _],
            failure: None,
            list: env.intern("list")?,
            vector: env.intern("vector")?,
            null: env.intern("nil")?,
            booleans: [env.intern(":json-false")?, env.intern("t")?],
        })
    }

    fn push<E: Error>(&mut self, value: Result<Value<'e>>) -> Result<(), E> {
        value.map(|value| self.values.push(value)).map_err(|failure| {
            self.failure = Some(failure);
            E::custom("Emacs failed")
        })
    }

    /// Calls `function` on the values from `start` on, which it takes.
    fn collect(&mut self, function: Value<'e>, start: usize) -> Result<Value<'e>> {
        let value = function.call(&self.values[start..]);
        self.values.truncate(start);
        value
    }

    fn number(&mut self, number: u64) -> Result<Value<'e>> {
        match usize::try_from(number).ok().and_then(|it| self.small_numbers.get_mut(it)) {
            Some(Some(known)) => Ok(*known),
            Some(unknown) => Ok(*unknown.insert(number.into_lisp(self.env)?)),
            None => number.into_lisp(self.env),
        }
    }

    /// Objects tend to repeat their shape, so a guess spares most look-ups.
    fn key(&mut self, name: &str) -> Result<Value<'e>> {
        let guess = self.keys.get(self.last_key).map(|last| last.next);
        let guess = guess.filter(|&number| *self.keys[number].name == *name);
        let number = match guess.or_else(|| self.key_numbers.get(name).copied()) {
            Some(number) => number,
            None => {
                // Like Emacs's own parser, this interns the bytes of the key undecoded.
                let keyword = self.env.intern(&format!(":{name}"))?;
                self.key_numbers.insert(name.into(), self.keys.len());
                self.keys.push(KnownKey { name: name.into(), keyword, next: 0 });
                self.keys.len() - 1
            }
        };
        self.keys[self.last_key].next = number;
        self.last_key = number;
        self.open_keys.push(number);
        Ok(self.keys[number].keyword)
    }
}

impl<'de> Visitor<'de> for &mut Builder<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.push(Ok(self.null))
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<(), E> {
        self.push(Ok(self.booleans[usize::from(value)]))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        i64::try_from(number).map_err(E::custom)?;
        let value = self.number(number);
        self.push(value)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        self.push(number.into_lisp(self.env))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        if number == 0.0 && number.is_sign_negative() || number.abs() >= i64::MAX as f64 {
            return Err(E::custom("it may have been written as an integer"));
        }
        self.push(number.into_lisp(self.env))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.push(text.into_lisp(self.env))
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut elements: S) -> Result<(), S::Error> {
        let start = self.values.len();
        while elements.next_element_seed(&mut *self)?.is_some() {}
        let vector = self.collect(self.vector, start);
        self.push(vector)
    }

    fn visit_map<M: MapAccess<'de>>(self, mut members: M) -> Result<(), M::Error> {
        let (start, first_key) = (self.values.len(), self.open_keys.len());
        while members.next_key_seed(Key(self))?.is_some() {
            members.next_value_seed(&mut *self)?;
        }
        let keys = &mut self.open_keys[first_key..];
        keys.sort_unstable();
        if keys.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Error::custom("a key is repeated"));
        }
        self.open_keys.truncate(first_key);
        let plist = self.collect(self.list, start);
        self.push(plist)
    }
}

impl<'de> Visitor<'de> for Key<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a key")
    }

    fn visit_borrowed_str<E: Error>(self, key: &'de str) -> Result<(), E> {
        let keyword = self.0.key(key);
        self.0.push(keyword)
    }

    /// Only a key with escapes comes here.
    fn visit_str<E: Error>(self, key: &str) -> Result<(), E> {
        if key.contains('\0') {
            Err(E::custom("a key has NUL"))
        } else {
            self.visit_borrowed_str(key)
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Builder<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_any(self)
    }
}

impl<'de> DeserializeSeed<'de> for Key<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_str(self)
    }
}
