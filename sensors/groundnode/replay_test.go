package groundnode

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"petrel/internal/testkit"
)

var sharedKey = Key("a shared secret!")

// recordFlight collects a file into dir, and gives every packet that the node sent.
func recordFlight(dir string, file File) (recording [][]byte) {
	a := newAir(dir, sharedKey, &Memory{[]File{file}})
	a.overhear = func(data []byte) { recording = append(recording, data) }
	a.run(60)
	return recording
}

func TestNothingRecordedOnAnEarlierFlightHidesWaitingData(t *testing.T) {
	const waitingBytes = 365_000
	// A logger's files are often all of one size, so that an old offer may count just as much as waits now.
	for _, earlierBytes := range []int64{9000, waitingBytes, 400_000} {
		for _, stillOnDisk := range []bool{true, false} {
			dir := t.TempDir()
			recording := recordFlight(dir, SampleFile("earlier", earlierBytes))
			if !stillOnDisk {
				dir = t.TempDir()
			}
			file := SampleFile("now", waitingBytes)
			file, _ = NewFile("now.bin", file.Content, file.SizeBytes)
			store := &Memory{[]File{file}}
			a := newAir(dir, sharedKey, store)
			before := a.run(2)
			for i, data := range recording {
				a.receive(Datagram{Data: data})
				leastBytes := before.RemainingBytes
				if earlierBytes == waitingBytes && !stillOnDisk {
					leastBytes = 1
				}
				if got := a.peers[0].status(a.link); got.RemainingBytes < leastBytes || got.RemainingBytes > waitingBytes {
					t.Fatalf("packet %d of a flight that took %d bytes turned %+v into %+v", i, earlierBytes, before, got)
				}
			}
			if after := a.run(60); after.RemainingBytes != 0 || len(store.Files) != 0 {
				t.Errorf("after a recording of %d bytes: %+v", earlierBytes, after)
			}
			wantFile(t, filepath.Join(dir, "weir", file.Name), content(file))
		}
	}
}

func TestARecordedFileIsNotStored(t *testing.T) {
	earlier := memoryFile("earlier.csv", "1,2\n")
	recording := recordFlight(t.TempDir(), earlier)
	a := newAir(t.TempDir(), sharedKey, &Memory{[]File{SampleFile("now", 365_000)}})
	a.run(2)
	for _, data := range recording {
		a.receive(Datagram{Data: data})
	}
	_, err := os.Stat(filepath.Join(a.Dir(), "weir", earlier.Name))
	if !errors.Is(err, fs.ErrNotExist) || a.dropped.Replayed == 0 {
		t.Errorf("looking for the recorded file gives %v; dropped %+v", err, a.dropped)
	}
}

func TestRecordedBeaconsDoNotSilenceTheirNode(t *testing.T) {
	recorded := recordFlight(t.TempDir(), memoryFile("a", "1"))[0]
	store := &Memory{}
	a := newAir(t.TempDir(), sharedKey, store)
	a.run(2)
	for range 5 * nodeBeaconsPerS {
		a.receive(Datagram{Data: recorded})
	}
	store.Files = []File{SampleFile("now", 365_000)}
	a.receive(Datagram{Data: a.node.beacon()})
	testkit.Near(t, "bytes waiting", float64(a.peers[0].status(a.link).RemainingBytes), 365_000, 0)
}

func TestManySmallSignedFilesDoNotWaitForBeacons(t *testing.T) {
	store := &Memory{}
	for i := range 20 {
		store.Files = append(store.Files, memoryFile(string(rune('a'+i)), "1,2\n"))
	}
	a := newAir(t.TempDir(), sharedKey, store)
	// A file takes two steps of the channel, and beacons are five apart.
	if status := a.run(5); status.RemainingBytes != 0 || a.dropped != (Dropped{}) {
		t.Errorf("%+v; dropped %+v", status, a.dropped)
	}
}
