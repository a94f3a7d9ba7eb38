package units

import (
	"math"
	"testing"
)

func TestQuantitiesReadAsPeopleWriteThem(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Energy(44280), "12.3 Wh"},
		{Energy(-1), "0.0 Wh"},
		{Energy(-3600), "-1.0 Wh"},
		{Energy(math.Inf(1)), "unknown"},
		{Duration(-0.2), "0 s"},
		{Duration(38.4), "38 s"},
		{Duration(59.6), "1 min 00 s"},
		{Duration(245), "4 min 05 s"},
		{Duration(-245), "-4 min 05 s"},
		{Duration(3599.6), "1 h 00 min"},
		{Duration(3720), "1 h 02 min"},
		{Duration(7190), "2 h 00 min"},
		{Duration(math.NaN()), "unknown"},
		{Distance(2350.2), "2350 m"},
		{Distance(9999.6), "10.0 km"},
		{Distance(12420), "12.4 km"},
		{Distance(math.NaN()), "unknown"},
		{Bytes(1), "1 byte"},
		{Bytes(999), "999 bytes"},
		{Bytes(64000), "64.0 kB"},
		{Bytes(999_960), "1.0 MB"},
		{Bytes(2_500_000_000), "2.5 GB"},
		{Count(0, "site"), "0 sites"},
		{Count(1, "site"), "1 site"},
		{Count(2, "battery"), "2 batteries"},
		{Count(2, "survey"), "2 surveys"},
		{Count(2, "pass"), "2 passes"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
