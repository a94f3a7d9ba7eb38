package basemap

// PMTiles numbers the tiles zoom after zoom, and within a zoom along a Hilbert curve.

// firstID is the number of tiles at all lower zooms.
func firstID(z int) uint64 { return (1<<(2*z) - 1) / 3 }

func zoomOf(id uint64) int {
	z := 0
	for z < maxZoom && firstID(z+1) <= id {
		z++
	}
	return z
}

func tileID(at address) uint64 {
	var along uint64
	x, y := at.x, at.y
	for side := 1 << at.z >> 1; side > 0; side >>= 1 {
		east, south := x/side, y/side
		along = along<<2 | uint64(3*east^south)
		x, y = turn(side, x%side, y%side, east, south)
	}
	return firstID(at.z) + along
}

func addressOf(id uint64) address {
	z := zoomOf(id)
	along := id - firstID(z)
	var x, y int
	for side := 1; side < 1<<z; side <<= 1 {
		east := int(along >> 1 & 1)
		south := int(along&1) ^ east
		x, y = turn(side, x, y, east, south)
		x += east * side
		y += south * side
		along >>= 2
	}
	return address{z, x, y}
}

// turn mirrors a place in a quadrant so that the curve there runs as in the whole square. It is its own inverse.
func turn(side, x, y, east, south int) (int, int) {
	switch {
	case south == 1:
		return x, y
	case east == 1:
		return side - 1 - y, side - 1 - x
	}
	return y, x
}
