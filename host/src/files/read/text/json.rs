//! JSON read one level at a time, so that numbers keep their digits and values know their lines.

use std::borrow::Cow;
use std::fmt;

use frontis_sdk::{Error, Result};
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::limits;
use super::source::Source;

/// A value within a file whose syntax has been checked.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    source: &'a Source,
    pub raw: &'a str,
}

/// The members of an object, in file order.
pub struct Object<'a>(pub Vec<(Cow<'a, str>, Json<'a>)>);

impl<'a> Object<'a> {
    /// A member that is present and not null.
    pub fn get(&self, name: &str) -> Option<Json<'a>> {
        self.0.iter().find(|(own, value)| own == name && value.raw != "null").map(|&(_, value)| value)
    }
}

/// Checks the nesting, and turns the `NaN` and `Infinity` that Python writes into JSON.
pub fn prepare(source: &mut Source) -> Result<()> {
    let bytes = source.text.as_bytes();
    let (mut repaired, mut copied) = (String::new(), 0);
    let (mut offset, mut depth, mut in_string) = (0, 0_usize, false);
    while let Some(&byte) = bytes.get(offset) {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => offset += 1,
            _ if in_string => {}
            b'[' | b'{' if depth == limits::NESTING => {
                let cause = format!("nested deeper than the limit of {} levels", limits::NESTING);
                return Err(source.error(source.line_at(offset), cause));
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' => {
                let words = [("NaN", "null"), ("Infinity", "\"inf\""), ("-Infinity", "\"-inf\"")];
                if let Some((word, json)) =
                    words.iter().find(|(word, _)| bytes[offset..].starts_with(word.as_bytes()))
                {
                    repaired.extend([&source.text[copied..offset], json]);
                    copied = offset + word.len();
                    offset = copied - 1;
                }
            }
            _ => {}
        }
        offset += 1;
    }
    if copied > 0 {
        source.text = repaired + &source.text[copied..];
    }
    Ok(())
}

impl<'a> Json<'a> {
    pub fn root(source: &'a Source) -> Result<Self> {
        let root: &RawValue = serde_json::from_str(&source.text)
            .map_err(|cause| source.error(0, format!("malformed JSON: {cause}")))?;
        Ok(Self { source, raw: root.get() })
    }

    pub fn line(self) -> u32 {
        self.source.line_at(self.source.offset_of(self.raw))
    }

    pub fn error(self, cause: impl fmt::Display) -> Error {
        self.source.error(self.line(), cause)
    }

    /// `what` names the value for the error.
    pub fn array(self, what: &str) -> Result<Vec<Self>> {
        let items: Vec<&RawValue> =
            serde_json::from_str(self.raw).map_err(|_| self.error(format!("{what} must be a list")))?;
        Ok(items.into_iter().map(|item| Self { raw: item.get(), ..self }).collect())
    }

    pub fn object(self, what: &str) -> Result<Object<'a>> {
        let members = serde_json::Deserializer::from_str(self.raw).deserialize_map(Members);
        let members = members.map_err(|_| self.error(format!("{what} must be an object")))?;
        Ok(Object(
            members.into_iter().map(|(name, item)| (name.0, Self { raw: item.get(), ..self })).collect(),
        ))
    }

    /// As an attribute or an id: a string's content, nothing for null, and else the JSON itself.
    pub fn text(self) -> Cow<'a, str> {
        match self.raw.as_bytes().first() {
            Some(b'n') => "".into(),
            Some(b'"') => serde_json::from_str(self.raw).map_or(self.raw.into(), |text: Text| text.0),
            // Tuples serve as ids, and must not differ by their indentation.
            Some(b'[' | b'{') if !self.raw.contains('"') => self.raw.split_whitespace().collect(),
            Some(b'[' | b'{') => serde_json::from_str(self.raw)
                .map_or(self.raw.into(), |value: serde_json::Value| value.to_string().into()),
            _ => self.raw.into(),
        }
    }
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = Vec<(Text<'a>, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
