package planner

import (
	"errors"
	"fmt"
	"math"

	"petrel/internal/schema"
	"petrel/planner/geom"
)

// surveySettings are a survey's Job.Settings.
type surveySettings struct {
	// bareSwathM is 0 if there is a camera.
	bareSwathM float64
	camera     *camera
	stayInside bool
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

func (j *Job) surveying() surveySettings {
	settings, _ := j.Settings.(surveySettings)
	return settings
}

// SwathM is the greatest width between a survey's sweeps, and 0 for another kind of job.
func (j *Job) SwathM() float64 {
	s := j.surveying()
	if s.camera == nil {
		return s.bareSwathM
	}
	return s.camera.pixelM(j.AltitudeM) * float64(s.camera.ImageWidthPx) * (1 - *s.camera.SideOverlapPct/100)
}

// photoM is the distance between photographs, and 0 without a camera.
func (j *Job) photoM() float64 {
	c := j.surveying().camera
	if c == nil {
		return 0
	}
	return c.pixelM(j.AltitudeM) * float64(c.ImageHeightPx) * (1 - *c.FrontOverlapPct/100)
}

// cameraLimitMps is the fastest that the camera keeps up with.
func (j *Job) cameraLimitMps() float64 {
	if c := j.surveying().camera; c != nil && c.MinIntervalS > 0 {
		return j.photoM() / c.MinIntervalS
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

func newSurveyFields() schema.Fields[Job] { return &surveyFields{} }

const (
	leastSwathM = 0.5
	mostSwathM  = 5000
)

func (f *surveyFields) ToJob(c schema.Checker, job *Job) {
	settings := surveySettings{camera: f.Camera, stayInside: f.StayInside}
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
		c.Fault("gsd_cm", "stands for altitude_m; give only one of them")
	case f.GSDCM == nil && job.AltitudeM == 0:
		c.Fault("altitude_m", "is missing; give the height above home in metres, or gsd_cm with a camera")
	case f.Camera == nil:
		settings.bareSwathM = c.Within("swath_m", *f.SwathM, leastSwathM, mostSwathM)
		job.Settings = settings
	case f.Camera.FrontOverlapPct == nil || f.Camera.SideOverlapPct == nil:
		c.Fault("camera", "needs front_overlap_pct and side_overlap_pct")
	default:
		job.Settings = settings
		f.checkCamera(c, job)
	}
}

func (f *surveyFields) checkCamera(c schema.Checker, job *Job) {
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
	if swathM := job.SwathM(); swathM < leastSwathM || swathM > mostSwathM || job.photoM() < leastPhotoM {
		c.Fault("camera", "gives sweeps %.2f m and photographs %.2f m apart, and they must be %g to %d m and at least %g m apart; change the height or the overlaps",
			swathM, job.photoM(), leastSwathM, mostSwathM, leastPhotoM)
	}
	if job.cameraLimitMps() < leastMps {
		c.Fault("camera.min_interval_s", "allows only %.2f m/s, and the vehicle needs %g; fly higher, or with less front overlap", job.cameraLimitMps(), leastMps)
	}
}

func (f *surveyFields) FromJob(job *Job) {
	s := job.surveying()
	*f = surveyFields{Camera: s.camera, StayInside: s.stayInside}
	if s.camera == nil {
		f.SwathM = &s.bareSwathM
	}
	for _, piece := range s.swept {
		f.Swept = append(f.Swept, schema.Positions(piece[:]))
	}
}

func checkSurveySite(s Site) error {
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
