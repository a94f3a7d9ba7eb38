package groundnode

import (
	"bufio"
	"context"
	"io"
	"net/netip"
	"time"

	"petrel/mavlink"
)

// SLIP framing, RFC 1055.
const (
	slipEnd, slipEscape               = 0xC0, 0xDB
	slipEscapedEnd, slipEscapedEscape = 0xDC, 0xDD
)

func slipEncode(data []byte) []byte {
	// The leading end byte closes any noise that came before.
	out := append(make([]byte, 0, len(data)+16), slipEnd)
	for _, b := range data {
		switch b {
		case slipEnd:
			out = append(out, slipEscape, slipEscapedEnd)
		case slipEscape:
			out = append(out, slipEscape, slipEscapedEscape)
		default:
			out = append(out, b)
		}
	}
	return append(out, slipEnd)
}

// slipDecode calls emit with each frame until the stream fails. An overlong frame is cut, and then fails its check.
func slipDecode(r io.Reader, emit func([]byte)) {
	in := bufio.NewReader(r)
	var frame []byte
	for escaped := false; ; {
		b, err := in.ReadByte()
		switch {
		case err != nil:
			return
		case b == slipEnd:
			if len(frame) > 0 {
				emit(frame)
			}
			frame = nil
		case b == slipEscape || len(frame) > maxPacketBytes:
		case escaped && b == slipEscapedEnd:
			frame = append(frame, slipEnd)
		case escaped && b == slipEscapedEscape:
			frame = append(frame, slipEscape)
		default:
			frame = append(frame, b)
		}
		escaped = b == slipEscape
	}
}

type serialRadio struct {
	received chan Datagram
	outbox   chan []byte
}

func openSerialRadio(ctx context.Context, url string) (Radio, error) {
	port, err := mavlink.OpenPort(ctx, url)
	if err != nil {
		return nil, err
	}
	r := &serialRadio{make(chan Datagram, radioQueue), make(chan []byte, 2*maxWantChunks)}
	go func() {
		for {
			if err == nil {
				r.serve(ctx, port)
			}
			select {
			case <-ctx.Done():
				return
			case <-time.After(time.Second):
				port, err = mavlink.OpenPort(ctx, url)
			}
		}
	}()
	return r, nil
}

func (r *serialRadio) serve(ctx context.Context, port io.ReadWriteCloser) {
	ctx, broken := context.WithCancel(ctx)
	defer broken()
	context.AfterFunc(ctx, func() { _ = port.Close() })
	go func() {
		defer broken()
		slipDecode(port, func(frame []byte) { offerTo(r.received, Datagram{Data: frame}) })
	}()
	for {
		select {
		case <-ctx.Done():
			return
		case data := <-r.outbox:
			if _, err := port.Write(slipEncode(data)); err != nil {
				return
			}
		}
	}
}

func (r *serialRadio) Received() <-chan Datagram          { return r.received }
func (r *serialRadio) Send(data []byte, _ netip.AddrPort) { offerTo(r.outbox, data) }
