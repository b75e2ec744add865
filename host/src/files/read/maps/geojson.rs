//! GeoJSON polygons: a vertex for each feature, and an edge for each shared border.

use frontis_sdk::Result;

use super::borders;
use super::polygons::{self, METRES_PER_DEGREE, Point};
use crate::files::read::draft::Draft;
use crate::files::read::text::json::{Json, Object};
use crate::files::read::text::source::{Source, quoted};

pub fn read(source: &Source, root: &Object, features: Json) -> Result<Draft> {
    let mut draft = Draft::new(&source.name);
    let mut parsed = Vec::new();
    for feature in features.array("\"features\"")? {
        let members = feature.object("a feature")?;
        let properties = members.get("properties").map(|own| own.object("\"properties\"")).transpose()?;
        parsed.push((feature, members, properties.unwrap_or(Object(Vec::new()))));
    }
    let own_ids: Option<Vec<Json>> = parsed.iter().map(|(_, members, _)| members.get("id")).collect();
    let id_property =
        |properties: &Object<'_>| ["id", "ID", "Id"].into_iter().find(|name| properties.get(name).is_some());
    let ids = own_ids
        .or_else(|| parsed.iter().map(|(.., properties)| properties.get(id_property(properties)?)).collect());

    let mut shapes = Vec::new();
    for (row, (feature, members, properties)) in parsed.iter().enumerate() {
        let id = ids.as_ref().map_or_else(|| row.to_string().into(), |ids| ids[row].text());
        draft.declare(&id, feature.line())?;
        draft.vertex_columns.set_members(properties, &["geometry"], row)?;
        let fault = |cause: &str| feature.error(format!("feature {}: {cause}", quoted(&id)));
        let geometry = members.get("geometry").ok_or_else(|| fault("it has no geometry"))?;
        shapes.push(polygons::rings(geometry.raw).map_err(|cause| fault(&cause))?);
        draft.vertex_columns.set_named("geometry", row, geometry.raw, geometry.line())?;
    }

    let crs = root.get("crs").and_then(|crs| {
        let properties = crs.object("").ok()?.get("properties")?.object("").ok()?;
        Some(properties.get("name")?.text().into_owned())
    });
    let in_degrees = shapes.iter().flatten().flatten().all(|&point| polygons::is_on_earth(point));
    let length = |[a, b]: [Point; 2]| match in_degrees {
        true => {
            METRES_PER_DEGREE * ((b[0] - a[0]) * ((a[1] + b[1]) / 2.0).to_radians().cos()).hypot(b[1] - a[1])
        }
        false => (b[0] - a[0]).hypot(b[1] - a[1]),
    };
    let borders = borders::shared(&shapes, length)
        .ok_or_else(|| source.error(0, "too many polygons lie on top of each other to find their borders"))?;
    for (ends, length) in borders {
        let row = draft.add_edge(ends, 0)?;
        draft.edge_columns.set_named("shared_perim", row, &format!("{length:.3}"), 0)?;
    }
    draft.properties.extend(crs.map(|crs| ["crs".to_owned(), crs]));
    let unit = if in_degrees { "metres" } else { "the file's units" };
    let numbered = if ids.is_none() { "; they have no ids, and are numbered from 0" } else { "" };
    draft.note(format!("polygons that share a border are adjacent (shared_perim, in {unit}){numbered}"));
    Ok(draft)
}
