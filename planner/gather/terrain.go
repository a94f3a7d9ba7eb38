package gather

import (
	"fmt"
	"math"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
	"petrel/planner/internal/routing"
)

// withSlopedRadio gives the job as a solver should see it that takes the ground to be flat. Its radio reaches only as
// far as every sensor is really heard from above the slopes round it, and its lowest height keeps the clearance.
func withSlopedRadio(p *routing.Problem) (*core.Job, error) {
	job := *p.Job
	lowestM := p.Terrain.ClearanceM + p.Model.Motion.CornerM
	job.Radio.MinAltitudeM = max(job.Radio.MinAltitudeM, min(job.AltitudeM, lowestM))
	layerM := schema.TopLayerM(p.AltitudeM, min(p.Vehicles, len(p.Sites)))
	if layerM >= p.Radio.RangeM {
		return p.Job, nil // The solver refuses it.
	}
	reachM := math.Sqrt(p.Radio.RangeM*p.Radio.RangeM - layerM*layerM)
	for _, site := range p.Sites {
		if _, known := p.Terrain.Ground.HeightM(site.Centre); !known {
			return nil, p.Surface().UnknownGround(site.Centre, site.Centre, fmt.Sprintf("under site %q", site.ID))
		}
		const shrink = 0.95
		for reachM > 1 && !heardAllRound(p, site.Centre, reachM, max(layerM, lowestM)) {
			reachM *= shrink
		}
	}
	job.Radio.RangeM = math.Hypot(reachM, layerM)
	return &job, nil
}

func heardAllRound(p *routing.Problem, sensor geom.Point, radiusM, aboveGroundM float64) bool {
	const directions, roundingM = 16, 1e-6
	sensorM, _ := p.Terrain.Ground.HeightM(sensor)
	for i := range directions {
		groundM, known := p.Terrain.Ground.HeightM(sensor.Add(geom.Polar(radiusM, 2*math.Pi*float64(i)/directions)))
		if known && math.Hypot(radiusM, groundM+aboveGroundM-sensorM) > p.Radio.RangeM+roundingM {
			return false
		}
	}
	return true
}

// slopedSensor is a sensor on the real ground, and the point of a route that serves it.
type slopedSensor struct {
	core.Site
	groundM float64
	point   int
}

// lengthenHovers makes up for the data that a route over real ground loses by being further from a sensor than planned.
func lengthenHovers(p *routing.Problem, points []core.Point) error {
	sites := make(map[string]core.Site, len(p.Sites))
	for _, site := range p.Sites {
		sites[site.ID] = site
	}
	var sensors []slopedSensor
	for i, point := range points {
		for _, id := range point.Serves {
			groundM, _ := p.Terrain.Ground.HeightM(sites[id].Centre)
			sensors = append(sensors, slopedSensor{sites[id], groundM, i})
		}
	}
	// A hover also serves the sensors before its own, so it may take several rounds.
	const rounds = 20
	for round := 0; ; round++ {
		settled := true
		for i, bytes := range bytesLeft(p, points, sensors) {
			if bytes <= 0 {
				continue
			}
			settled = false
			point := &points[sensors[i].point]
			point.HoldS = max(LeastHoverS, math.Ceil(point.HoldS+bytes/bytesASecond(p, sensors[i], point.Point, point.AltM)))
			if point.HoldS > longestHoverS || round == rounds {
				return fmt.Errorf("site %q is not heard well enough from above the ground round it; lower altitude_m or clearance_m, "+
					"or check radio.range_m", sensors[i].ID)
			}
		}
		if settled {
			return nil
		}
	}
}

func bytesASecond(p *routing.Problem, s slopedSensor, at geom.Point, altM float64) float64 {
	distanceM := math.Hypot(at.Dist(s.Centre), altM-s.groundM)
	if distanceM > p.Radio.RangeM {
		return 0
	}
	return linkShare * p.Radio.RateBps(distanceM) / 8
}

// bytesLeft flies a route, and gives the radio to the first sensor in reach whose turn is near.
func bytesLeft(p *routing.Problem, points []core.Point, sensors []slopedSensor) []float64 {
	left := make([]float64, len(sensors))
	for i, s := range sensors {
		left[i] = float64(s.DataBytes)
	}
	next := 0
	listen := func(at geom.Point, altM, seconds float64) {
		const behind, ahead = 3, 30
		for i := max(0, next-behind); i < min(len(sensors), next+ahead) && seconds > 0; i++ {
			if left[i] <= 0 {
				continue
			}
			if rate := bytesASecond(p, sensors[i], at, altM); rate > 0 {
				needS := left[i] / rate
				left[i] -= rate * seconds
				seconds -= needS
			}
		}
	}
	progress := p.Model.Progress(core.Route{Points: points}.Waypoints(), p.Wind)
	for i, to := range points {
		from := points[max(0, i-1)]
		legS := progress[i].DurationS - progress[max(0, i-1)].DurationS - to.HoldS
		const sampleS = 0.5
		steps := math.Ceil(legS / sampleS)
		for k := 0.5; k < steps; k++ {
			listen(from.Lerp(to.Point, k/steps), from.AltM+(to.AltM-from.AltM)*k/steps, legS/steps)
		}
		listen(to.Point, to.AltM, to.HoldS)
		next += len(to.Serves)
	}
	return left
}
