package mavlink

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"go.bug.st/serial"
)

const (
	defaultBaud = 115200
	dialTimeout = 5 * time.Second
)

// OpenPort opens the byte stream that a link URL names, once. See [Open] for the forms.
func OpenPort(ctx context.Context, url string) (io.ReadWriteCloser, error) {
	port, err := openPort(ctx, url)
	if err != nil {
		return nil, fmt.Errorf("link %s: %w", url, err)
	}
	return port, nil
}

func openPort(ctx context.Context, url string) (io.ReadWriteCloser, error) {
	scheme, address, _ := strings.Cut(url, ":")
	dialer := net.Dialer{Timeout: dialTimeout}
	switch scheme {
	case "tcp":
		conn, err := dialer.DialContext(ctx, "tcp", address)
		if errors.Is(err, syscall.ECONNREFUSED) {
			return nil, errors.New("nothing is listening there; start the autopilot or simulator first")
		}
		return conn, err
	case "udpout":
		conn, err := dialer.DialContext(ctx, "udp", address)
		return udpOut{conn}, err
	case "udpin":
		conn, err := new(net.ListenConfig).ListenPacket(ctx, "udp", address)
		return &udpIn{PacketConn: conn}, err
	}
	if !strings.Contains(scheme, "/") && address != "" || url == "" {
		return nil, errors.New("use a serial path such as /dev/ttyACM0:57600, tcp:HOST:PORT, udpin:HOST:PORT or udpout:HOST:PORT")
	}
	return openSerial(url)
}

func openSerial(path string) (io.ReadWriteCloser, error) {
	baud := defaultBaud
	// Names under /dev/serial/by-path hold colons of their own.
	if i := strings.LastIndexByte(path, ':'); i >= 0 {
		if rate, err := strconv.Atoi(path[i+1:]); err == nil && rate >= 300 {
			path, baud = path[:i], rate
		}
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("no such device; check the cable and look in /dev/serial/by-id")
	}
	port, err := serial.Open(path, &serial.Mode{BaudRate: baud})
	if refusal, ok := errors.AsType[*serial.PortError](err); ok && refusal.Code() == serial.PermissionDenied {
		return nil, errors.New("permission denied; add this user to the group dialout and log in again")
	}
	return port, err
}

// udpOut outlives "connection refused", which on UDP only means that the peer is not up yet.
type udpOut struct{ net.Conn }

func (u udpOut) Read(p []byte) (int, error) {
	for {
		if n, err := u.Conn.Read(p); !errors.Is(err, syscall.ECONNREFUSED) {
			return n, err
		}
	}
}

func (u udpOut) Write(p []byte) (int, error) {
	if n, err := u.Conn.Write(p); !errors.Is(err, syscall.ECONNREFUSED) {
		return n, err
	}
	return len(p), nil
}

// udpIn answers every sender heard lately, so that a ground station on the
// same port does not steal the replies meant for the autopilot.
type udpIn struct {
	net.PacketConn
	peers atomic.Pointer[[]udpPeer]
}

type udpPeer struct {
	addr  net.Addr
	heard time.Time
}

const (
	maxUDPPeers   = 8
	udpPeerExpiry = 10 * time.Second
)

func (u *udpIn) Read(p []byte) (int, error) {
	n, from, err := u.ReadFrom(p)
	if err != nil {
		return 0, err
	}
	peers := []udpPeer{{from, time.Now()}}
	if old := u.peers.Load(); old != nil {
		for _, peer := range *old {
			if peer.addr.String() != from.String() && time.Since(peer.heard) < udpPeerExpiry && len(peers) < maxUDPPeers {
				peers = append(peers, peer)
			}
		}
	}
	u.peers.Store(&peers)
	return n, nil
}

func (u *udpIn) Write(p []byte) (int, error) {
	if peers := u.peers.Load(); peers != nil {
		for _, peer := range *peers {
			_, _ = u.WriteTo(p, peer.addr) // One unreachable peer must not break the link for the rest.
		}
	}
	return len(p), nil
}
