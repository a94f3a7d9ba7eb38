package groundnode

import (
	"slices"
	"testing"
)

// channel is a link that carries one chunk in each airS, after a delay.
type channel struct {
	delayS, airS float64
	// lastLost is how many times the file's last chunk is lost.
	lastLost int
}

// fetch moves twenty chunks of a tenth of a second each, by the beacon's rate. It gives the time taken, and how many were sent.
func (c channel) fetch() (seconds float64, sent int) {
	const chunks, chunkBytes, rateBps, stepS, patienceS = 20, 200, 16_000, 0.02, 30
	type flying struct {
		offset uint64
		dueS   float64
	}
	var queue []flying
	var haveBytes uint64
	freeS := 0.0
	w := newWindow(0, chunks*chunkBytes, rateBps, 0)
	for ; haveBytes < w.size && seconds < patienceS; seconds += stepS {
		for ; len(queue) > 0 && queue[0].dueS <= seconds; queue = slices.Delete(queue, 0, 1) {
			if queue[0].offset == w.size-chunkBytes && c.lastLost > 0 {
				c.lastLost--
				continue
			}
			w.accept(queue[0].offset, haveBytes, make([]byte, chunkBytes), seconds)
			for ; w.early[haveBytes] != nil; haveBytes += chunkBytes {
				delete(w.early, haveBytes)
			}
		}
		w.refill(haveBytes, seconds, func(offset uint64, count int) {
			for i := range uint64(count) {
				freeS = max(freeS, seconds+c.delayS) + c.airS
				queue = append(queue, flying{offset + i*chunkBytes, freeS})
				sent++
			}
		})
	}
	return seconds, sent
}

func TestALostLastChunkIsAskedForAsSoonAsItIsOverdue(t *testing.T) {
	wholeS, _ := channel{airS: 0.1}.fetch()
	for lost := 1; lost <= 3; lost++ {
		if seconds, _ := (channel{airS: 0.1, lastLost: lost}).fetch(); seconds-wholeS > 0.35*float64(lost) {
			t.Errorf("%d losses cost %.2f s", lost, seconds-wholeS)
		}
	}
}

func TestASlowOrDistantLinkIsAskedForNothingTwice(t *testing.T) {
	for _, c := range []channel{{airS: 0.1}, {airS: 0.6}, {airS: 0.1, delayS: 0.6}, {airS: 0.3, delayS: 0.3}} {
		if _, sent := c.fetch(); sent != 20 {
			t.Errorf("%+v: %d chunks were sent for 20", c, sent)
		}
	}
}

func TestATailThatNeverComesIsNotAskedForInAFlood(t *testing.T) {
	seconds, sent := channel{airS: 0.1, lastLost: 1000}.fetch()
	if most := 20 + tailProbes + int(seconds/quietS); sent > most {
		t.Errorf("%d chunks were sent in %.0f s", sent, seconds)
	}
}
