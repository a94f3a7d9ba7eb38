package geom

import "math"

// LatLon is a position on WGS 84, in degrees.
type LatLon struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// Frame maps the globe near an origin to the plane and back, exactly. Away from the origin's
// latitude it stretches east-west distances, by 0.16% for each 10 km at 45°.
type Frame struct {
	origin     LatLon
	metresADeg Point
}

// NewFrame puts origin at (0, 0).
func NewFrame(origin LatLon) Frame {
	const equatorM, eccentricity2, radiansADeg = 6378137, 6.69437999014e-3, math.Pi / 180
	sin, cos := math.Sincos(origin.Lat * radiansADeg)
	w := 1 - eccentricity2*sin*sin
	normalM := equatorM / math.Sqrt(w)
	return Frame{origin, Point{normalM * cos, normalM * (1 - eccentricity2) / w}.Scale(radiansADeg)}
}

// Point projects a position.
func (f Frame) Point(p LatLon) Point {
	return Point{math.Remainder(p.Lon-f.origin.Lon, 360) * f.metresADeg.X, (p.Lat - f.origin.Lat) * f.metresADeg.Y}
}

// LatLon is the inverse of Point.
func (f Frame) LatLon(p Point) LatLon {
	return LatLon{f.origin.Lat + p.Y/f.metresADeg.Y, math.Remainder(f.origin.Lon+p.X/f.metresADeg.X, 360)}
}

// FromE7 takes MAVLink's 1e-7 degree integers.
func FromE7(latE7, lonE7 int32) LatLon { return LatLon{float64(latE7) / 1e7, float64(lonE7) / 1e7} }
