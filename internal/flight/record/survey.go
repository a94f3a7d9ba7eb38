package record

import (
	"petrel/internal/flight/task"
	"petrel/internal/plot"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/telemetry"
)

// SurveyResult is how much of a survey has been covered, by this flight and the sorties before it.
type SurveyResult struct {
	CoveredPct float64 `json:"covered_pct"`
	// Photos counts those of this flight that the autopilot confirmed.
	Photos int `json:"photos"`
	// Map and Positions are files in the flight's folder.
	Map       string `json:"map,omitempty"`
	Positions string `json:"positions,omitempty"`
}

// ReportSurvey adds a survey's coverage to the result, and writes its map and its photographs' positions.
func (l *Logbook) ReportSurvey(r *Result, plan *planner.Plan, home geom.LatLon, seen task.Coverage) error {
	coveredPct, gaps := plan.Job.Gaps(seen.Stretches)
	r.Survey = &SurveyResult{CoveredPct: coveredPct, Photos: len(seen.Photos)}
	mapPath, there := l.pathIfThere("coverage.png")
	if !there {
		return nil
	}
	var places []geom.Point
	frame := geom.NewFrame(home)
	for _, photo := range seen.Photos {
		places = append(places, frame.Point(geom.FromE7(photo.Lat, photo.Lng)))
	}
	if len(places) > 0 {
		path, _ := l.Path("photos.csv") // The folder is there.
		if err := telemetry.WritePhotos(path, seen.Photos); err != nil {
			return err
		}
		r.Survey.Positions = path
	}
	if err := plot.Coverage(mapPath, plan, places, gaps, coveredPct); err != nil {
		return err
	}
	r.Survey.Map = mapPath
	return nil
}
