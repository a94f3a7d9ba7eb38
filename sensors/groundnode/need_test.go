package groundnode

import "testing"

// The vehicle speeds up so as to leave the range just as the need runs out.
func TestTheLastByteStillNeedsTime(t *testing.T) {
	for _, share := range []float64{1, 0.98, 0.96, 0.7} {
		if seconds := lastRetryS(share); seconds < 0.2 {
			t.Errorf("a link of efficiency %g keeps %g s in hand", share, seconds)
		}
	}
}
