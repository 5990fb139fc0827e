//! Geodesic distances on WGS 84, fast enough to be computed whenever a solver asks for one.

use super::map::{ECCENTRICITY_SQUARED, EQUATOR, Position, metres};

/// Up to a chord of so many metres, the series is within a millimetre of the geodesic.
const SERIES_REACH: f64 = 300_000.0;

/// A position, with what its distances to others are computed from.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    position: Position,
    /// Its coordinates in metres from the earth's centre.
    centred: [f64; 3],
    /// The unit vector that points straight up.
    normal: [f64; 3],
}

impl Place {
    pub fn new(position: Position) -> Place {
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
            position.map(|angle| angle.to_radians().sin_cos());
        let normal = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat];
        let radius = EQUATOR / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
        let [x, y, z] = normal.map(|axis| radius * axis);
        Place { position, centred: [x, y, z * (1.0 - ECCENTRICITY_SQUARED)], normal }
    }

    /// The arc over the chord between the two, of the circle that bends as the earth does along it.
    pub fn metres_to(&self, other: &Place) -> f64 {
        let mut squared = 0.0;
        let mut turn = 0.0;
        for axis in 0..3 {
            let step = other.centred[axis] - self.centred[axis];
            squared += step * step;
            turn += step * (other.normal[axis] - self.normal[axis]);
        }
        if squared > SERIES_REACH * SERIES_REACH {
            return metres(self.position, other.position);
        }
        // The square of the chord over the circle's radius.
        let bend = turn * turn / squared.max(f64::MIN_POSITIVE);
        squared.sqrt() * (1.0 + bend / 24.0 + 3.0 * bend * bend / 640.0)
    }
}

#[cfg(test)]
mod tests {
    use geographiclib_rs::{DirectGeodesic, Geodesic};
    use rand::Rng;

    use super::*;

    #[test]
    fn distances_are_within_a_millimetre_of_the_geodesic() {
        let mut random = crate::run::random(0, 0);
        let earth = Geodesic::wgs84();
        for _ in 0..5000 {
            let from = [random.random_range(-180.0..180.0), random.random_range(-90.0..90.0)];
            let length = random.random_range(0.0..1.1 * SERIES_REACH);
            let (lat, lon) =
                earth.direct(from[1], from[0], random.random_range(0.0..360.0), length);
            let error = Place::new(from).metres_to(&Place::new([lon, lat])) - length;
            assert!(error.abs() < 1e-3, "{error} m in {length} m from {from:?}");
        }
        assert_eq!(Place::new([8.0, 50.0]).metres_to(&Place::new([8.0, 50.0])), 0.0);
    }
}
