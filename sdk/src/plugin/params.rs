//! From `KEY=VALUE` texts to a plugin's parameter struct, and from that struct to its help.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::de::value::{Error as ValueError, SeqDeserializer};
use serde::de::{DeserializeOwned, DeserializeSeed, Error as _, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::graph::cells;
use crate::{Error, Result, list_names};

/// A constraint's keys with their values.
pub type Settings = BTreeMap<String, Setting>;

/// The value of one key.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Setting {
    /// As typed. Where a list is wanted, commas part it.
    Text(String),
    /// A list whose members may hold commas.
    List(Vec<String>),
}

/// One key of a plugin, as `frontis plugins NAME` shows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key {
    pub name: String,
    pub help: String,
    pub required: bool,
    /// The values allowed; empty if they are not a fixed set.
    pub choices: Vec<String>,
    /// Whether the host reads a graph file that the key names, and passes on its edges.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub graph: bool,
}

/// The keys of a parameter struct: its fields with `-` for `_`, and their doc comments.
pub(super) fn keys<P: JsonSchema>() -> Vec<Key> {
    let generator =
        SchemaSettings::default().with(|settings| settings.inline_subschemas = true).into_generator();
    let schema = generator.into_root_schema_for::<P>().to_value();
    let required =
        |field: &str| schema["required"].as_array().is_some_and(|all| all.iter().any(|name| name == field));
    let fields = schema["properties"].as_object().into_iter().flatten();
    let key = |(field, property): (&String, &Value)| Key {
        name: field.replace('_', "-"),
        help: property["description"].as_str().unwrap_or_default().replace('\n', " "),
        required: required(field),
        choices: choices(property),
        graph: property["format"] == "graph",
    };
    fields.map(key).collect()
}

fn choices(schema: &Value) -> Vec<String> {
    let listed = |name: &str| schema[name].as_array().into_iter().flatten();
    let own = listed("enum").chain([&schema["const"]]).filter_map(Value::as_str).map(str::to_owned);
    own.chain(listed("oneOf").chain(listed("anyOf")).flat_map(choices)).collect()
}

pub(super) fn parse<P: DeserializeOwned + JsonSchema>(settings: &Settings) -> Result<P> {
    let keys = keys::<P>();
    if let Some(unknown) =
        settings.keys().find(|given| keys.iter().all(|key| key.name != given.replace('_', "-")))
    {
        let known = list_names(keys.iter().map(|key| &key.name));
        return Err(Error::input(format!("unknown key {unknown:?}; its keys are: {known}")));
    }
    let given = |key: &Key| settings.keys().any(|given| key.name == given.replace('_', "-"));
    if let Some(missing) = keys.iter().find(|key| key.required && !given(key)) {
        return Err(Error::input(format!("needs {}=...: {}", missing.name, missing.help)));
    }
    let fields = Fields { entries: settings.iter(), current: None, names: &[] };
    P::deserialize(fields).map_err(|error| Error::input(error.to_string()))
}

struct Fields<'a> {
    entries: std::collections::btree_map::Iter<'a, String, Setting>,
    current: Option<(&'a String, &'a Setting)>,
    names: &'static [&'static str],
}

impl<'de> Deserializer<'de> for Fields<'_> {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_map(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        visitor.visit_map(Self { names, ..self })
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option newtype_struct seq
        tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Fields<'_> {
    type Error = ValueError;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, ValueError> {
        self.current = self.entries.next();
        let Some((given, _)) = self.current else { return Ok(None) };
        let field = self.names.iter().find(|name| name.replace('_', "-") == given.replace('_', "-"));
        seed.deserialize(field.copied().unwrap_or(given).into_deserializer()).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, ValueError> {
        let (key, value) = self.current.ok_or_else(|| ValueError::custom("a value without a key"))?;
        seed.deserialize(Typed(value.clone())).map_err(|error| ValueError::custom(format!("{key}: {error}")))
    }
}

/// Reads a setting as whatever type its field has.
struct Typed(Setting);

impl Typed {
    fn text(self) -> Result<String, ValueError> {
        match self.0 {
            Setting::Text(text) => Ok(text),
            Setting::List(_) => Err(ValueError::custom("takes one value, not a list")),
        }
    }
}

impl IntoDeserializer<'_> for Typed {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! parsed {
    ($($($method:ident)+ => $visit:ident, $expected:literal;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
            let text = self.text()?;
            let value = text.trim().to_lowercase().parse();
            visitor.$visit(value.map_err(|_| ValueError::custom(format!("{text:?} is not {}", $expected)))?)
        }
    )+)*};
}

impl<'de> Deserializer<'de> for Typed {
    type Error = ValueError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_string(self.text()?)
    }

    parsed! {
        deserialize_bool => visit_bool, "true or false";
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 => visit_u64, "a whole number from 0 up";
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 => visit_i64, "a whole number";
        deserialize_f32 deserialize_f64 => visit_f64, "a number";
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ValueError> {
        let members = match self.0 {
            Setting::List(members) => members,
            Setting::Text(text) => cells::members(&text).into_iter().map(Into::into).collect(),
        };
        visitor.visit_seq(SeqDeserializer::new(members.into_iter().map(|member| Self(Setting::Text(member)))))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        match self.text()? {
            text if variants.contains(&text.as_str()) => visitor.visit_enum(text.into_deserializer()),
            text => Err(ValueError::custom(format!("{text:?} is none of: {}", variants.join(", ")))),
        }
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct tuple tuple_struct map struct identifier ignored_any
    }
}
