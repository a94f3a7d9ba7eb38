package testkit

import (
	"compress/gzip"
	"io"
	"os"
	"strings"
	"testing"

	"petrel/mavlink"
)

// Frames reads a .tlog, which may be gzipped, up to its first damage.
func Frames(tb testing.TB, path string) (frames []mavlink.Frame) {
	tb.Helper()
	file, err := os.Open(path)
	OK(tb, err)
	defer file.Close()
	var in io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		in, err = gzip.NewReader(file)
		OK(tb, err)
	}
	data, err := io.ReadAll(in)
	OK(tb, err)
	const stampBytes = 8
	for len(data) > stampBytes {
		f, err := mavlink.Parse(data[stampBytes:])
		if err != nil {
			break
		}
		frames = append(frames, f)
		data = data[stampBytes+len(f.Raw):]
	}
	return frames
}
