//! Lengths and areas on the ground, from degrees or from a projection.

use geo::{Area, Coord, Distance, Geodesic, LineString, MapCoords, MultiPolygon, Point, Rect};

use super::crs::Crs;
use super::shape::is_on_earth;

/// WGS 84: the radius of the equator, and the square of the eccentricity.
const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_2: f64 = 0.006_694_379_990_14;
const METRES_PER_DEGREE: f64 = 111_195.08;
/// Up to here a chord is within a millimetre of its arc.
const SHORT: f64 = 9_000.0;
/// A projection that is this true to scale is taken at its word, as surveyors do.
const TRUE_TO_SCALE: f64 = 0.007;

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Degrees,
    /// Metres for each unit, all over the map.
    Even(f64),
    /// Metres for each unit in the middle of the map. Points must go back to the globe to be measured.
    Uneven(f64),
    Unknown,
}

#[derive(Clone)]
pub struct Ground {
    pub crs: Option<Crs>,
    globe: Crs,
    scale: Scale,
}

impl Ground {
    /// For a map within `bounds`. Without a system its lengths are in its own units.
    pub fn new(crs: Option<Crs>, bounds: Rect) -> Self {
        let mut ground = Self { crs, globe: Crs::wgs84(), scale: Scale::Unknown };
        let Some(crs) = &ground.crs else { return ground };
        if crs.is_in_degrees() {
            ground.scale = Scale::Degrees;
        } else if let Some(unit) = crs.metres_per_unit() {
            let scales = |at: Coord| {
                let steps = [Coord { x: 10.0 / unit, y: 0.0 }, Coord { x: 0.0, y: 10.0 / unit }];
                let [across, up] =
                    steps.map(|step| Some(arc(ground.unproject(at)?, ground.unproject(at + step)?) / 10.0));
                across.zip(up).map(|(across, up)| [across, up])
            };
            let corners = bounds.to_lines().map(|side| side.start).into_iter().chain([bounds.center()]);
            let is_uneven =
                corners.filter_map(scales).flatten().any(|scale| (scale - 1.0).abs() > TRUE_TO_SCALE);
            ground.scale = match scales(bounds.center()).filter(|[across, _]| is_uneven && *across > 0.0) {
                Some([across, _]) => Scale::Uneven(unit * across),
                None => Scale::Even(unit),
            };
        }
        ground
    }

    /// Takes coordinates without a system for longitudes and latitudes if they could be.
    pub fn guess(crs: Option<Crs>, bounds: Rect) -> Self {
        Self::new(crs.or_else(|| is_on_earth(bounds).then(Crs::wgs84)), bounds)
    }

    pub fn is_in_degrees(&self) -> bool {
        self.scale == Scale::Degrees
    }

    /// Roughly; for degrees, along a meridian.
    pub fn metres_per_unit(&self) -> Option<f64> {
        match self.scale {
            Scale::Degrees => Some(METRES_PER_DEGREE),
            Scale::Even(metres) | Scale::Uneven(metres) => Some(metres),
            Scale::Unknown => None,
        }
    }

    /// What lengths are in.
    pub fn unit(&self) -> &'static str {
        if self.scale == Scale::Unknown { "the file's units" } else { "metres" }
    }

    /// A length for a message.
    pub fn describe(&self, length: f64) -> String {
        let digits = if length >= 100.0 || length == 0.0 {
            0
        } else {
            (2.0 - length.log10().floor()).min(12.0) as usize
        };
        let rounded = format!("{length:.digits$}").parse().unwrap_or(length);
        format!("{rounded} {}", if self.scale == Scale::Unknown { "units" } else { "m" })
    }

    fn unproject(&self, point: Coord) -> Option<Coord> {
        self.crs.as_ref()?.convert(point, &self.globe)
    }

    fn on_globe(&self, point: Coord) -> Option<Coord> {
        match self.scale {
            Scale::Degrees => Some(point),
            Scale::Uneven(_) => self.unproject(point),
            _ => None,
        }
    }

    /// A place in space whose distance from a near one is that on the ground, also across the antimeridian.
    pub fn place(&self, point: Coord) -> [f64; 3] {
        let unit = self.metres_per_unit().unwrap_or(1.0);
        self.on_globe(point).map_or([point.x * unit, point.y * unit, 0.0], in_space)
    }

    pub fn distance(&self, from: Coord, to: Coord) -> f64 {
        match self.on_globe(from).zip(self.on_globe(to)) {
            Some((from, to)) => arc(from, to),
            None => (to.x - from.x).hypot(to.y - from.y) * self.metres_per_unit().unwrap_or(1.0),
        }
    }

    pub fn length(&self, line: &LineString) -> f64 {
        line.lines().map(|piece| self.distance(piece.start, piece.end)).sum()
    }

    pub fn area(&self, area: &MultiPolygon) -> f64 {
        let unit = self.metres_per_unit().unwrap_or(1.0);
        let equal_area = |point| self.on_globe(point).map(cylindrical).ok_or(());
        area.try_map_coords(equal_area)
            .map_or_else(|()| area.unsigned_area() * unit * unit, |area| area.unsigned_area())
    }
}

fn in_space(point: Coord) -> [f64; 3] {
    let [(sin_x, cos_x), (sin_y, cos_y)] = [point.x, point.y].map(|degrees| degrees.to_radians().sin_cos());
    let normal = RADIUS / (1.0 - ECCENTRICITY_2 * sin_y * sin_y).sqrt();
    [normal * cos_y * cos_x, normal * cos_y * sin_x, normal * (1.0 - ECCENTRICITY_2) * sin_y]
}

/// The chord is many times faster than the geodesic, and nearly all sides are short.
fn arc(from: Coord, to: Coord) -> f64 {
    let chord = in_space(from).iter().zip(in_space(to)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    let geodesic = (chord > SHORT).then(|| Geodesic.distance(Point(from), Point(to)));
    geodesic.filter(|length| length.is_finite()).unwrap_or(chord)
}

/// The cylindrical equal-area projection (Snyder, "Map Projections: A Working Manual").
fn cylindrical(point: Coord) -> Coord {
    let (sin, eccentricity) = (point.y.to_radians().sin(), ECCENTRICITY_2.sqrt());
    let zone = sin / (1.0 - ECCENTRICITY_2 * sin * sin) + (eccentricity * sin).atanh() / eccentricity;
    Coord { x: RADIUS * point.x.to_radians(), y: RADIUS * (1.0 - ECCENTRICITY_2) * zone / 2.0 }
}
