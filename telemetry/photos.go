package telemetry

import (
	"bytes"
	"fmt"

	"petrel/internal/atomicfile"
	"petrel/mavlink"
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
