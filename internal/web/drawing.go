package web

import (
	"encoding/base64"
	"encoding/json"
	"math"
	"net/http"
	"sync"

	"petrel/energy"
	"petrel/internal/basemap"
	"petrel/internal/trace"
	"petrel/mission"
	"petrel/planner"
	"petrel/planner/geom"
)

// drawing is a plan as the page shows it.
type drawing struct {
	// Shapes is GeoJSON.
	Shapes json.RawMessage `json:"shapes"`
	// Fleet is true if the routes are flown at once, and not one after another.
	Fleet  bool         `json:"fleet"`
	Routes []drawnRoute `json:"routes"`
	Relief *relief      `json:"relief"`
}

type drawnRoute struct {
	energy.Cost
	LowJ  float64 `json:"energy_low_j,omitempty"`
	HighJ float64 `json:"energy_high_j,omitempty"`
	Sites int     `json:"sites"`
	// Line is latitudes and longitudes.
	Line    [][2]float64 `json:"line"`
	Profile []station    `json:"profile"`
}

// station has its heights above home. GroundM is nil without terrain.
type station struct {
	AlongM  float64  `json:"along_m"`
	AltM    float64  `json:"alt_m"`
	GroundM *float64 `json:"ground_m"`
}

type relief struct {
	Image  string        `json:"image"`
	Bounds [2][2]float64 `json:"bounds"`
}

func latLon(at geom.LatLon) [2]float64 {
	return [2]float64{math.Round(at.Lat*1e7) / 1e7, math.Round(at.Lon*1e7) / 1e7}
}

func lineOf(home geom.LatLon, points []geom.Point) [][2]float64 {
	frame, line := geom.NewFrame(home), [][2]float64{}
	for _, p := range points {
		line = append(line, latLon(frame.LatLon(p)))
	}
	return line
}

func draw(plan *planner.Plan) (*drawing, error) {
	shapes, err := mission.GeoJSON(plan)
	if err != nil {
		return nil, err
	}
	home, _ := plan.Home() // GeoJSON has refused a plan without one.
	d := &drawing{Shapes: shapes, Fleet: len(plan.Routes) > 1 && !plan.InSorties()}
	var terrain *planner.Terrain
	if plan.Job != nil {
		terrain = plan.Job.Terrain
	}
	for _, route := range plan.Routes {
		var places []geom.Point
		for _, p := range route.Points {
			places = append(places, p.Point)
		}
		d.Routes = append(d.Routes,
			drawnRoute{Cost: route.Cost, Sites: len(route.Sites()), Line: lineOf(home, places), Profile: profileOf(route, terrain)})
	}
	if terrain == nil {
		return d, nil
	}
	png, southWest, northEast, err := basemap.Relief(terrain.Ground, home)
	// A route is worth showing without its background.
	if err == nil {
		d.Relief = &relief{"data:image/png;base64," + base64.StdEncoding.EncodeToString(png), [2][2]float64{latLon(southWest), latLon(northEast)}}
	}
	return d, nil
}

// profileOf has a station at each waypoint, and over terrain, which may be nil, some hundreds between them.
func profileOf(route planner.Route, terrain *planner.Terrain) (profile []station) {
	const between, leastStepM = 400, 5
	stepM := math.Inf(1)
	if terrain != nil {
		stepM = max(leastStepM, route.DistanceM/between)
	}
	round := func(metres float64) float64 { return math.Round(metres*10) / 10 }
	for _, at := range trace.Stations(route, stepM, terrain) {
		profile = append(profile, station{round(at.AlongM), round(at.AltM), nullable(at.GroundM)})
	}
	return profile
}

// drawingCache holds the drawing of the plan on the vehicle, so that a page that is opened in flight costs little.
type drawingCache struct {
	mu      sync.Mutex
	plan    *planner.Plan
	drawing *drawing
}

func (c *drawingCache) of(plan *planner.Plan) (*drawing, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if plan == c.plan {
		return c.drawing, nil
	}
	d, err := draw(plan)
	if err == nil {
		c.plan, c.drawing = plan, d
	}
	return d, err
}

// fromPlan answers with what is made of the plan on the vehicle.
func fromPlan[T any](w http.ResponseWriter, plan *planner.Plan, build func(*planner.Plan) (T, error), send func(T)) {
	if plan == nil {
		fail(w, http.StatusNotFound, "no job has been uploaded")
		return
	}
	made, err := build(plan)
	if err != nil {
		fail(w, http.StatusInternalServerError, err.Error())
		return
	}
	send(made)
}

func (s *Server) serveRoute(w http.ResponseWriter, _ *http.Request) {
	type routeReply struct {
		Drawing *drawing `json:"drawing"`
	}
	fromPlan(w, s.plan(), s.drawings.of, func(d *drawing) { reply(w, http.StatusOK, routeReply{d}) })
}

func (s *Server) servePlan(w http.ResponseWriter, _ *http.Request) {
	fromPlan(w, s.plan(), mission.GeoJSON, func(shapes []byte) {
		w.Header().Set("Content-Type", "application/geo+json")
		_, _ = w.Write(shapes) // A client that has gone needs no answer.
	})
}
