package sim

import "math"

// vec is east, north and up.
type vec struct{ x, y, z float64 }

func (a vec) add(b vec) vec       { return vec{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec) sub(b vec) vec       { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec) scale(k float64) vec { return vec{a.x * k, a.y * k, a.z * k} }
func (a vec) dot(b vec) float64   { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec) len() float64        { return math.Sqrt(a.dot(a)) }
func (a vec) flat() vec           { return vec{a.x, a.y, 0} }

// ArduPilot takes the Earth for a sphere of this many metres a degree.
const metresPerDegree = 111318.845

func (c Config) toLocal(latE7, lonE7 int32) vec {
	east := math.Remainder(float64(lonE7)/1e7-c.HomeLon, 360) * math.Cos(c.HomeLat*math.Pi/180)
	return vec{east * metresPerDegree, (float64(latE7)/1e7 - c.HomeLat) * metresPerDegree, 0}
}

func (c Config) toGlobal(p vec) (latE7, lonE7 int32) {
	lon := math.Remainder(c.HomeLon+p.x/metresPerDegree/math.Cos(c.HomeLat*math.Pi/180), 360)
	return int32(math.Round((c.HomeLat + p.y/metresPerDegree) * 1e7)), int32(math.Round(lon * 1e7))
}
