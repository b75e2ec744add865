//! Attributes and references in XML.
//!
//! Entities that a file defines are never expanded: ten lines of them can fill any memory.

use std::borrow::Cow;

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesRef, BytesStart};

use super::source::quoted;

/// What `&amp;` or `&#228;` stands for.
pub fn character(reference: &BytesRef) -> Result<char, String> {
    let name = String::from_utf8_lossy(reference);
    let named = || resolve_xml_entity(&name)?.chars().next();
    let character = reference.resolve_char_ref().ok().flatten().or_else(named);
    character.ok_or_else(|| format!("the XML entity {} is not expanded", quoted(&name)))
}

/// The values of the attributes with these names.
pub fn attributes<'t, const N: usize>(
    tag: &'t BytesStart,
    names: [&str; N],
) -> Result<[Option<Cow<'t, str>>; N], String> {
    let mut values = [const { None }; N];
    // The library's own check for repeats is quadratic in the number of attributes.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|cause| format!("malformed XML: {cause}"))?;
        let Some(index) = names.iter().position(|name| name.as_bytes() == attribute.key.0) else { continue };
        let value = match attribute.value {
            Cow::Borrowed(bytes) => unescape(str::from_utf8(bytes).unwrap_or_default()),
            Cow::Owned(bytes) => {
                unescape(&String::from_utf8_lossy(&bytes)).map(|text| text.into_owned().into())
            }
        };
        let value = value.map_err(|cause| format!("an XML entity is not expanded: {cause}"))?;
        if values[index].replace(value).is_some() {
            return Err(format!("malformed XML: {} is given twice", names[index]));
        }
    }
    Ok(values)
}
