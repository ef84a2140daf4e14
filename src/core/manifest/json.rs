//! JSON as people save it: with comments and last commas.

use std::fmt;
use std::marker::PhantomData;

use anyhow::{Result, ensure};
use memchr::memchr_iter;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess,
    Visitor,
};
use serde_json::{Map, Value};

use super::Reading;
use super::fields::Fields;

/// About how many bytes a value takes apart from its text, and an object that has any members.
const VALUE_SIZE: usize = 96;
const OBJECT_SIZE: usize = 640;

/// Makes a value of the wanted fields, and passes over the rest.
#[derive(Clone, Copy)]
struct Sieve<'a> {
    reading: &'a Reading<'a>,
    fields: &'a Fields<'a>,
}

/// Hands on each element of an array, and keeps none.
struct Elements<'a, F>(Sieve<'a>, F);

impl Reading<'_> {
    /// The parts of the text that the dotted `paths` name, which have spaces between them.
    pub fn json(&self, paths: &str) -> Result<Value> {
        let sieve = Sieve { reading: self, fields: &Fields::new(paths) };
        let kept = self.kept();
        parse(self.text.as_bytes(), sieve).or_else(|_| {
            self.kept.set(kept);
            let bytes = self.strictly(["", ""])?;
            if bytes.trim_ascii().is_empty() { Ok(Value::Null) } else { parse(&bytes, sieve) }
        })
    }

    /// The same as a `T`, which has no other fields.  Unlike a `Value`, it can keep their order.
    pub fn json_as<T: DeserializeOwned>(&self, paths: &str) -> Result<T> {
        // That pays for them.
        self.json(paths)?;
        parse(self.text.as_bytes(), PhantomData)
            .or_else(|_| parse(&self.strictly(["", ""])?, PhantomData))
    }

    /// Calls `take` on those parts of each element of an array, whose brackets may be missing.
    pub fn json_elements(&self, paths: &str, take: impl FnMut(Value) -> Result<()>) -> Result<()> {
        let elements = Elements(Sieve { reading: self, fields: &Fields::new(paths) }, take);
        // No element is to be taken twice, so this first pass only checks.
        let is_strict = serde_json::from_str::<IgnoredAny>(self.text).is_ok();
        if is_strict && self.text.trim_start().starts_with('[') {
            return parse(self.text.as_bytes(), elements);
        }
        let is_array = self.strictly(["", ""])?.trim_ascii_start().starts_with(b"[");
        parse(&self.strictly(if is_array { ["", ""] } else { ["[", "\n]"] })?, elements)
    }

    /// The text between `before` and `after`, with blanks for what JSON forbids.
    fn strictly(&self, [before, after]: [&str; 2]) -> Result<Vec<u8>> {
        ensure!(!self.is_blank(), "line 1: the file is empty");
        self.afford(self.text.len())?;
        let mut bytes = [before, self.text, after].concat().into_bytes();
        // The parser finds any flaw too, and knows its line.
        _ = json_strip_comments::strip_slice(&mut bytes);
        memchr_iter(b'\n', self.text.as_bytes()).for_each(|at| bytes[before.len() + at] = b'\n');
        Ok(bytes)
    }
}

fn parse<'de, S: DeserializeSeed<'de>>(bytes: &'de [u8], seed: S) -> Result<S::Value> {
    let mut parser = serde_json::Deserializer::from_slice(bytes);
    let value = seed.deserialize(&mut parser)?;
    Ok(parser.end().map(|()| value)?)
}

impl Sieve<'_> {
    fn keep<E: Error>(self, bytes: usize) -> Result<(), E> {
        self.reading.keep(bytes).map_err(E::custom)
    }
}

impl<'de> DeserializeSeed<'de> for Sieve<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        self.keep(VALUE_SIZE)?;
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Sieve<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Value, E> {
        self.keep(text.len()).map(|()| text.into())
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut elements: S) -> Result<Value, S::Error> {
        std::iter::from_fn(|| elements.next_element_seed(self).transpose()).collect()
    }

    fn visit_map<M: MapAccess<'de>>(self, mut members: M) -> Result<Value, M::Error> {
        let mut object = Map::new();
        while let Some(key) = members.next_key::<String>()? {
            let Some(fields) = &self.fields.under(&key) else {
                members.next_value::<IgnoredAny>()?;
                continue;
            };
            self.keep(key.len() + if object.is_empty() { OBJECT_SIZE } else { VALUE_SIZE })?;
            object.insert(key, members.next_value_seed(Sieve { fields, ..self })?);
        }
        Ok(object.into())
    }
}

impl<'de, F: FnMut(Value) -> Result<()>> DeserializeSeed<'de> for Elements<'_, F> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de, F: FnMut(Value) -> Result<()>> Visitor<'de> for Elements<'_, F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an array")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut elements: S) -> Result<(), S::Error> {
        let Self(sieve @ Sieve { reading, .. }, mut take) = self;
        loop {
            let before = reading.kept();
            let Some(element) = elements.next_element_seed(sieve)? else { return Ok(()) };
            let size = reading.kept() - before;
            take(element).map_err(S::Error::custom)?;
            reading.kept.set(reading.kept() - size);
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn elements(text: &str) -> Result<Vec<Value>> {
        let mut all = Vec::new();
        let take = |element| {
            all.push(element);
            Ok(())
        };
        Reading::new(text).json_elements("a", take).map(|()| all)
    }

    #[test]
    fn only_the_wanted_fields_are_kept() {
        let text = r#"{"a": {"b": [1]}, "c": [{"d": 2, "no": 3}], "e": {"f": {"g": 4, "no": 5}}, "no": 6}"#;
        let expected = json!({"a": {"b": [1]}, "c": [{"d": 2}], "e": {"f": {"g": 4}}});
        assert_eq!(Reading::new(text).json("a c.d e.*.g").unwrap(), expected);
    }

    #[test]
    fn comments_last_commas_and_missing_brackets_do_no_harm() {
        for text in [
            r#"[{"a": "//"}, {"a": 2}]"#,
            "// note\n[{\"a\": \"//\",}, /* note */ {\"a\": 2},\n]",
            "{\"a\": \"//\"},\n{\"a\": 2}, // note",
        ] {
            assert_eq!(elements(text).unwrap(), [json!({"a": "//"}), json!({"a": 2})], "{text}");
        }
        assert!(elements("[]").unwrap().is_empty() && elements(" ").is_err());
        assert_eq!(Reading::new("// note").json("a").unwrap(), Value::Null);
    }

    #[test]
    fn an_error_has_its_line() {
        let text = "/* a\nb */ [{\"a\": 1},\n{\"a\" 2}]";
        for error in [elements(text).unwrap_err(), Reading::new(text).json("b").unwrap_err()] {
            assert!(error.to_string().contains("line 3"), "{error}");
        }
    }

    #[test]
    fn only_what_is_kept_counts_against_the_limit() {
        let text = format!("[{}1]", r#"{"a":1},"#.repeat(400_000));
        let reading = Reading::new(&text);
        reading.json_elements("a", |_| Ok(())).unwrap();
        assert!(reading.kept() < 1000);
        assert!(reading.json("a").unwrap_err().to_string().contains("more than 256 MiB"));
    }

    #[test]
    fn deep_nesting_overflows_no_stack() {
        let text = format!(r#"{{"a": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
        assert!(Reading::new(&text).json("a").is_err());
        assert_eq!(Reading::new(&text).json("b").unwrap(), json!({}));
    }
}
