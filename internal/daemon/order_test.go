package daemon

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"petrel/internal/store"
	"petrel/internal/testkit"
)

const plainJob = `{"version": 1, "kind": "visit", "altitude_m": 30, "sites": [{"id": "a", "lat": 47.003, "lon": 8}]}`

func TestThePilotsOrderOutlastsARestart(t *testing.T) {
	watch(t, func(w *watched) {
		w.drop("a.yaml", plainJob)
		testkit.OK(w, w.submit("z.yaml", []byte(plainJob+" ")))
		w.want("next+z.json", 2)
		testkit.OK(w, w.reorder("a.yaml", 0))
		w.restart(w.dir)
		w.want("a.yaml", 2)
		testkit.OK(w, w.submit("z.yaml", []byte(plainJob+"  ")))
		w.want("next+z.json", 2)
	})
}

func TestAJobThatIsQueuedTwiceIsFlownTwice(t *testing.T) {
	watch(t, func(w *watched) {
		testkit.OK(w, errors.Join(w.add("a", []byte(plainJob), 9), w.add("a", []byte(plainJob), 9)))
		testkit.OK(w, w.finish(w.want("a.json", 2).file.Digest))
		testkit.OK(w, w.finish(w.want("a-2.json", 2).file.Digest))
		w.want(".", 2)
	})
}

func TestTheZonesOfAHeldOrCancelledJobAreNeverFlownAsSites(t *testing.T) {
	watch(t, func(w *watched) {
		w.drop("masts.csv", circles)
		w.drop("z.yaml", zoneJob)
		digest := w.want("z.yaml", 10).file.Digest
		_, err := w.hold(digest)
		testkit.OK(w, err)
		w.restart(w.dir)
		w.want(".", 10)
		if cancelled, err := w.cancel("z.yaml"); err != nil || cancelled != digest {
			w.Error(cancelled, err)
		}
		w.restart(w.dir)
		w.want(".", 10)
	})
}

func TestTheQueueKeepsItsOrderAndLosesNoJob(t *testing.T) {
	parent := t.TempDir()
	testkit.Property(t, func(t *rapid.T) {
		dir, _ := os.MkdirTemp(parent, "")
		open := func() *queue {
			return newQueue(dir, "", 30, store.Store{Dir: filepath.Join(dir, "state")}, func(string) {})
		}
		q := open()
		var want []string
		added := 0
		for range 6 {
			turn := rapid.IntRange(0, len(want)).Draw(t, "turn")
			var err error
			switch action := rapid.IntRange(0, 3).Draw(t, "action"); {
			case action == 0 || turn == len(want):
				added++
				content := plainJob + strings.Repeat(" ", added)
				err = q.add(rapid.SampledFrom([]string{"a.yaml", "b", "../c"}).Draw(t, "title"), []byte(content), turn)
				want = slices.Insert(want, turn, content)
			case action == 1:
				err = q.reorder(q.waiting()[0], turn)
				want = slices.Insert(slices.Clone(want[1:]), turn, want[0])
			case action == 2:
				_, err = q.cancel(q.waiting()[turn])
				want = slices.Delete(want, turn, turn+1)
			default:
				q = open()
			}
			var got []string
			for _, path := range q.ordered() {
				data, _ := os.ReadFile(path)
				got = append(got, string(data))
			}
			if err != nil || !slices.Equal(got, want) || len(got)+len(filesIn(filepath.Join(dir, cancelledDir))) != added {
				t.Fatal(got, want, err)
			}
		}
	})
}
