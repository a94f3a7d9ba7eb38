package survey

import (
	"errors"
	"fmt"
	"math"

	"petrel/internal/schema"
	"petrel/planner/geom"
	"petrel/planner/internal/core"
)

// surveySettings are a survey's Job.Settings.
type surveySettings struct {
	// BareSwathM is 0 if there is a camera.
	BareSwathM float64
	Camera     *camera
	StayInside bool
	// swept are the pieces of sweep that earlier flights have flown.
	swept [][2]geom.Point
}

// camera looks straight down, with the image's width across the sweep.
type camera struct {
	SensorWidthMM   float64  `json:"sensor_width_mm"`
	FocalLengthMM   float64  `json:"focal_length_mm"`
	ImageWidthPx    int      `json:"image_width_px"`
	ImageHeightPx   int      `json:"image_height_px"`
	FrontOverlapPct *float64 `json:"front_overlap_pct"`
	SideOverlapPct  *float64 `json:"side_overlap_pct"`
	MinIntervalS    float64  `json:"min_interval_s,omitempty"`
}

// pixelM is the ground sample distance from a height.
func (c *camera) pixelM(heightM float64) float64 {
	return heightM * c.SensorWidthMM / (c.FocalLengthMM * float64(c.ImageWidthPx))
}

func surveying(j *core.Job) surveySettings {
	settings, _ := j.Settings.(surveySettings)
	return settings
}

func swathOf(j *core.Job) float64 {
	s := surveying(j)
	if s.Camera == nil {
		return s.BareSwathM
	}
	return s.Camera.pixelM(j.AltitudeM) * float64(s.Camera.ImageWidthPx) * (1 - *s.Camera.SideOverlapPct/100)
}

// photoM is the distance between photographs, and 0 without a camera.
func photoM(j *core.Job) float64 {
	c := surveying(j).Camera
	if c == nil {
		return 0
	}
	return c.pixelM(j.AltitudeM) * float64(c.ImageHeightPx) * (1 - *c.FrontOverlapPct/100)
}

// cameraLimitMps is the fastest that the camera keeps up with.
func cameraLimitMps(j *core.Job) float64 {
	if c := surveying(j).Camera; c != nil && c.MinIntervalS > 0 {
		return photoM(j) / c.MinIntervalS
	}
	return math.Inf(1)
}

// surveyFields are a survey's own fields in its file.
type surveyFields struct {
	SwathM     *float64            `json:"swath_m,omitempty"`
	Camera     *camera             `json:"camera,omitempty"`
	GSDCM      *float64            `json:"gsd_cm,omitempty"`
	StayInside bool                `json:"stay_inside,omitempty"`
	Swept      [][]schema.Position `json:"swept,omitempty"`
}

func newSurveyFields() schema.Fields[core.Job] { return &surveyFields{} }

const (
	leastSwathM = 0.5
	mostSwathM  = 5000
)

func (f *surveyFields) ToJob(c schema.Checker, job *core.Job) {
	settings := surveySettings{Camera: f.Camera, StayInside: f.StayInside}
	for i, piece := range f.Swept {
		path := fmt.Sprintf("swept[%d]", i)
		ends := c.Points(path, piece)
		if len(ends) != 2 {
			c.Fault(path, "needs the two ends of a piece of sweep")
			return
		}
		settings.swept = append(settings.swept, [2]geom.Point(ends))
	}
	switch {
	case (f.SwathM == nil) == (f.Camera == nil):
		c.Fault("swath_m", "a survey needs either swath_m or a camera, and not both")
	case f.GSDCM != nil && f.Camera == nil:
		c.Fault("gsd_cm", "needs a camera; with swath_m, give altitude_m")
	case f.GSDCM != nil && job.AltitudeM != 0:
		c.Fault("gsd_cm", "replaces altitude_m; give only one of them")
	case f.GSDCM == nil && job.AltitudeM == 0:
		c.Fault("altitude_m", "is missing; give the height above home in metres, or gsd_cm with a camera")
	case f.Camera == nil:
		settings.BareSwathM = c.Within("swath_m", *f.SwathM, leastSwathM, mostSwathM)
		job.Settings = settings
	case f.Camera.FrontOverlapPct == nil || f.Camera.SideOverlapPct == nil:
		c.Fault("camera", "needs front_overlap_pct and side_overlap_pct")
	default:
		job.Settings = settings
		f.checkCamera(c, job)
	}
}

func (f *surveyFields) checkCamera(c schema.Checker, job *core.Job) {
	c.Within("camera.sensor_width_mm", f.Camera.SensorWidthMM, 0.5, 200)
	c.Within("camera.focal_length_mm", f.Camera.FocalLengthMM, 0.5, 2000)
	c.Within("camera.image_width_px", float64(f.Camera.ImageWidthPx), 16, 100_000)
	c.Within("camera.image_height_px", float64(f.Camera.ImageHeightPx), 16, 100_000)
	c.Within("camera.front_overlap_pct", *f.Camera.FrontOverlapPct, 0, 95)
	c.Within("camera.side_overlap_pct", *f.Camera.SideOverlapPct, 0, 95)
	c.Within("camera.min_interval_s", f.Camera.MinIntervalS, 0, 60)
	if f.GSDCM != nil {
		job.AltitudeM = *f.GSDCM / 100 / f.Camera.pixelM(1)
		if !(job.AltitudeM >= 1 && job.AltitudeM <= 5000) {
			c.Fault("gsd_cm", "needs a height of %.1f m with this camera, and that must be from 1 to 5000", job.AltitudeM)
		}
	}
	const leastPhotoM, leastMps = 0.1, 0.3
	if swathM := job.SwathM(); swathM < leastSwathM || swathM > mostSwathM || photoM(job) < leastPhotoM {
		c.Fault("camera", "gives sweeps %.2f m and photographs %.2f m apart, and they must be %g to %d m and at least %g m apart; "+
			"change the height or the overlaps",
			swathM, photoM(job), leastSwathM, mostSwathM, leastPhotoM)
	}
	if cameraLimitMps(job) < leastMps {
		c.Fault("camera.min_interval_s", "allows only %.2f m/s, and the vehicle needs %g; fly higher, or with less front overlap",
			cameraLimitMps(job), leastMps)
	}
}

func (f *surveyFields) FromJob(job *core.Job) {
	s := surveying(job)
	*f = surveyFields{Camera: s.Camera, StayInside: s.StayInside}
	if s.Camera == nil {
		f.SwathM = &s.BareSwathM
	}
	for _, piece := range s.swept {
		f.Swept = append(f.Swept, schema.Positions(piece[:]))
	}
}

func checkSurveySite(s core.Site) error {
	if s.DwellS > 0 {
		return errors.New("a survey's area takes no dwell_s")
	}
	const onEdgeM = 0.05
	for i, hole := range s.Holes {
		for _, corner := range hole.Ring {
			if s.Clearance(corner) > onEdgeM {
				return fmt.Errorf("holes[%d] reaches outside the area", i)
			}
		}
	}
	return nil
}
