package mavlink

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// Conn carries frames to and from the other end. It is safe for concurrent use.
type Conn interface {
	// Frames is closed when the connection is closed for good.
	Frames() <-chan Frame
	// Send never waits for the other end and never promises delivery.
	Send(Frame) error
}

// ErrLinkDown is Send's answer while a link is reconnecting or not draining.
var ErrLinkDown = errors.New("the link is down")

const reconnectEvery = 500 * time.Millisecond

// Link is a Conn over a serial port or a socket that reopens itself when it breaks.
type Link struct {
	// url is empty for an attached stream.
	url    string
	frames chan Frame
	stop   context.CancelFunc
	done   chan struct{}

	mu sync.Mutex
	// outbox belongs to one opening of the port, so that nothing queued before a break is sent after it.
	outbox chan []byte
}

// Open connects to a serial path (with an optional :BAUD), tcp:HOST:PORT,
// udpin:HOST:PORT or udpout:HOST:PORT. Only the first attempt must succeed.
func Open(ctx context.Context, url string) (*Link, error) {
	port, err := OpenPort(ctx, url)
	if err != nil {
		return nil, err
	}
	l := newLink(port, func(ctx context.Context) (io.ReadWriteCloser, error) { return OpenPort(ctx, url) })
	l.url = url
	return l, nil
}

// Attach makes a Link of an open stream. It ends when the stream does.
func Attach(port io.ReadWriteCloser) *Link { return newLink(port, nil) }

func newLink(port io.ReadWriteCloser, reopen func(context.Context) (io.ReadWriteCloser, error)) *Link {
	ctx, stop := context.WithCancel(context.Background())
	l := &Link{frames: make(chan Frame, 256), stop: stop, done: make(chan struct{})}
	outbox := l.resetOutbox(true)
	go func() {
		defer close(l.done)
		defer close(l.frames)
		for {
			l.serve(ctx, port, outbox)
			l.resetOutbox(false)
			if port = await(ctx, reopen); port == nil {
				return
			}
			outbox = l.resetOutbox(true)
		}
	}()
	return l
}

func await(ctx context.Context, reopen func(context.Context) (io.ReadWriteCloser, error)) io.ReadWriteCloser {
	for reopen != nil {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(reconnectEvery):
		}
		if port, err := reopen(ctx); err == nil {
			return port
		}
	}
	return nil
}

func (l *Link) resetOutbox(up bool) chan []byte {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.outbox = nil
	if up {
		l.outbox = make(chan []byte, 1024)
	}
	return l.outbox
}

// serve returns, with the port closed, when the port breaks or the link is closed.
func (l *Link) serve(ctx context.Context, port io.ReadWriteCloser, outbox chan []byte) {
	ctx, broken := context.WithCancel(ctx)
	closePort := sync.OnceFunc(func() { _ = port.Close() })
	context.AfterFunc(ctx, closePort)
	defer closePort()
	defer broken()
	go func() {
		defer broken()
		for {
			select {
			case <-ctx.Done():
				return
			case data := <-outbox:
				if _, err := port.Write(data); err != nil {
					return
				}
			}
		}
	}()
	for r := newReader(port); ; {
		f, err := r.next()
		if err != nil {
			return
		}
		select {
		case l.frames <- f:
		case <-ctx.Done():
			return
		}
	}
}

// silenceCure says what to check when no heartbeat comes over a connection.
func silenceCure(conn Conn) string {
	var scheme string
	if l, isLink := conn.(*Link); isLink {
		scheme, _, _ = strings.Cut(l.url, ":")
	}
	switch scheme {
	case "udpin":
		return "udpin only listens: have the router or autopilot send to this machine and port, and open it in the firewall; " +
			"if the other end listens too, use udpout"
	case "udpout":
		return "udpout needs a listener: check the address, the port and the firewall; if the other end sends unasked, use udpin"
	case "tcp":
		return "check that this port is the autopilot's or its router's, and that no other program is connected to it"
	}
	return "check the cable, the autopilot's power, the baud rate and SERIALn_PROTOCOL = 2, and that no other program reads the port"
}

// Frames yields what the link receives.
func (l *Link) Frames() <-chan Frame { return l.frames }

// Send queues a frame, or drops it if the link is down.
func (l *Link) Send(f Frame) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	select {
	case l.outbox <- f.Bytes():
		return nil
	default:
		return fmt.Errorf("message not sent: %w", ErrLinkDown)
	}
}

// Close releases the port.
func (l *Link) Close() {
	l.stop()
	<-l.done
}
