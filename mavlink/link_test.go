package mavlink_test

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/creack/pty"

	"petrel/internal/testkit"
	"petrel/mavlink"
)

func TestEveryMessageMatchesTheReferenceVectors(t *testing.T) {
	if n := mavlink.CheckVectors(t, testkit.Reference(t, "mavlink/vectors.jsonl")); n != mavlink.MessageCount() {
		t.Errorf("compared %d of %d messages", n, mavlink.MessageCount())
	}
}

func text(line string) mavlink.Frame { return mavlink.Frame{Message: &mavlink.Statustext{Text: line}} }

// gets sends a line until it arrives, and fails on any line but it and those allowed.
func gets(t *testing.T, from, to mavlink.Conn, line string) {
	t.Helper()
	deadline := time.After(5 * time.Second)
	for {
		_ = from.Send(text(line))
		select {
		case f := <-to.Frames():
			switch f.Message.(*mavlink.Statustext).Text {
			case line:
				return
			case "stale":
				t.Fatal("a message from before the break was replayed")
			}
		case <-time.After(50 * time.Millisecond):
		case <-deadline:
			t.Fatalf("%q never arrived", line)
		}
	}
}

func open(t *testing.T, url string) *mavlink.Link {
	t.Helper()
	link, err := mavlink.Open(t.Context(), url)
	testkit.OK(t, err)
	t.Cleanup(link.Close)
	return link
}

func attach(t *testing.T, port io.ReadWriteCloser) *mavlink.Link {
	link := mavlink.Attach(port)
	t.Cleanup(link.Close)
	return link
}

func TestTCPReconnects(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(t, err)
	defer listener.Close()
	link := open(t, "tcp:"+listener.Addr().String())
	for _, round := range []string{"first", "second"} {
		conn, err := listener.Accept()
		testkit.OK(t, err)
		peer := attach(t, conn)
		gets(t, link, peer, round)
		gets(t, peer, link, round)
		peer.Close()
	}
}

func TestUDPOutSurvivesAPeerThatStartsLate(t *testing.T) {
	probe, err := net.ListenPacket("udp", "127.0.0.1:0")
	testkit.OK(t, err)
	address := probe.LocalAddr().String()
	testkit.OK(t, probe.Close())
	out := open(t, "udpout:"+address)
	_ = out.Send(text("to nobody"))
	time.Sleep(20 * time.Millisecond)
	in := open(t, "udpin:"+address)
	gets(t, out, in, "up")
	gets(t, in, out, "down")
}

// plug makes a new pseudo-terminal appear behind a stable name.
func plug(t *testing.T, name string) *os.File {
	board, device, err := pty.Open()
	if err != nil {
		t.Skip("needs a pseudo-terminal:", err)
	}
	defer device.Close()
	testkit.OK(t, os.Symlink(device.Name(), name))
	return board
}

func TestSerialComesBackAsANewDevice(t *testing.T) {
	name := filepath.Join(t.TempDir(), "pixhawk")
	first := plug(t, name)
	link := open(t, name+":57600")
	testkit.OK(t, link.Send(text("hello")))
	heard := make([]byte, len(text("hello").Bytes()))
	_, err := io.ReadFull(first, heard)
	testkit.OK(t, err)
	if f, err := mavlink.Parse(heard); err != nil || f.Message.(*mavlink.Statustext).Text != "hello" {
		t.Fatalf("the board read %x", heard)
	}

	_, err = first.Write(text("cut in the middle").Bytes()[:15])
	testkit.OK(t, err)
	testkit.OK(t, os.Remove(name))
	testkit.OK(t, first.Close())
	for deadline := time.Now().Add(5 * time.Second); link.Send(text("stale")) == nil; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the dead handle stayed open")
		}
	}
	board := plug(t, name)
	// Until the link has put the device in raw mode, it would echo.
	for link.Send(text("up")) != nil {
		time.Sleep(10 * time.Millisecond)
	}
	second := attach(t, board)
	gets(t, link, second, "again")
	gets(t, second, link, "again")
	link.Close() // Only this ends the board's blocking read.
}

func TestBadLinksGetAClearError(t *testing.T) {
	for url, cause := range map[string]string{
		"/dev/no-such-pixhawk": "no such device",
		"udp:127.0.0.1:14550":  "udpin:HOST:PORT",
		"tcp:127.0.0.1":        "missing port",
		"":                     "serial path",
	} {
		_, err := mavlink.Open(t.Context(), url)
		testkit.Fails(t, err, "link "+url, cause)
	}
}
