package gather

import (
	"context"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

// Order shares the sensors of a real job among the vehicles and orders them, for each Flight to improve on.
func (p *Problem) Order(ctx context.Context, effort tour.Effort) [][]tour.Stop {
	p.tabulate()
	problem := p.Engine
	for i := range p.Sensors {
		problem.Sites = append(problem.Sites, p.passedSite(i))
	}
	return tour.Search(ctx, &problem, effort)
}

// passedSite is a sensor as the engine sees it: the disc within which a low, straight pass collects it all or, if that
// costs less, a hover does.
func (p *Problem) passedSite(sensor int) tour.Site {
	const depths = 16
	site, bytes := p.Sensors[sensor].Area, p.Sensors[sensor].Bytes
	reachM, least := site.RadiusM, 0.0
	for i := range depths + 1 {
		depthM := reachM * float64(i) / depths
		offsetM := reachM - depthM
		leftS := (bytes - passShare*p.lowPassBytes(offsetM, reachM)) / p.rate(offsetM*offsetM, p.LowestM)
		// A metre further in lengthens the way by about as much.
		service := max(0, leftS) * p.Second
		if i > 0 && service+depthM >= least {
			continue
		}
		least = service + depthM
		site.Service, site.Stop = service, service > p.Stop
		if site.Points == nil {
			site.RadiusM = offsetM
		}
	}
	return site
}

// lowPassBytes come in on a straight pass at cruise speed and the lowest height, so far beside a sensor.
func (p *Problem) lowPassBytes(offsetM, reachM float64) (bytes float64) {
	_, halfM, _ := geom.Chord(geom.Point{Y: offsetM}, geom.Point{X: 1, Y: offsetM}, geom.Point{}, reachM)
	for i := range roughSteps {
		alongM := halfM * (float64(i) + 0.5) / roughSteps
		bytes += p.rate(offsetM*offsetM+alongM*alongM, p.LowestM)
	}
	return bytes / roughSteps * 2 * halfM / p.CruiseMps
}
