package groundnode

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"petrel/internal/testkit"
)

// syncsToAcknowledge is what must happen, in order, for a node's file day/1.csv. Folders count from the state folder.
var syncsToAcknowledge = []string{"file", "data/weir/day", "data/weir", "data", ".", "acknowledged"}

// syncLog is a node's store that notes the aircraft's syncs and its acknowledgement.
type syncLog struct {
	Memory
	stateDir string
	events   []string
}

func newSyncLog(t *testing.T) *syncLog {
	return &syncLog{Memory: Memory{[]File{memoryFile("day/1.csv", "1,2\n")}}, stateDir: t.TempDir()}
}

func (l *syncLog) Delivered() {
	l.events = append(l.events, "acknowledged")
	l.Memory.Delivered()
}

// fly makes one pass, on which the sync named failing gives failure.
func (l *syncLog) fly(t *testing.T, failing string, failure error) Status {
	l.events = nil
	a := newAir(filepath.Join(l.stateDir, "data"), nil, l)
	path := filepath.Join(a.Dir(), "weir", "day", "1.csv")
	note := func(event string) error {
		l.events = append(l.events, event)
		if event == failing {
			return failure
		}
		return nil
	}
	a.disk.syncFile = func(f *os.File) error {
		wantFile(t, f.Name(), "1,2\n") // It is whole, and not yet renamed.
		return note("file")
	}
	a.disk.syncDir = func(dir string) error {
		wantFile(t, path, "1,2\n")
		name, _ := filepath.Rel(l.stateDir, dir)
		return note(name)
	}
	return a.run(5)
}

func TestAFileAndItsFoldersAreSyncedBeforeItIsAcknowledged(t *testing.T) {
	l := newSyncLog(t)
	l.fly(t, "", nil)
	if !slices.Equal(l.events, syncsToAcknowledge) {
		t.Errorf("got %q, want %q", l.events, syncsToAcknowledge)
	}
}

func TestAFailedSyncWithholdsTheAcknowledgementUntilOneSucceeds(t *testing.T) {
	for i, failing := range syncsToAcknowledge[:len(syncsToAcknowledge)-1] {
		l := newSyncLog(t)
		// On the second pass the file is on the disk already, but no safer.
		for pass := range 2 {
			status := l.fly(t, failing, errors.New("input/output error"))
			if !status.Stalled || slices.Index(l.events, failing) != len(l.events)-1 || len(l.Files) != 1 {
				t.Fatalf("pass %d, on which syncing %q fails: %q, %+v", pass, failing, l.events, status)
			}
		}
		l.fly(t, "", nil)
		want := syncsToAcknowledge[min(i, 1):]
		if !slices.Equal(l.events, want) {
			t.Errorf("after syncing %q failed: got %q, want %q", failing, l.events, want)
		}
	}
}

func TestOnlyTheFolderAboveTheCollectorsMayBeUnreadable(t *testing.T) {
	for dir, wantKept := range map[string]int{".": 0, "data": 1} {
		l := newSyncLog(t)
		l.fly(t, dir, fs.ErrPermission)
		if len(l.Files) != wantKept {
			t.Errorf("with %q unreadable the node keeps %d files, want %d", dir, len(l.Files), wantKept)
		}
	}
}

func TestACollectorsSyncsReachTheSystem(t *testing.T) {
	disk := NewCollector(nil, nil, "", zerolog.Nop()).disk
	closed, err := os.Open(testkit.File(t, "a", ""))
	testkit.OK(t, err)
	testkit.OK(t, closed.Close())
	testkit.Fails(t, disk.syncFile(closed), "sync")
	testkit.Fails(t, disk.syncDir(filepath.Join(t.TempDir(), "absent")), "absent")
}

func TestAFileThatCannotBeRenamedIsNotAcknowledged(t *testing.T) {
	store := &Memory{[]File{memoryFile("a", "data")}}
	a := newAir(t.TempDir(), nil, store)
	d := download{offer: offer{Digest: store.Files[0].Digest}, name: "a", dir: filepath.Join(a.Dir(), "weir")}
	for _, path := range d.paths() {
		testkit.OK(t, os.MkdirAll(path, 0o755))
	}
	status := a.run(5)
	if len(store.Files) != 1 || !status.Stalled {
		t.Errorf("%d files kept; %+v", len(store.Files), status)
	}
}

func TestAFailedWriteIsNotAcknowledged(t *testing.T) {
	store := &Memory{[]File{SampleFile("a", 100_000)}}
	a := newAir(t.TempDir(), nil, store)
	a.run(1)
	file := a.serving.file
	testkit.OK(t, file.partial.Close())
	var err error
	file.partial, err = os.Open(file.partialPath()) // Read-only: writes fail, as on a full disk, but syncs do not.
	testkit.OK(t, err)
	status := a.run(3)
	if len(store.Files) != 1 || !status.Stalled {
		t.Errorf("%d files kept; %+v", len(store.Files), status)
	}
}

func TestContentThatMissesItsDigestIsNeverAcknowledged(t *testing.T) {
	file := memoryFile("a", "data")
	file.Content = strings.NewReader("date")
	store := &Memory{[]File{file}}
	a := newAir(t.TempDir(), nil, store)
	a.run(5)
	_, err := os.Stat(filepath.Join(a.Dir(), "weir", "a"))
	if len(store.Files) != 1 || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%d files kept; looking for the damaged one gives %v", len(store.Files), err)
	}
}

func TestAnotherFileOfTheSameNameIsNotTakenForTheOneOffered(t *testing.T) {
	for _, earlier := range []string{"date", "data and more"} {
		dir := t.TempDir()
		newAir(dir, nil, &Memory{[]File{memoryFile("a", earlier)}}).run(3)
		status := newAir(dir, nil, &Memory{[]File{memoryFile("a", "data")}}).run(3)
		testkit.Near(t, "bytes fetched beside "+earlier, float64(status.ReceivedBytes), 4, 0)
		wantFile(t, filepath.Join(dir, "weir", "a"), earlier)
	}
}

func TestANodeForgetsOnlyTheFileThatIsAcknowledged(t *testing.T) {
	first := memoryFile("a", "1")
	store := &Memory{[]File{first, memoryFile("b", "2")}}
	node := &Node{Store: store}
	almost := first.Digest
	almost[len(almost)-1] ^= 1
	for _, step := range []struct {
		what     string
		body     []byte
		wantKept int
	}{
		{"another digest", almost[:], 2},
		{"a cut digest", first.Digest[:8], 2},
		{"its digest", first.Digest[:], 1},
		{"its digest again", first.Digest[:], 1},
	} {
		node.answer(packet{kind: typeDone, body: step.body}, func([]byte, int) {})
		if len(store.Files) != step.wantKept {
			t.Fatalf("after %s the node keeps %d files, want %d", step.what, len(store.Files), step.wantKept)
		}
	}
}
