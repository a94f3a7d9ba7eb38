package mission_test

import (
	"path/filepath"
	"strings"
	"testing"

	"petrel/internal/testkit"
	"petrel/mission"
)

func TestAnOldMissionFileWithoutAFileTypeOpens(t *testing.T) {
	file, err := mission.Parse("old.mission", []byte(`{"MAV_AUTOPILOT": 3, "groundStation": "QGroundControl", "version": "1.0", "complexItems": [],
		"plannedHomePosition": {"type": "missionItem", "command": 16, "frame": 0, "id": 0, "coordinate": [47, 8, 400]},
		"items": [{"type": "missionItem", "command": 16, "frame": 3, "id": 1, "autoContinue": true, "coordinate": [47.001, 8, 20], "param1": 0, "param2": 0, "param3": 0, "param4": 0}]}`))
	testkit.OK(t, err)
	if items := file.Mission.Items; len(items) != 2 || items[1].LatE7 != 470010000 || items[1].AltM != 20 {
		t.Errorf("%+v", items)
	}
}

func TestAGPXWithWaypointsAndATrackGivesItsWaypointsAsSites(t *testing.T) {
	gpx := testkit.File(t, "walk.gpx", `<gpx version="1.1"><wpt lat="47.001" lon="8"><name>pump</name></wpt>
		<trk><trkseg><trkpt lat="47" lon="8"/><trkpt lat="47.002" lon="8"/></trkseg></trk></gpx>`)
	file, err := mission.Load(testkit.File(t, "job.yaml",
		"version: 1\nkind: visit\nhome: {lat: 47, lon: 8}\naltitude_m: 20\nsites_file: "+filepath.ToSlash(gpx)))
	testkit.OK(t, err)
	job, err := file.Job.Job(nil)
	testkit.OK(t, err)
	if len(job.Sites) != 1 || job.Sites[0].ID != "pump" || !strings.Contains(strings.Join(file.Notes, ""), "walk.gpx") {
		t.Errorf("%+v; notes %q", job.Sites, file.Notes)
	}
}
