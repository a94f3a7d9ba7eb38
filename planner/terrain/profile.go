package terrain

import "math"

// Gate is the heights allowed at a distance along a route.
type Gate struct {
	AtM, LowM, HighM float64
	// Kept asks for a waypoint here in any case.
	Kept bool
}

// Profile finds a height at each gate, and the few gates that need a waypoint for straight legs to pass through all.
// Distances must rise. The heights follow a string pulled taut through the gates, which climbs least, and least steeply.
func Profile(gates []Gate) (heightsM []float64, waypoints []int) {
	// The string keeps a little from the edges, which leaves room to cut across its many slight bends.
	const mostSlackM, slackShare = 5, 0.4
	narrowed := make([]Gate, len(gates))
	for i, gate := range gates {
		slackM := min(mostSlackM, slackShare*(gate.HighM-gate.LowM))
		narrowed[i] = Gate{AtM: gate.AtM, LowM: gate.LowM + slackM, HighM: gate.HighM - slackM}
	}
	heightsM = taut(narrowed)
	waypoints = []int{0}
	for from := 0; from < len(gates)-1; {
		to := from + 1
		least, most := math.Inf(-1), math.Inf(1)
		for i := from + 1; i < len(gates) && least <= most; i++ {
			runM := gates[i].AtM - gates[from].AtM
			if slope := (heightsM[i] - heightsM[from]) / runM; slope >= least && slope <= most {
				to = i
			}
			if gates[i].Kept {
				break
			}
			least = max(least, (max(gates[i].LowM, heightsM[i]-2*mostSlackM)-heightsM[from])/runM)
			most = min(most, (min(gates[i].HighM, heightsM[i]+2*mostSlackM)-heightsM[from])/runM)
		}
		join(gates, heightsM, from, to)
		waypoints = append(waypoints, to)
		from = to
	}
	return heightsM, waypoints
}

// taut is the shortest line through the gates, from the middle of the first to the middle of the last.
func taut(gates []Gate) []float64 {
	last := len(gates) - 1
	heightsM := make([]float64, len(gates))
	heightsM[0] = (gates[0].LowM + gates[0].HighM) / 2
	gates[last].LowM = (gates[last].LowM + gates[last].HighM) / 2
	gates[last].HighM = gates[last].LowM
	for from := 0; from < last; {
		to, heightM := nextBend(gates, from, heightsM[from])
		heightsM[to] = heightM
		join(gates, heightsM, from, to)
		from = to
	}
	return heightsM
}

// nextBend narrows the fan of slopes that pass every gate until it closes; the string bends at the edge that closed it.
func nextBend(gates []Gate, from int, fromM float64) (gate int, heightM float64) {
	least, most := math.Inf(-1), math.Inf(1)
	floor, roof := from+1, from+1
	for i := from + 1; i < len(gates); i++ {
		runM := gates[i].AtM - gates[from].AtM
		low, high := (gates[i].LowM-fromM)/runM, (gates[i].HighM-fromM)/runM
		if low > most {
			return roof, gates[roof].HighM
		}
		if high < least {
			break
		}
		if low >= least {
			least, floor = low, i
		}
		if high <= most {
			most, roof = high, i
		}
	}
	return floor, gates[floor].LowM
}

// join puts the heights between two gates on a straight line.
func join(gates []Gate, heightsM []float64, from, to int) {
	slope := (heightsM[to] - heightsM[from]) / (gates[to].AtM - gates[from].AtM)
	for i := from + 1; i < to; i++ {
		heightsM[i] = heightsM[from] + slope*(gates[i].AtM-gates[from].AtM)
	}
}
