package groundnode

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
)

// radioQueue holds a full window of chunks with room to spare.
const radioQueue = 1024

// Datagram is a received packet. From is zero on a medium without addresses.
type Datagram struct {
	Data []byte
	From netip.AddrPort
}

// Radio carries packets, and may lose, repeat or reorder them.
type Radio interface {
	Received() <-chan Datagram
	// Send never blocks. A zero address means the radio's usual peer.
	Send(data []byte, to netip.AddrPort)
}

// OpenRadio opens udpin:HOST:PORT, udpout:HOST:PORT or a serial path with an optional :BAUD. It closes when ctx ends.
func OpenRadio(ctx context.Context, url string) (Radio, error) {
	scheme, address, _ := strings.Cut(url, ":")
	if scheme != "udpin" && scheme != "udpout" {
		return openSerialRadio(ctx, url)
	}
	radio, err := openUDP(ctx, address, scheme == "udpin")
	if err != nil {
		return nil, fmt.Errorf("link %s: %w", url, err)
	}
	return radio, nil
}

// Loopback gives two radios that reach each other over loopback UDP.
func Loopback(ctx context.Context) (air, ground Radio, err error) {
	listener, err := openUDP(ctx, "127.0.0.1:0", true)
	if err != nil {
		return nil, nil, err
	}
	ground, err = openUDP(ctx, listener.conn.LocalAddr().String(), false)
	return listener, ground, err
}

type udpRadio struct {
	conn     *net.UDPConn
	peer     netip.AddrPort
	received chan Datagram
}

func openUDP(ctx context.Context, address string, listen bool) (*udpRadio, error) {
	local, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return nil, err
	}
	r := &udpRadio{received: make(chan Datagram, radioQueue)}
	if !listen {
		// The socket stays unconnected, so that a beacon to a broadcast address can be answered from any.
		r.peer = netip.AddrPortFrom(local.AddrPort().Addr().Unmap(), local.AddrPort().Port())
		if local.Port = 0; !local.IP.IsLoopback() {
			local = nil
		}
	}
	if r.conn, err = net.ListenUDP("udp", local); err != nil {
		return nil, err
	}
	_ = r.conn.SetReadBuffer(radioQueue * maxPacketBytes) // A smaller buffer only costs resends.
	context.AfterFunc(ctx, func() { _ = r.conn.Close() })
	go func() {
		buffer := make([]byte, maxPacketBytes+1)
		for {
			n, from, err := r.conn.ReadFromUDPAddrPort(buffer)
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err == nil {
				offerTo(r.received, Datagram{bytes.Clone(buffer[:n]), from})
			}
		}
	}()
	return r, nil
}

func (r *udpRadio) Received() <-chan Datagram { return r.received }

func (r *udpRadio) Send(data []byte, to netip.AddrPort) {
	if !to.IsValid() {
		to = r.peer
	}
	_, _ = r.conn.WriteToUDPAddrPort(data, to) // An aircraft that is away is the usual state of things.
}

// offerTo drops what does not fit, as a radio would.
func offerTo[T any](queue chan<- T, value T) {
	select {
	case queue <- value:
	default:
	}
}

// Pipe gives two radios that reach each other inside the process.
func Pipe() (air, ground Radio) {
	up, down := make(chan Datagram, radioQueue), make(chan Datagram, radioQueue)
	return pipeRadio{up, down}, pipeRadio{down, up}
}

type pipeRadio struct{ in, out chan Datagram }

func (p pipeRadio) Received() <-chan Datagram          { return p.in }
func (p pipeRadio) Send(data []byte, _ netip.AddrPort) { offerTo(p.out, Datagram{Data: data}) }
