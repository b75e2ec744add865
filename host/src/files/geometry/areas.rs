//! Which of many polygons hold a point.

use std::cell::OnceCell;

use geo::indexed::IntervalTreeMultiPolygon;
use geo::orient::Direction;
use geo::{BoundingRect, Contains, Coord, CoordsIter, MultiPolygon, Orient};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// A polygon with fewer corners is tested faster than it is indexed.
const FEW_CORNERS: usize = 200;

pub struct Areas<'a> {
    areas: &'a [MultiPolygon],
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    sides: Vec<OnceCell<Option<IntervalTreeMultiPolygon<f64>>>>,
}

impl<'a> Areas<'a> {
    pub fn new(areas: &'a [MultiPolygon]) -> Self {
        let boxes = areas.iter().enumerate().filter_map(|(index, area)| {
            let bounds = area.bounding_rect()?;
            Some(GeomWithData::new(Rectangle::from_corners(bounds.min().into(), bounds.max().into()), index))
        });
        Self {
            areas,
            boxes: RTree::bulk_load(boxes.collect()),
            sides: areas.iter().map(|_| OnceCell::new()).collect(),
        }
    }

    /// Those whose bounds hold the point, in no order.
    pub fn near(&self, point: Coord) -> impl Iterator<Item = usize> {
        self.boxes.locate_all_at_point(point.into()).map(|found| found.data)
    }

    /// A point on the outline is not held.
    pub fn holds(&self, index: usize, point: Coord) -> bool {
        let area = &self.areas[index];
        let indexed = || {
            (area.coords_count() > FEW_CORNERS)
                .then(|| IntervalTreeMultiPolygon::new(&area.orient(Direction::Default)))
        };
        match self.sides[index].get_or_init(indexed) {
            Some(sides) => sides.contains(&point),
            None => area.iter().any(|polygon| polygon.contains(&point)),
        }
    }

    /// The first that holds the point.
    pub fn holder(&self, point: Coord) -> Option<usize> {
        self.near(point).filter(|&index| self.holds(index, point)).min()
    }
}
