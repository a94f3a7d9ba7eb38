package web

import (
	"testing"

	"petrel/internal/testkit"
)

func TestAMapOfZonesInJSONIsNotTakenForASecondJob(t *testing.T) {
	u := &upload{files: map[string][]byte{
		"job.yaml": []byte("version: 1\nkind: visit\nhome: {lat: 47, lon: 8}\naltitude_m: 20\nsites: [{id: a, x_m: 0, y_m: " +
			"400}]\nno_fly_file: areas.json"),
		"areas.json": []byte(`{"type": "Polygon", "coordinates": [[[8.01, 47], [8.02, 47], [8.02, 47.01], [8.01, 47]]]}`),
	}}
	name, file, err := u.job()
	testkit.OK(t, err)
	if name != "job.yaml" || file.Job == nil {
		t.Errorf("took %s", name)
	}
}
