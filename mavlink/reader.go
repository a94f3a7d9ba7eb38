package mavlink

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// maxDatagramBytes sizes the buffer, because a short read of a UDP socket drops the rest of the datagram.
const maxDatagramBytes = 64 << 10

// reader finds frames in a stream that may hold noise.
type reader struct{ in *bufio.Reader }

func newReader(r io.Reader) reader {
	return reader{bufio.NewReaderSize(r, maxDatagramBytes+MaxFrameBytes)}
}

// next returns the next valid frame. After a bad one it searches on from one
// byte past the start byte, as a real frame may begin inside the false one.
func (r reader) next() (Frame, error) {
	for {
		data, _ := r.in.Peek(r.in.Buffered())
		f, err := Parse(data)
		if err == nil {
			f.Raw = bytes.Clone(f.Raw)
			_, _ = r.in.Discard(len(f.Raw))
			return f, nil
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			if _, err = r.in.Peek(len(data) + 1); err == nil {
				continue
			}
			if len(data) == 0 || !errors.Is(err, io.EOF) {
				return Frame{}, err
			}
		}
		_, _ = r.in.Discard(1)
	}
}
