package telemetry

import (
	"bytes"
	"fmt"

	"gonum.org/v1/plot/vg/draw"

	"petrel/internal/atomicfile"
	"petrel/internal/units"
	"petrel/mavlink"
	"petrel/planner"
	"petrel/planner/geom"
)

// WritePhotos lists where and how the aircraft stood for each photograph, as CSV for photogrammetry.
func WritePhotos(path string, photos []mavlink.CameraFeedback) error {
	out := bytes.NewBufferString("image,camera,autopilot_time_s,lat,lon,alt_msl_m,alt_m,roll_deg,pitch_deg,yaw_deg\n")
	for _, p := range photos {
		at := geom.FromE7(p.Lat, p.Lng)
		fmt.Fprintf(out, "%d,%d,%.3f,%.7f,%.7f,%.2f,%.2f,%.1f,%.1f,%.1f\n",
			p.ImgIdx, p.CamIdx, float64(p.TimeUsec)/1e6, at.Lat, at.Lon, p.AltMsl, p.AltRel, p.Roll, p.Pitch, p.Yaw)
	}
	return atomicfile.Write(path, out.Bytes())
}

// PlotCoverage maps a survey's photographs, and the gaps that its flight has left.
func PlotCoverage(path string, plan *planner.Plan, photos, gaps []geom.Point, coveredPct float64) error {
	p := mapPanel(fmt.Sprintf("%.1f%% covered, %s confirmed", coveredPct, units.Count(len(photos), "photograph")), plan)
	p.dots("gap", red, 1.2, draw.BoxGlyph{}, xys(gaps))
	p.dots("photograph", purple, 2, draw.CircleGlyph{}, xys(photos))
	return save(path, p)
}
