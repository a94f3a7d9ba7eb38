package web

import (
	"bytes"
	"encoding/json"

	"petrel/planner/geom"
)

// object is a part of a job, whose fields depend on its kind.
type object = map[string]any

// editable gives a job that names no other files as the page edits it: with a home, and every position as latitude and longitude.
// terrainFile, unless empty, takes the place of the ground that was read from it, so that the job may then be moved.
func editable(content []byte, home geom.LatLon, terrainFile string) (job object, err error) {
	decoder := json.NewDecoder(bytes.NewReader(content))
	decoder.UseNumber()
	if err := decoder.Decode(&job); err != nil {
		return nil, err
	}
	job["home"] = object{"lat": home.Lat, "lon": home.Lon}
	if terrainFile != "" {
		delete(job, "ground")
		job["terrain_file"] = terrainFile
	}
	toGlobe(job, geom.NewFrame(home))
	return job, nil
}

func toGlobe(value any, frame geom.Frame) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			toGlobe(item, frame)
		}
	case object:
		for _, member := range value {
			toGlobe(member, frame)
		}
		east, hasEast := value["x_m"].(json.Number)
		north, hasNorth := value["y_m"].(json.Number)
		if !hasEast || !hasNorth {
			return
		}
		// The job has been checked, so both are in range.
		eastM, _ := east.Float64()
		northM, _ := north.Float64()
		at := frame.LatLon(geom.Point{X: eastM, Y: northM})
		delete(value, "x_m")
		delete(value, "y_m")
		value["lat"], value["lon"] = at.Lat, at.Lon
	}
}
