package report

import (
	"fmt"
	"math"
	"strings"

	"petrel/planner/geom"
)

// A picture is two SVGs, one inside the other. Lines go in the inner one, which is stretched to the page's width.
// Text and marks go in the outer one, placed in percent, so that they are the same size on a phone and on a laptop.

// pictureUnits is the width of the inner SVG. Its whole numbers are finer than a pixel.
const pictureUnits = 2000

// pathData joins lines into an SVG path of at most about so many points, leaving out those that change it least.
func pathData(lines [][]geom.Point, most int) markup {
	for tolerance := 1.0; ; tolerance *= 2 {
		var data strings.Builder
		count := 0
		for _, line := range lines {
			line = simplified(line, tolerance)
			count += len(line)
			writeLine(&data, line)
		}
		if count <= most {
			return markup(data.String())
		}
		// Short lines cannot lose points, so some of them must go.
		if len(lines) > most/4 {
			lines = spread(lines, len(lines)*3/4)
		}
	}
}

// writeLine gives each step from the point before, which is shorter. A lone point is a step of nothing, which a round cap shows as a dot.
func writeLine(data *strings.Builder, line []geom.Point) {
	var last geom.Point
	for i, p := range line {
		p = geom.Point{X: math.Round(p.X), Y: math.Round(p.Y)}
		if i == 0 {
			fmt.Fprintf(data, "M%.0f %.0fl", p.X, p.Y)
		} else {
			fmt.Fprintf(data, "%.0f %.0f ", p.X-last.X, p.Y-last.Y)
		}
		last = p
	}
	if len(line) == 1 {
		data.WriteString("0 0")
	}
}

// simplified is Douglas and Peucker's: the line strays from the original by no more than the tolerance.
func simplified(line []geom.Point, tolerance float64) []geom.Point {
	if len(line) < 3 {
		return line
	}
	kept := []geom.Point{line[0]}
	from, ends := 0, []int{len(line) - 1}
	for len(ends) > 0 {
		to := ends[len(ends)-1]
		furthest, stray := from, tolerance
		for i := from + 1; i < to; i++ {
			if d := line[i].SegmentDist(line[from], line[to]); d > stray {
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

// spread picks at most so many items, evenly.
func spread[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	picked := make([]T, most)
	for i := range picked {
		picked[i] = items[int64(i)*int64(len(items))/int64(most)]
	}
	return picked
}
