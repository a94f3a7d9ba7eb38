package queue

import (
	"errors"
	"fmt"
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
		testkit.OK(w, w.Submit("z.yaml", []byte(plainJob+" ")))
		w.want("next+z.json", 2)
		testkit.OK(w, w.Reorder("a.yaml", 0))
		w.restart(w.dir)
		w.want("a.yaml", 2)
		testkit.OK(w, w.Submit("z.yaml", []byte(plainJob+"  ")))
		w.want("next+z.json", 2)
	})
}

func TestAJobThatIsQueuedTwiceIsFlownTwice(t *testing.T) {
	watch(t, func(w *watched) {
		testkit.OK(w, errors.Join(w.Add("a", []byte(plainJob), 9), w.Add("a", []byte(plainJob), 9)))
		testkit.OK(w, w.Finish(w.want("a.json", 2).File.Digest))
		testkit.OK(w, w.Finish(w.want("a-2.json", 2).File.Digest))
		w.want(".", 2)
	})
}

func TestTheZonesOfAHeldOrCancelledJobAreNeverFlownAsSites(t *testing.T) {
	watch(t, func(w *watched) {
		w.drop("masts.csv", circles)
		w.drop("z.yaml", zoneJob)
		digest := w.want("z.yaml", 10).File.Digest
		_, err := w.Hold(digest)
		testkit.OK(w, err)
		w.restart(w.dir)
		w.want(".", 10)
		if cancelled, err := w.Cancel("z.yaml"); err != nil || cancelled != digest {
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
		open := func() *Queue {
			return New(dir, "", 30, store.Store{Dir: filepath.Join(dir, "state")}, func(string) {})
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
				err = q.Add(rapid.SampledFrom([]string{"a.yaml", "b", "../c"}).Draw(t, "title"), []byte(content), turn)
				want = slices.Insert(want, turn, content)
			case action == 1:
				err = q.Reorder(q.waiting()[0], turn)
				want = slices.Insert(slices.Clone(want[1:]), turn, want[0])
			case action == 2:
				_, err = q.Cancel(q.waiting()[turn])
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

func TestAFullQueueTakesNoMore(t *testing.T) {
	watch(t, func(w *watched) {
		for i := range mostQueued {
			w.drop(fmt.Sprint(i, ".json"), plainJob)
		}
		if err := w.Add("more", []byte(plainJob), 0); !errors.Is(err, ErrQueueFull) {
			t.Error(err)
		}
	})
}

func TestANewFileDoesNotInheritTheTurnOfACancelledOne(t *testing.T) {
	watch(t, func(w *watched) {
		w.drop("z.yaml", plainJob)
		testkit.OK(w, w.Reorder("z.yaml", 0))
		_, err := w.Cancel("z.yaml")
		testkit.OK(w, err)
		w.drop("z.yaml", plainJob)
		w.drop("a.yaml", plainJob+" ")
		w.want("a.yaml", 3)
	})
}

func TestAnUploadFromThePageReplacesTheOneBefore(t *testing.T) {
	watch(t, func(w *watched) {
		testkit.OK(w, errors.Join(w.Submit("a", []byte(plainJob)), w.Submit("b", []byte(plainJob+" "))))
		_, err := os.Stat(filepath.Join(w.dir, replacedDir, "a.json"))
		if entries := w.Entries(); err != nil || len(entries) != 1 || entries[0].Title != "b.json" {
			t.Errorf("%+v; %v", entries, err)
		}
	})
}

func TestTheConfigsJobWaitsOnceCancelledUntilItIsPutBack(t *testing.T) {
	watch(t, func(w *watched) {
		w.standing = testkit.File(t, "patrol.yaml", plainJob)
		w.want("patrol.yaml", 2)
		_, err := w.Cancel(standingName)
		testkit.OK(w, err)
		w.want(".", 2)
		testkit.OK(w, w.Reorder(standingName, 0))
		w.want("patrol.yaml", 2)
	})
}
