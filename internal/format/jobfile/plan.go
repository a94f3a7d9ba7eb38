package jobfile

import (
	"encoding/json"
	"fmt"

	"petrel/internal/document"
	"petrel/internal/schema"
	"petrel/planner"
	"petrel/planner/geom"
)

// PlanVersion is the version of the plan file format.
const PlanVersion = 1

type planFields struct {
	Version          int     `json:"version"`
	Solver           string  `json:"solver,omitempty"`
	Model            string  `json:"model,omitempty"`
	LeastSeparationM float64 `json:"least_separation_m,omitempty"`
	// Survey follows from the routes, and is not read back.
	Survey *planner.Coverage `json:"survey,omitempty"`
	Routes []planner.Route   `json:"routes"`
	// Job travels with the plan, so that a flight knows its sites and zones from the one file.
	Job *jobFields `json:"job,omitempty"`
}

// EncodePlan gives a plan as JSON.
func EncodePlan(plan *planner.Plan) ([]byte, error) {
	fields := planFields{
		Version: PlanVersion, Solver: plan.Solver, Model: plan.Model, LeastSeparationM: plan.LeastSeparationM, Routes: plan.Routes,
	}
	if plan.Job != nil {
		fields.Job = fieldsOf(plan.Job)
		fields.Survey = plan.Coverage()
	}
	data, err := json.MarshalIndent(fields, "", " ")
	return append(data, '\n'), err
}

// DecodePlan reads and checks a plan, and the job in it.
func DecodePlan(doc *document.Document) (*planner.Plan, error) {
	if err := doc.CheckVersion(PlanVersion); err != nil {
		return nil, err
	}
	var fields planFields
	if err := doc.Decode(&fields); err != nil {
		return nil, err
	}
	plan := &planner.Plan{Solver: fields.Solver, Model: fields.Model, LeastSeparationM: fields.LeastSeparationM, Routes: fields.Routes}
	c := &checker{JobFile: &JobFile{doc: doc}}
	if fields.Job != nil {
		c.fields.Ideal = fields.Job.Ideal
		c.fields.terrainFields = fields.Job.terrainFields
		plan.Job, c.err = (&JobFile{doc: doc, prefix: "job.", fields: *fields.Job}).Job(nil)
	}
	if len(plan.Routes) == 0 {
		c.fault("routes", "is empty")
	}
	for i, route := range plan.Routes {
		if len(route.Points) == 0 {
			c.fault(fmt.Sprintf("routes[%d].points", i), "is empty")
		}
		for j := range route.Points {
			c.planPoint(fmt.Sprintf("routes[%d].points[%d]", i, j), route.Points, j)
		}
		plan.Routes[i] = plan.Job.Pin(route)
		if route.Vehicle == 0 {
			plan.Routes[i].Vehicle = i + 1
		}
	}
	if c.err == nil {
		c.planPositions(plan)
		c.planClearance(plan)
	}
	return plan, c.err
}

func (c *checker) planPoint(path string, points []planner.Point, i int) {
	p := points[i]
	c.point(path, schema.Position{XM: &p.X, YM: &p.Y})
	c.latLon(path, &p.Lat, &p.Lon)
	lowestM := 0.5
	if c.fields.hasTerrain() {
		lowestM = -10_000 // A valley may lie below home.
	}
	c.within(path+".alt_m", p.AltM, lowestM, 10_000)
	c.within(path+".hold_s", p.HoldS, 0, maxHoldS)
	c.unsetOr(path+".photo_m", p.PhotoM, 0.1, schema.MaxRangeM)
	// The autopilot acknowledges less than its floor, and then flies at the speed before.
	leastMps := 0.2
	if c.fields.Ideal {
		leastMps = 1e-12
	}
	if i > 0 && (p.Point != points[i-1].Point || p.AltM != points[i-1].AltM) {
		c.within(path+".speed_mps", p.SpeedMps, leastMps, 100)
	}
}

// planPositions refuses a point whose two positions disagree: one was edited, and only the user knows which.
func (c *checker) planPositions(plan *planner.Plan) {
	home, known := plan.Home()
	if !known || plan.Ideal() {
		return
	}
	c.frame = geom.NewFrame(home)
	for i, route := range plan.Routes {
		for j, p := range route.Points {
			apartM := c.frame.Point(geom.LatLon{Lat: p.Lat, Lon: p.Lon}).Dist(p.Point)
			if (p.Lat != 0 || p.Lon != 0) && apartM > 1+p.Len()/100 {
				c.fault(fmt.Sprintf("routes[%d].points[%d]", i, j),
					"its lat and lon lie %.0f m from its x_m and y_m; correct one, or set lat and lon to 0", apartM)
			}
		}
	}
	plan.Locate(home)
}

// planClearance refuses a point that was edited into the ground.
func (c *checker) planClearance(plan *planner.Plan) {
	if plan.Job == nil || plan.Job.Terrain == nil {
		return
	}
	for i, route := range plan.Routes {
		for j, p := range route.Points {
			path := fmt.Sprintf("routes[%d].points[%d].alt_m", i, j)
			if p.GroundM != nil && plan.Job.Terrain.Ground.HomeM()+p.AltM < *p.GroundM {
				c.fault(path, "is %g, which is under the ground", p.AltM)
			}
			if p.AltM == 0 {
				c.fault(path, "is 0, which the autopilot takes for its present height; give 0.1")
			}
		}
	}
}
