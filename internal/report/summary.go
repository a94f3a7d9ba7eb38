package report

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"petrel/energy"
	"petrel/internal/units"
	"petrel/planner"
	"petrel/planner/geom"
)

// unplannedEnding is how a result, since the first release, marks a flight that Petrel only watched.
const unplannedEnding = "Petrel did not plan this flight"

func (f *flightRecords) title() string {
	switch {
	case f.result != nil && f.result.Job != "":
		return strings.TrimSuffix(filepath.Base(f.result.Job), ".json")
	case f.planned != nil && f.planned.Inputs.Name != ".":
		return f.planned.Inputs.Name
	case f.number > 0:
		return fmt.Sprintf("Flight %d", f.number)
	}
	return "Flight"
}

// kind is empty if the folder does not say.
func (f *flightRecords) kind() string {
	switch {
	case f.planned == nil:
		return ""
	case f.calibrates():
		return "Calibration: a pattern that shows the aircraft's power"
	case f.planned.Imported:
		return "A ground station's mission"
	}
	kind := f.job().Kind
	return cmp.Or(map[planner.Kind]string{
		planner.Visit:    "Visit: fly to each site",
		planner.Gather:   "Gather: collect data from sensors",
		planner.Surveil:  "Surveil: watch each region from its edge",
		planner.Corridor: "Corridor: collect data along a path",
		planner.Survey:   "Survey: cover an area",
	}[kind], string(kind), "A planned route")
}

func (p *page) heading(f *flightRecords) {
	label := "Flight report"
	if f.number > 0 {
		label += fmt.Sprintf(" no. %d", f.number)
	}
	if f.track.simulated || f.planned != nil && f.planned.Inputs.Limits.Simulated {
		label += " · simulated"
	}
	p.write(`<header><p class="label">%s</p><h1>%s</h1>`, label, f.title())
	if kind := f.kind(); kind != "" {
		p.paragraph(kind)
	}
	if f.began.IsZero() {
		p.aside("The date is not known: the flight's folder has been renamed.")
	} else {
		p.aside(f.began.Format("2 January 2006, 15:04") + " UTC, by the Pi's clock")
	}
	class, verdict := f.verdict()
	p.write(`<div class="outcome %s"><p><strong>%s</strong></p>`, class, verdict)
	for _, sentence := range slices.Concat(f.achievements(), f.whereabouts()) {
		p.paragraph(sentence)
	}
	p.write(`</div></header>`)
}

func (f *flightRecords) verdict() (class markup, sentence string) {
	r := f.result
	switch {
	case r == nil:
		return "caution", "How this flight ended is not known: it has no result, as after a power cut."
	case r.Ending == unplannedEnding:
		return "plain", "Petrel did not plan this flight, and only recorded it."
	case !r.Completed:
		return "bad", "The flight was not completed: " + f.public(cmp.Or(r.Ending, "no reason was recorded")) + "."
	case r.SitesServed < r.SitesTotal:
		return "caution", "The flight was completed, but not all of its work was done."
	}
	return "good", "The flight was completed."
}

// siteNoun is what the job calls its sites.
func (f *flightRecords) siteNoun() string {
	if f.job().Kind == planner.Survey {
		return "area"
	}
	return "site"
}

func (f *flightRecords) achievements() (sentences []string) {
	r := f.result
	if r == nil {
		return nil
	}
	of := fmt.Sprintf("%d of %s", r.SitesServed, units.Count(r.SitesTotal, f.siteNoun()))
	switch {
	case r.Survey != nil:
		sentences = append(sentences, fmt.Sprintf("%.1f%% of the survey is covered.", r.Survey.CoveredPct))
	case r.NothingCollected:
		sentences = append(sentences, "It reached "+of+". There was no radio, so Petrel collected nothing.")
	case len(r.Nodes) > 0:
		var received int64
		for _, node := range r.Nodes {
			received += node.ReceivedBytes
		}
		sentences = append(sentences, "It served "+of+", and collected "+units.Bytes(received)+".")
	case r.SitesTotal > 0:
		sentences = append(sentences, "It served "+of+".")
	}
	switch {
	case r.SitesLeft == 0:
	case r.Survey != nil:
		sentences = append(sentences, "The rest, in "+units.Count(r.SitesLeft, "area")+", is left for later flights.")
	default:
		sentences = append(sentences, "That leaves "+units.Count(r.SitesLeft, "site")+" for later flights.")
	}
	return sentences
}

func (f *flightRecords) whereabouts() (sentences []string) {
	if f.track.joinedAloft {
		sentences = append(sentences,
			"Petrel joined this flight in the air, as after a restart, so what was measured is only the part from then on.")
		if f.result != nil && len(f.result.SitesMissed) > 0 {
			sentences = append(sentences, "What the aircraft did while Petrel was not running counts as missed.")
		}
	}
	end, known := f.end()
	if !known {
		return sentences
	}
	place := fmt.Sprintf("%.6f, %.6f", end.Lat, end.Lon)
	if f.track.frame != nil {
		way := f.track.frame.Point(end)
		place += fmt.Sprintf(", %s %s of %s", units.Distance(way.Len()), compassPoint(way), f.originName())
	}
	if f.landed() {
		return append(sentences, "It landed away from home, at "+place+".")
	}
	return append(sentences, "The log ends with the aircraft still armed, at "+place+".")
}

// originName is what the map's metres count from. Without a plan that is the first position, which in the air is not home.
func (f *flightRecords) originName() string {
	if f.planned == nil && f.track.joinedAloft {
		return "the start of the log"
	}
	return "home"
}

// landed goes by the result too, since a full disk ends a log early.
func (f *flightRecords) landed() bool {
	return !f.track.endsArmed || f.result != nil && (f.result.LandedAt != nil || f.result.Completed)
}

// end is where the aircraft was last, unless it landed where it took off.
func (f *flightRecords) end() (at geom.LatLon, away bool) {
	const awayM = 25
	if f.result != nil && f.result.LandedAt != nil {
		return geom.LatLon{Lat: f.result.LandedAt.Lat, Lon: f.result.LandedAt.Lon}, true
	}
	lines := f.track.places()
	if len(lines) == 0 || f.track.endsArmed && f.landed() {
		return at, false
	}
	line := lines[len(lines)-1]
	last := line[len(line)-1]
	atHome := f.originName() != "home" || last.Dist(f.pad()) < awayM
	return f.track.frame.LatLon(last), !f.landed() || !atHome
}

// pad is where the aircraft took off, which in a fleet is beside home.
func (f *flightRecords) pad() geom.Point {
	if f.planned == nil {
		return geom.Point{}
	}
	return f.planned.Map.Pad
}

func compassPoint(way geom.Point) string {
	points := strings.Fields("east north-east north north-west west south-west south south-east")
	return points[int(math.Round(way.Angle()/(math.Pi/4))+8)%8]
}

// costs are 0 where they are not known.
func (f *flightRecords) costs() (predicted, measured energy.Cost) {
	predicted, measured = f.route().Cost, f.track.meter.Cost
	if r := f.result; r != nil {
		predicted.EnergyJ, predicted.DurationS = r.PredictedJ, r.PredictedS
		measured = energy.Cost{EnergyJ: r.MeasuredJ, DurationS: r.DurationS, DistanceM: r.DistanceM}
	}
	return predicted, measured
}

// whole is true if all that was predicted was flown and measured, so that the two can be compared.
func (f *flightRecords) whole() bool {
	r := f.result
	if r == nil || !r.Completed || f.track.joinedAloft {
		return false
	}
	// Without a log, the only sign of a restart is an interval that was not judged.
	return f.track.logs > 0 || r.PredictedHighJ == 0 || r.InsideInterval != nil
}

func (p *page) comparison(f *flightRecords) {
	predicted, measured := f.costs()
	if predicted == (energy.Cost{}) {
		defer p.section("cost", "Measured")()
		p.fact("Energy", "%s", ifKnown(measured.EnergyJ, units.Energy))
		p.fact("Time", "%s", ifKnown(measured.DurationS, units.Duration))
		p.fact("Distance", "%s", units.Distance(measured.DistanceM))
		return
	}
	defer p.section("cost", "Predicted and measured")()
	p.write(`<table class="figures"><thead><tr><td></td><th>Predicted</th><th>Measured</th><th>Difference</th></tr></thead><tbody>`)
	row := func(name string, predicted, measured float64, text func(float64) string) {
		difference := "–"
		if f.whole() && predicted > 0 && measured > 0 {
			difference = fmt.Sprintf("%+.1f%%", 100*(measured/predicted-1))
		}
		p.write(`<tr><th>%s</th><td>%s</td><td>%s</td><td>%s</td></tr>`, name, ifKnown(predicted, text), ifKnown(measured, text), difference)
	}
	row("Energy", predicted.EnergyJ, measured.EnergyJ, units.Energy)
	row("Time", predicted.DurationS, measured.DurationS, units.Duration)
	row("Distance", predicted.DistanceM, measured.DistanceM, units.Distance)
	p.write(`</tbody></table>`)
	p.interval(f)
	if !f.whole() {
		p.aside("The prediction is for the whole flight, and the measurement for the part that was flown and recorded.")
	}
	if f.result != nil && f.result.SavingPct != nil {
		p.paragraph(fmt.Sprintf("Changing speed for the nodes saved %.0f%% of the energy of the best constant speed, "+
			"by the model fitted to this flight.", *f.result.SavingPct))
	}
}

func ifKnown(value float64, text func(float64) string) string {
	if value <= 0 {
		return "–"
	}
	return text(value)
}

func (p *page) interval(f *flightRecords) {
	r := f.result
	if r == nil || r.PredictedHighJ <= r.PredictedLowJ {
		return
	}
	sentence := fmt.Sprintf("Nine such flights in ten should take from %s to %s.",
		units.Energy(r.PredictedLowJ), units.Energy(r.PredictedHighJ))
	switch {
	case r.InsideInterval == nil:
		p.paragraph(sentence)
		return
	case *r.InsideInterval:
		p.write(`<p>%s This one fell <strong class="good">inside</strong> that interval.</p>`, sentence)
	default:
		p.write(`<p>%s This one fell <strong class="bad">outside</strong> that interval.</p>`, sentence)
	}
	lowJ, highJ := min(r.PredictedLowJ, r.MeasuredJ), max(r.PredictedHighJ, r.MeasuredJ)
	const marginPct = 18
	pct := func(joules float64) float64 { return marginPct + (100-2*marginPct)*(joules-lowJ)/(highJ-lowJ) }
	p.write(`<svg class="interval" role="img" aria-label="The measured energy beside the likely range">`)
	p.write(`<line class="grid" x2="100%%" y1="33" y2="33"/>`)
	p.write(`<rect x="%.1f%%" width="%.1f%%" y="25" height="16" rx="3"/>`, pct(r.PredictedLowJ), pct(r.PredictedHighJ)-pct(r.PredictedLowJ))
	p.write(`<line class="plan" x1="%.1[1]f%%" x2="%.1[1]f%%" y1="25" y2="45"/><text x="%.1[1]f%%" y="58">predicted %[2]s</text>`,
		pct(r.PredictedJ), units.Energy(r.PredictedJ))
	p.write(`<circle cx="%.1[1]f%%" cy="33" r="6"/><text x="%.1[1]f%%" y="17">measured %[2]s</text></svg>`,
		pct(r.MeasuredJ), units.Energy(r.MeasuredJ))
}
