package web

import (
	"net/http"
	"slices"

	"petrel/energy"
	"petrel/internal/plot"
	"petrel/telemetry"
)

// statusReply is GET /api/status. What is not known is null.
type statusReply struct {
	Connected      bool                  `json:"connected"`
	Armed          bool                  `json:"armed"`
	Mode           string                `json:"mode"`
	Phase          *string               `json:"phase"`
	Job            string                `json:"job"`
	Notice         string                `json:"notice"`
	Warnings       []string              `json:"warnings"`
	Position       *position             `json:"position"`
	AltM           *float64              `json:"alt_m"`
	HeadingDeg     *float64              `json:"heading_deg"`
	SpeedMps       *float64              `json:"speed_mps"`
	ScheduledMps   *float64              `json:"scheduled_mps"`
	PowerW         *float64              `json:"power_w"`
	Wind           wind                  `json:"wind"`
	UsedJ          *float64              `json:"used_j"`
	ElapsedS       *float64              `json:"elapsed_s"`
	PredictedJ     *float64              `json:"predicted_j"`
	PredictedLowJ  *float64              `json:"predicted_low_j"`
	PredictedHighJ *float64              `json:"predicted_high_j"`
	PredictedS     *float64              `json:"predicted_s"`
	LeftJ          *float64              `json:"left_j"`
	HomeJ          *float64              `json:"home_j"`
	ReserveJ       *float64              `json:"reserve_j"`
	CapacityJ      *float64              `json:"capacity_j"`
	MarginJ        *float64              `json:"margin_j"`
	TurnBackInS    *float64              `json:"turn_back_in_s"`
	LandOutInS     *float64              `json:"land_out_in_s"`
	Pack           *string               `json:"pack"`
	Packs          []string              `json:"packs"`
	BatteryNote    string                `json:"battery_note"`
	GuardDoubts    []string              `json:"guard_doubts"`
	Reach          *reach                `json:"reach"`
	SitesServed    int                   `json:"sites_served"`
	SitesTotal     int                   `json:"sites_total"`
	Nodes          []telemetry.NodeVisit `json:"nodes"`
	Track          []trackPoint          `json:"track"`
	PlanSerial     int                   `json:"plan_serial"`
	Landings       int                   `json:"landings"`
	Curve          []energy.CurvePoint   `json:"curve"`
	Samples        []energy.CurvePoint   `json:"samples"`
}

type (
	position struct {
		Lat float64 `json:"lat"`
		Lon float64 `json:"lon"`
	}
	wind struct {
		SpeedMps *float64 `json:"speed_mps"`
		FromDeg  *float64 `json:"from_deg"`
	}
	reach struct {
		WithReserve [][2]float64 `json:"with_reserve"`
		AtAll       [][2]float64 `json:"at_all"`
	}
)

func (c *statusCache) serveStatus(w http.ResponseWriter, _ *http.Request) {
	m := c.now()
	s, g := m.status, m.status.Guard
	body := statusReply{
		Connected: m.connected, Armed: s.Armed, Mode: s.Mode, Phase: nullableText(m.phase), Job: s.Job,
		Notice: s.Notice, Warnings: list(s.Warnings), AltM: nullable(s.AltM), HeadingDeg: nullable(s.HeadingDeg),
		SpeedMps: nullable(s.SpeedMps), ScheduledMps: nullable(s.ScheduledMps), PowerW: nullable(s.PowerW),
		Wind: wind{nullable(s.Wind.SpeedMps()), nullable(s.Wind.FromDeg())}, UsedJ: nullable(s.Used.EnergyJ),
		ElapsedS: nullable(s.Used.DurationS), PredictedJ: nullable(s.Predicted.EnergyJ),
		PredictedLowJ: nullable(s.Low.EnergyJ), PredictedHighJ: nullable(s.High.EnergyJ),
		PredictedS: nullable(s.Predicted.DurationS), LeftJ: nullable(g.LeftJ), HomeJ: nullable(g.HomeJ),
		ReserveJ: nullable(g.ReserveJ), CapacityJ: nullable(g.CapacityJ), MarginJ: nullable(g.MarginJ),
		TurnBackInS: nullable(g.TurnBackInS), LandOutInS: nullable(g.LandOutInS), Pack: nullableText(m.pack),
		Packs: m.packs, BatteryNote: g.Note, GuardDoubts: list(g.Doubts), SitesServed: s.Served,
		SitesTotal: s.Total, Nodes: list(s.Nodes), Track: m.track, PlanSerial: m.planSerial,
		Landings: m.landings,
	}
	body.Curve, body.Samples = curveOf(m.fit)
	if s.Position != nil {
		body.Position = &position{s.Position.Lat, s.Position.Lon}
	}
	if g.Reach != nil {
		keeping, last := g.Reach.Outlines()
		body.Reach = &reach{lineOf(g.Home, keeping), lineOf(g.Home, last)}
	}
	reply(w, http.StatusOK, body)
}

func curveOf(fit *energy.Fit) (curve, samples []energy.CurvePoint) {
	const steps, mostSamples = 30, 300
	curve, samples = []energy.CurvePoint{}, []energy.CurvePoint{}
	if fit == nil {
		return curve, samples
	}
	curve = plot.CurvePoints(fit.Model, steps)
	for chunk := range slices.Chunk(fit.Samples, len(fit.Samples)/mostSamples+1) {
		samples = append(samples, chunk[0])
	}
	return curve, samples
}
