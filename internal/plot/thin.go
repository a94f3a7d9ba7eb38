package plot

import (
	"slices"

	"petrel/planner/geom"
)

// Thin keeps about so many points of some lines, and leaves out those that change the picture least.
func Thin(lines [][]geom.Point, most int) [][]geom.Point {
	all := slices.Concat(lines...)
	if len(all) == 0 {
		return nil
	}
	low, high := geom.Bounds(all)
	size := geom.Point{X: max(high.X-low.X, 1e-9), Y: max(high.Y-low.Y, 1e-9)}
	// A line of its own takes the room of several points in an SVG.
	const pointsALine, finerThanAPixel = 10, 1.0 / 2000
	lines = Spread(lines, most/pointsALine)
	for tolerance := finerThanAPixel; ; tolerance *= 2 {
		var thinned [][]geom.Point
		count := 0
		for _, line := range lines {
			line = simplified(line, size, tolerance)
			thinned = append(thinned, line)
			count += len(line)
		}
		if count <= most {
			return thinned
		}
	}
}

// simplified is Douglas and Peucker's: the line strays from the original by no more than a share of the size.
func simplified(line []geom.Point, size geom.Point, tolerance float64) []geom.Point {
	if len(line) < 3 {
		return line
	}
	scaled := func(i int) geom.Point { return geom.Point{X: line[i].X / size.X, Y: line[i].Y / size.Y} }
	kept := []geom.Point{line[0]}
	from, ends := 0, []int{len(line) - 1}
	for len(ends) > 0 {
		to := ends[len(ends)-1]
		furthest, stray := from, tolerance
		for i := from + 1; i < to; i++ {
			if d := scaled(i).SegmentDist(scaled(from), scaled(to)); d > stray {
				furthest, stray = i, d
			}
		}
		if furthest > from {
			ends = append(ends, furthest)
			continue
		}
		kept = append(kept, line[to])
		from = to
		ends = ends[:len(ends)-1]
	}
	return kept
}

// Spread picks at most so many items, evenly.
func Spread[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	picked := make([]T, most)
	for i := range picked {
		picked[i] = items[int64(i)*int64(len(items))/int64(most)]
	}
	return picked
}
