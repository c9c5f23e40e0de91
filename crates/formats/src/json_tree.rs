//! JSON as a tree. Unlike `serde_json::Value` it refuses repeated keys and holds to our nesting limit.

use std::collections::HashSet;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use starling_core::limits::NESTING;

use crate::Problem;
use crate::decode::normal;

#[derive(Debug)]
pub enum Json {
    Null,
    /// A string, number or truth value, as text: Peregrine names states by any of them.
    Scalar(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

#[derive(Clone, Copy)]
struct Depth(usize);

impl Depth {
    fn inner<E: Error>(self) -> Result<Self, E> {
        let too_deep = || E::custom(format!("nesting is too deep: the limit is {NESTING}"));
        (self.0 < NESTING).then_some(Self(self.0 + 1)).ok_or_else(too_deep)
    }
}

impl<'de> DeserializeSeed<'de> for Depth {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Json, E> {
            Ok(Json::Scalar(normal(value.to_string())))
        }
    )*};
}

impl<'de> Visitor<'de> for Depth {
    type Value = Json;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("JSON")
    }

    scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Json, A::Error> {
        let (inner, mut items) = (self.inner()?, Vec::new());
        while let Some(item) = access.next_element_seed(inner)? {
            items.push(item);
        }
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Json, A::Error> {
        let (inner, mut entries, mut seen) = (self.inner()?, Vec::new(), HashSet::new());
        while let Some(key) = access.next_key::<String>()?.map(normal) {
            if !seen.insert(key.clone()) {
                return Err(A::Error::custom(format!("the key “{key}” is given twice")));
            }
            entries.push((key, access.next_value_seed(inner)?));
        }
        Ok(Json::Object(entries))
    }
}

pub fn parse(text: &str) -> Result<Json, Problem> {
    let mut reader = serde_json::Deserializer::from_str(text);
    Depth(0).deserialize(&mut reader).and_then(|tree| reader.end().map(|()| tree)).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
        Problem::new(format!("not valid JSON: {cause}")).at(error.line(), error.column().max(1))
    })
}

impl Json {
    /// The value of a key in any letter case; `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<&Json> {
        let Self::Object(entries) = self else { return None };
        let found = entries.iter().find(|entry| entry.0.trim().eq_ignore_ascii_case(key));
        found.map(|entry| &entry.1).filter(|value| !matches!(value, Self::Null))
    }

    pub fn text(&self, path: &str) -> Result<&str, Problem> {
        let Self::Scalar(text) = self else { return Err(Problem::new(format!("{path} should be a string"))) };
        Ok(text)
    }

    pub fn list(&self, path: &str) -> Result<&[Json], Problem> {
        let Self::List(items) = self else { return Err(Problem::new(format!("{path} should be a list"))) };
        Ok(items)
    }

    pub fn entries(&self, path: &str) -> Result<&[(String, Json)], Problem> {
        let Self::Object(entries) = self else {
            return Err(Problem::new(format!("{path} should be an object")));
        };
        Ok(entries)
    }

    /// The keys that [`get`](Self::get) would not return for any of `known`.
    pub fn other_keys(&self, path: &str, known: &[&str]) -> Result<Vec<&str>, Problem> {
        let (mut others, mut used) = (Vec::new(), vec![false; known.len()]);
        for (key, _) in self.entries(path)? {
            match known.iter().position(|name| name.eq_ignore_ascii_case(key.trim())) {
                Some(at) if std::mem::replace(&mut used[at], true) => {
                    return Err(Problem::new(format!("{path} has the key “{}” twice", known[at])));
                }
                Some(_) => {}
                None => others.push(key.as_str()),
            }
        }
        Ok(others)
    }
}
