package record

import (
	"encoding/json"
	"fmt"
	"math"

	"petrel/energy"
	"petrel/internal/atomicfile"
	"petrel/internal/flight/preflight"
	"petrel/internal/store"
	"petrel/planner"
	"petrel/planner/geom"
	"petrel/sensors/groundnode"
	"petrel/telemetry"
)

// ResultVersion is the version of a flight's result.json.
const ResultVersion = 1

// Result is how a flight went. It is what --json prints, and result.json in the flight's folder.
type Result struct {
	Version   int    `json:"version"`
	Job       string `json:"job,omitempty"`
	Completed bool   `json:"completed"`
	// Ending says why a flight was not completed, and LandedAt where it is if the guard landed it away from home.
	Ending      string       `json:"ending,omitempty"`
	LandedAt    *Coordinates `json:"landed_at,omitempty"`
	PredictedJ  float64      `json:"predicted_j"`
	MeasuredJ   float64      `json:"measured_j"`
	PredictedS  float64      `json:"predicted_s"`
	DurationS   float64      `json:"duration_s"`
	DistanceM   float64      `json:"distance_m"`
	SitesServed int          `json:"sites_served"`
	SitesTotal  int          `json:"sites_total"`
	// SitesLeft is what later sorties must still serve.
	SitesLeft   int      `json:"sites_left,omitempty"`
	SitesMissed []string `json:"sites_missed,omitempty"`
	// NothingCollected means that the sites are ground nodes and there was no radio: they were only flown to.
	NothingCollected bool `json:"nothing_collected,omitempty"`

	// Nine flights in ten should cost from PredictedLowJ to PredictedHighJ. InsideInterval is nil unless this one was completed and measured.
	PredictedLowJ  float64 `json:"predicted_low_j,omitempty"`
	PredictedHighJ float64 `json:"predicted_high_j,omitempty"`
	InsideInterval *bool   `json:"inside_interval,omitempty"`
	// TakeoffPowerRatio is the power of the first seconds in the air over the model's.
	TakeoffPowerRatio float64 `json:"takeoff_power_ratio,omitempty"`
	// Wind is the mean of the flight's last minutes, if the aircraft's lean showed it.
	Wind *energy.Wind `json:"wind,omitempty"`

	Nodes   []telemetry.NodeVisit `json:"nodes,omitempty"`
	Dropped *groundnode.Dropped   `json:"packets_dropped,omitempty"`
	Survey  *SurveyResult         `json:"survey,omitempty"`
	// SavingPct is over the best constant speed, both as the model fitted to this flight predicts them.
	SavingPct    *float64    `json:"saving_pct,omitempty"`
	BestRangeMps float64     `json:"best_range_mps,omitempty"`
	Pack         *PackHealth `json:"pack,omitempty"`
	Warnings     []string    `json:"warnings,omitempty"`

	Log   string `json:"log,omitempty"`
	Plot  string `json:"plot,omitempty"`
	Model string `json:"model,omitempty"`
	Data  string `json:"data,omitempty"`

	// Fit is nil if the flight could not support one, and FitError then says why.
	Fit      *energy.Fit `json:"-"`
	FitError error       `json:"-"`
}

// Coordinates are a place in WGS 84.
type Coordinates struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// CoordinatesOf is a position as a result gives it.
func CoordinatesOf(at geom.LatLon) *Coordinates { return &Coordinates{Lat: at.Lat, Lon: at.Lon} }

// dropNonNumbers makes 0 of what JSON cannot hold, which would otherwise cost the whole result.
func (r *Result) dropNonNumbers() {
	figures := []*float64{&r.PredictedJ, &r.PredictedLowJ, &r.PredictedHighJ,
		&r.TakeoffPowerRatio, &r.MeasuredJ, &r.PredictedS, &r.DurationS, &r.DistanceM, &r.BestRangeMps, r.SavingPct}
	for i := range r.Nodes {
		figures = append(figures, &r.Nodes[i].FromS, &r.Nodes[i].ToS)
	}
	for _, figure := range figures {
		if figure != nil && (math.IsNaN(*figure) || math.IsInf(*figure, 0)) {
			*figure = 0
		}
	}
}

// SaveResult writes result.json, and notes in the result where the log is.
func (l *Logbook) SaveResult(r *Result) error {
	r.dropNonNumbers()
	log, err := l.Path(segmentName(1))
	if err != nil {
		return fmt.Errorf("nothing of this flight could be saved: %w", err)
	}
	r.Log = log
	data, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	path, _ := l.Path("result.json") // The folder is there.
	return atomicfile.Write(path, data)
}

// pathIfThere is false if the flight has no folder, which SaveResult reports.
func (l *Logbook) pathIfThere(name string) (path string, there bool) {
	path, err := l.Path(name)
	return path, err == nil
}

// InputsName is the record, in a flight's folder, of what the flight was given. With the log, it lets the flight be replayed.
const InputsName = "assignment"

// SaveInputs keeps what the flight was given beside its log.
func (l *Logbook) SaveInputs(r preflight.FlightInputs) error {
	dir, there := l.pathIfThere("")
	if !there {
		return nil
	}
	return store.Store{Dir: dir}.Save(InputsName, r)
}

// Plot draws the flight into its folder, and notes that in the result.
func (l *Logbook) Plot(r *Result, trace []telemetry.TracePoint, plan *planner.Plan) error {
	path, there := l.pathIfThere("flight.png")
	if !there {
		return nil
	}
	if err := telemetry.PlotFlight(path, trace, plan, r.Nodes); err != nil {
		return err
	}
	r.Plot = path
	return nil
}
