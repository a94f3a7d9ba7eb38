package flight_test

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"petrel/internal/flight"
	"petrel/internal/sim"
	"petrel/internal/testkit"
	"petrel/planner/geom"
)

// From 20 m, its sweeps are 24 m apart and its photographs 12 m.
const surveyCamera = "camera: {sensor_width_mm: 13.2, focal_length_mm: 8.8, image_width_px: 5472, image_height_px: 3648, " +
	"front_overlap_pct: 40, side_overlap_pct: 20}\n"

const surveyJob = jobHead + surveyCamera + `kind: survey
no_fly: [{x_m: 120, y_m: 0, radius_m: 40}]
sites: [{id: field, polygon: [{x_m: 250, y_m: -120}, {x_m: 550, y_m: -120}, {x_m: 550, y_m: 120}, {x_m: 250, y_m: 120}]}]
`

var withCamera = map[string]float64{"CAM1_TYPE": 1}

// photosOf reads a flight's list, and wants every photograph over the field.
func (r *rig) photosOf(result *flight.Result) (places []geom.Point) {
	r.Helper()
	data, err := os.ReadFile(result.Survey.Positions)
	testkit.OK(r, err)
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		cells := strings.Split(line, ",")
		lat, _ := strconv.ParseFloat(cells[3], 64)
		lon, _ := strconv.ParseFloat(cells[4], 64)
		at := geom.NewFrame(simHome).Point(geom.LatLon{Lat: lat, Lon: lon})
		if at.X < 225 || at.X > 575 || math.Abs(at.Y) > 145 {
			r.Errorf("a photograph at %v", at)
		}
		places = append(places, at)
	}
	return places
}

func TestASurveyPhotographsItsAreaAndNothingElse(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{Params: withCamera, Loss: 0.05}, surveyJob, func(r *rig) {
		result := r.completes(r.start(true))
		if photos := r.photosOf(result); result.Survey.CoveredPct < 99 || len(photos) != result.Survey.Photos || len(photos) < 220 {
			r.Errorf("%d photographs: %+v", len(photos), result.Survey)
		}
	})
}

func TestAfterATurnBackOnlyWhatWasNotPhotographedIsFlown(t *testing.T) {
	testkit.Long(t)
	model := calibratedModel(t)
	withRig(t, sim.Config{Params: withCamera, BatteryWh: 62, Health: 0.62, ResistanceShare: 0.4}, surveyJob, func(r *rig) {
		r.setup.Model = model
		r.request.Sorties = true
		var photos []geom.Point
		var endings []string
		for range 5 {
			result, err := r.start(true).wait()
			testkit.OK(t, err)
			photos = append(photos, r.photosOf(result)...)
			endings = append(endings, result.Ending)
			if result.SitesLeft == 0 {
				testkit.Near(t, "covered", result.Survey.CoveredPct, 100, 2)
				break
			}
			r.autopilot.SwapBattery()
		}
		if !strings.Contains(endings[0], "turned back") || len(endings) > 3 || len(photos) > 330 {
			r.Errorf("%d photographs in flights that ended %q", len(photos), endings)
		}
	})
}

func TestAStretchThatTheCameraMissedIsLeftToFly(t *testing.T) {
	testkit.Long(t)
	withRig(t, sim.Config{Params: withCamera}, surveyJob, func(r *rig) {
		r.request.Sorties = true
		a := r.start(true)
		r.until("half of the flight", func(t sim.Truth) bool { return t.TimeS > 200 })
		r.autopilot.SetParam("CAM1_TYPE", 0)
		result, err := a.wait()
		testkit.OK(t, err)
		if result.SitesLeft != 1 || result.Survey.CoveredPct > 70 || result.Survey.CoveredPct < 20 {
			r.Errorf("%+v: %+v", result, result.Survey)
		}
	})
}

func TestSweepsAreNeverFlownFasterThanTheCameraShoots(t *testing.T) {
	testkit.Long(t)
	const intervalS = 2
	job := strings.Replace(surveyJob, "side_overlap_pct: 20", fmt.Sprint("side_overlap_pct: 20, min_interval_s: ", intervalS), 1)
	withRig(t, sim.Config{Params: withCamera, WindEastMps: 4}, job, func(r *rig) {
		result := r.completes(r.start(true))
		data, err := os.ReadFile(result.Survey.Positions)
		testkit.OK(t, err)
		places, lastS := r.photosOf(result), 0.0
		for i, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
			timeS, _ := strconv.ParseFloat(strings.Split(line, ",")[2], 64)
			// A sweep's last photograph comes early, and a turn is not photographed.
			if apartM := places[i].Dist(places[max(0, i-1)]); apartM > 11 && apartM < 13 && timeS-lastS < 0.9*intervalS {
				r.Fatalf("photograph %d came after %.2f s", i+1, timeS-lastS)
			}
			lastS = timeS
		}
		testkit.Near(t, "time", result.PredictedS, result.DurationS, 0.04*result.DurationS)
	})
}
