package mission

import (
	"bytes"
	"crypto/sha256"
	"fmt"

	"petrel/internal/document"
	"petrel/planner"
)

// File is whatever a path held. Exactly one of the first three fields is set.
type File struct {
	Job     *JobFile
	Plan    *planner.Plan
	Mission *Mission
	// Digest identifies the content, with that of any files that it names.
	Digest string
}

// Load reads a job, a plan, a QGroundControl .plan or a Mission Planner .waypoints file, telling them apart by content.
func Load(path string) (File, error) {
	data, err := document.ReadFile(path)
	if err != nil {
		return File{}, err
	}
	return Parse(path, data)
}

// Parse is Load for bytes already read; name appears in errors.
func Parse(name string, data []byte) (f File, err error) {
	f.Digest = fmt.Sprintf("%.12x", sha256.Sum256(data))
	if text := document.Text(data); bytes.HasPrefix(bytes.TrimSpace(text), []byte(waypointsMagic)) {
		f.Mission, err = parseWaypoints(name, string(text))
		return f, err
	}
	doc, err := document.Parse(name, data)
	switch {
	case err != nil:
	case doc.Has("fileType"):
		f.Mission, err = decodeQGC(doc)
	case doc.Has("routes"):
		f.Plan, err = decodePlan(doc)
	default:
		f.Job, err = decodeJob(doc)
	}
	return f, err
}
