package groundnode

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"math/rand/v2"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/rs/zerolog"

	"petrel/internal/testkit"
)

// air is a channel that a test steps by hand, and that loses, repeats, reorders and corrupts packets.
type air struct {
	*Collector
	node     *Node
	rng      *rand.Rand
	trouble  float64
	up, down [][]byte
	nowS     float64
	// overhear, if set, is given what the node sends.
	overhear func([]byte)
}

func (a *air) Received() <-chan Datagram          { return nil }
func (a *air) Send(data []byte, _ netip.AddrPort) { a.up = append(a.up, data) }

func newAir(dir string, key Key, store Store) *air {
	a := &air{node: &Node{Identity: Identity{"weir", 47, 8, 50, 80_000}, Key: key, Store: store}, rng: rand.New(rand.NewPCG(1, 1))}
	a.Collector = NewCollector(a, key, dir, zerolog.Nop())
	return a
}

func (a *air) carry(packets [][]byte, deliver func([]byte)) (delayed [][]byte) {
	for _, p := range packets {
		switch dice := a.rng.Float64() / a.trouble; {
		case dice < 1:
		case dice < 1.5:
			delayed = append(delayed, p)
		case dice < 2:
			deliver(p)
			delayed = append(delayed, p)
		case dice < 2.2:
			p = slices.Clone(p)
			p[a.rng.IntN(len(p))] ^= 0x10
			deliver(p)
		default:
			deliver(p)
		}
	}
	return delayed
}

func (a *air) run(seconds float64) Status {
	for step := range int(10 * seconds) {
		a.nowS += 0.1
		if a.advance(tick{a.nowS, []string{"weir"}}); step%5 == 0 {
			a.down = append(a.down, a.node.beacon())
		}
		down := a.down
		a.down = a.carry(down, func(p []byte) {
			if a.overhear != nil {
				a.overhear(p)
			}
			a.receive(Datagram{Data: p})
		})
		a.up = a.carry(a.up, func(data []byte) {
			if p, err := a.node.Key.open(data); err == nil {
				a.node.answer(p, func(reply []byte, _ int) { a.down = append(a.down, reply) })
			}
		})
	}
	if a.publish(); len(a.Snapshot().Nodes) == 0 {
		return Status{}
	}
	return a.Snapshot().Nodes[0]
}

func memoryFile(name, content string) File {
	f, _ := NewFile(name, strings.NewReader(content), int64(len(content)))
	return f
}

func content(f File) string {
	data, _ := io.ReadAll(io.NewSectionReader(f.Content, 0, f.SizeBytes))
	return string(data)
}

func wantFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %d bytes, %v; want %d others", path, len(got), err, len(want))
	}
}

// checkedStore fails the test if the node is told to forget a file that is not on the aircraft's disk.
type checkedStore struct {
	Memory
	t   *testing.T
	dir string
}

func (s *checkedStore) Delivered() {
	wantFile(s.t, filepath.Join(s.dir, "weir", s.Files[0].Name), content(s.Files[0]))
	s.Memory.Delivered()
}

func TestFilesSurviveLossDuplicatesAndReordering(t *testing.T) {
	for _, key := range []Key{nil, Key("a shared secret!")} {
		dir := t.TempDir()
		store := &checkedStore{Memory{[]File{SampleFile("a", 123_457), memoryFile("empty", ""),
			memoryFile("day/1.csv", "x"), memoryFile("day/2.csv", "x")}}, t, dir}
		a := newAir(dir, key, store)
		a.trouble = 0.2
		if status := a.run(60); len(store.Files) > 0 || status.RemainingBytes != 0 || status.ReceivedBytes != 123_459 {
			t.Errorf("%d files left; %+v", len(store.Files), status)
		}
	}
}

func TestATransferResumesOnTheNextFlight(t *testing.T) {
	dir, file := t.TempDir(), SampleFile("a", 300_000)
	store := &Memory{[]File{file}}
	first := newAir(dir, nil, store)
	got := first.run(4).ReceivedBytes
	if first.serve(nil); got == 0 || len(store.Files) == 0 {
		t.Fatalf("the first pass took %d bytes", got)
	}
	got += newAir(dir, nil, store).run(60).ReceivedBytes
	testkit.Near(t, "bytes over both passes", float64(got), 300_000, 0)
	wantFile(t, filepath.Join(dir, "weir", file.Name), content(file))

	// The node missed the acknowledgement.
	store.Files = []File{file}
	if again := newAir(dir, nil, store).run(2); again.ReceivedBytes != 0 || len(store.Files) != 0 {
		t.Errorf("%+v", again)
	}
}

func TestADamagedPartialFileIsFetchedAgain(t *testing.T) {
	dir, file := t.TempDir(), SampleFile("a", 9000)
	partial := (&download{offer: offer{Digest: file.Digest}, dir: filepath.Join(dir, "weir")}).partialPath()
	testkit.OK(t, os.MkdirAll(filepath.Dir(partial), 0o755))
	testkit.OK(t, os.WriteFile(partial, make([]byte, 4000), 0o644))
	newAir(dir, nil, &Memory{[]File{file}}).run(10)
	wantFile(t, filepath.Join(dir, "weir", file.Name), content(file))
}

func TestANodeKeepsWhatCannotBeStored(t *testing.T) {
	store := &Memory{[]File{memoryFile("a", "data")}}
	status := newAir(testkit.File(t, "not-a-folder", ""), nil, store).run(5)
	if len(store.Files) != 1 || !status.Stalled || status.NeedS != 0 {
		t.Errorf("%+v", status)
	}
}

func TestNamesNeverEscapeOrOverwrite(t *testing.T) {
	root, store := t.TempDir(), &Memory{}
	names := []string{"../../up", "/etc/passwd", "..", "a/../../b", ".partial/x", "a",
		"a", "a/b", "c\x00\n\xff", strings.Repeat("\\", 255), "//"}
	for i, name := range names {
		store.Files = append(store.Files, memoryFile(name, strings.Repeat("x", i+1)))
	}
	newAir(filepath.Join(root, "x", "data"), nil, store).run(30)
	count := 0
	testkit.OK(t, filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			if count++; !strings.HasPrefix(path, filepath.Join(root, "x", "data", "weir")+"/") || strings.Contains(path, "/.") {
				t.Errorf("wrote %s", path)
			}
		}
		return err
	}))
	if count != len(names) || SafeName("..") == ".." || SafeName("a/b") == SafeName("a%2Fb") {
		t.Errorf("%d files for %d names", count, len(names))
	}
}

func TestASilentNodeStopsClaimingTime(t *testing.T) {
	a := newAir(t.TempDir(), nil, &Memory{[]File{SampleFile("a", 1e6)}})
	if status := a.run(2); status.NeedS == 0 {
		t.Fatalf("%+v", status)
	}
	a.trouble = 1
	if status := a.run(7); !status.Stalled || status.NeedS != 0 || status.RemainingBytes == 0 {
		t.Errorf("%+v", status)
	}
}

func TestUntrustworthyBeaconsAreCountedAndDropped(t *testing.T) {
	key := Key("a shared secret!")
	a := newAir(t.TempDir(), key, &Memory{})
	a.run(2)
	recorded := a.node.beacon()
	receive := func(c *Collector, data []byte) { c.receive(Datagram{Data: data}) }
	receive(a.Collector, recorded)
	receive(a.Collector, recorded)
	receive(a.Collector, []byte("noise"))
	receive(a.Collector, key.seal(typeBeacon, "short", hello{}, nil))
	receive(a.Collector, Key(nil).seal(typeBeacon, "unsigned", beacon{RangeDM: 1, RateBps: 1}, nil))
	receive(a.Collector, Key("some other secret").seal(typeBeacon, "forged", beacon{RangeDM: 1, RateBps: 1}, nil))
	receive(a.Collector, key.seal(typeBeacon, "vast", beacon{RangeDM: 1e9, RateBps: 1}, nil))
	a.run(2)
	for range 100 {
		receive(a.Collector, a.node.beacon())
	}
	a.publish()
	got := a.Snapshot()
	flood := got.Dropped.Flood
	if len(got.Nodes) != 1 || flood < 100-nodeBeaconsPerS ||
		got.Dropped != (Dropped{Malformed: 2, Unauthenticated: 2, Replayed: 1, Absurd: 1, Flood: flood}) {
		t.Errorf("%+v", got)
	}

	nextFlight := newAir(t.TempDir(), key, &Memory{})
	receive(nextFlight.Collector, recorded)
	if nextFlight.publish(); len(nextFlight.Snapshot().Nodes) != 0 {
		t.Error("a beacon recorded on an earlier flight was believed")
	}
}

func TestFolderOffersEachVersionOfAFileOnce(t *testing.T) {
	served, dir, journal := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "journal.json")
	pass := func(log string) int64 {
		if log != "" {
			testkit.OK(t, os.WriteFile(filepath.Join(served, "log.csv"), []byte(log), 0o644))
		}
		folder, err := OpenFolder(served, journal, zerolog.Nop())
		testkit.OK(t, err)
		return newAir(dir, nil, folder).run(5).ReceivedBytes
	}
	if first, again, grown := pass("1\n"), pass(""), pass("1\n2\n"); first != 2 || again != 0 || grown != 4 {
		t.Errorf("fetched %d, %d and %d bytes", first, again, grown)
	}
	wantFile(t, filepath.Join(dir, "weir", "log.csv"), "1\n")
	wantFile(t, filepath.Join(served, "log.csv"), "1\n2\n")
}

// overRadios runs both ends in real time until the file is in.
func overRadios(t *testing.T, aircraft, ground Radio) {
	ctx, stop := context.WithTimeout(t.Context(), 20*time.Second)
	defer stop()
	dir, file := t.TempDir(), SampleFile("a", 20_000)
	go (&Node{Identity: Identity{"weir", 47, 8, 50, 20_000}, Store: &Memory{[]File{file}}}).Run(ctx, ground)
	c, done := NewCollector(aircraft, nil, dir, zerolog.Nop()), make(chan struct{})
	go func() {
		defer close(done)
		c.Run(ctx)
	}()
	for start := time.Now(); ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		if c.Tick(time.Since(start).Seconds(), []string{"weir"}); len(c.Snapshot().Nodes) > 0 && c.Snapshot().Nodes[0].RemainingBytes == 0 {
			stop()
		}
	}
	<-done
	wantFile(t, filepath.Join(dir, "weir", file.Name), content(file))
}

func TestOverUDP(t *testing.T) {
	aircraft, ground, err := Loopback(t.Context())
	testkit.OK(t, err)
	overRadios(t, aircraft, ground)
}

func TestOverASerialRadio(t *testing.T) {
	far, device, err := pty.Open()
	if err != nil {
		t.Skip("needs a pseudo-terminal:", err)
	}
	defer device.Close()
	aircraft, err := OpenRadio(t.Context(), device.Name()+":57600")
	testkit.OK(t, err)
	ground := &serialRadio{make(chan Datagram, radioQueue), make(chan []byte, radioQueue)}
	go ground.serve(t.Context(), far)
	overRadios(t, aircraft, ground)
}

func FuzzSLIP(f *testing.F) {
	f.Add([]byte{slipEnd, slipEscape, slipEscapedEnd, 1}, []byte{slipEscape})
	f.Fuzz(func(t *testing.T, data, noise []byte) {
		var last []byte
		slipDecode(bytes.NewReader(slices.Concat(noise, slipEncode(data))), func(frame []byte) { last = frame })
		if len(data) > 0 && len(data) <= maxPacketBytes && !bytes.Equal(last, data) {
			t.Errorf("%x came back as %x", data, last)
		}
	})
}

// FuzzPacket seals its input, since the checksum would otherwise stop nearly all of it at the door.
func FuzzPacket(f *testing.F) {
	for kind := range typeDone + 1 {
		f.Add(byte(kind), bytes.Repeat([]byte{1}, 60))
	}
	f.Fuzz(func(t *testing.T, kind byte, body []byte) {
		a := newAir(t.TempDir(), nil, &Memory{[]File{SampleFile("a", 50_000)}})
		a.run(0.5)
		packet := Key(nil).seal(packetType(kind), "weir", struct{}{}, body)
		a.up, a.down = append(a.up, packet, body), append(a.down, packet, body)
		if status := a.run(1); status.RemainingBytes < 0 || !(status.NeedS >= 0) {
			t.Errorf("%+v", status)
		}
		a.serve(nil)
	})
}

func TestAFileThatCannotBeHandedOverIsNamedOnce(t *testing.T) {
	served := t.TempDir()
	long := filepath.Join(served, strings.Repeat("a", 200))
	testkit.OK(t, os.Mkdir(long, 0o755))
	testkit.OK(t, os.WriteFile(filepath.Join(long, strings.Repeat("b", 200)), []byte("data"), 0o644))
	var log strings.Builder
	folder, err := OpenFolder(served, filepath.Join(t.TempDir(), "journal"), zerolog.New(&log))
	testkit.OK(t, err)
	folder.scan()
	folder.scan()
	if strings.Count(log.String(), "is not handed over") != 1 {
		t.Error(log.String())
	}
}
