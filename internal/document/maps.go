package document

import (
	"bytes"
	"fmt"
	"io"
)

// MaxMapBytes limits a map of zones, which may be a whole country's.
const MaxMapBytes = 128 << 20

// ReadMap is ReadFile for a file that may be such a map.
func ReadMap(path string) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	tooLarge := fmt.Errorf("%s: is larger than the limit of %d MB", path, MaxMapBytes>>20)
	if info.Size() > MaxMapBytes {
		return nil, tooLarge
	}
	// A buffer that had to grow would need twice the memory.
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(f, MaxMapBytes+1)); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if data.Len() > MaxMapBytes {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}
