package groundnode

import "hash/fnv"

// Memory is a Store of files that are all known in advance.
type Memory struct{ Files []File }

// Next implements Store.
func (m *Memory) Next() (file *File, waitingBytes int64) {
	for _, f := range m.Files {
		waitingBytes += f.SizeBytes
	}
	if len(m.Files) > 0 {
		file = &m.Files[0]
	}
	return file, waitingBytes
}

// Refresh implements Store.
func (m *Memory) Refresh() {}

// Delivered implements Store.
func (m *Memory) Delivered() { m.Files = m.Files[1:] }

// SampleFile is made-up data for a simulated node, the same for the same id, and held in no memory.
func SampleFile(id string, sizeBytes int64) File {
	h := fnv.New64a()
	h.Write([]byte(id))
	file, _ := NewFile("sample.bin", noise(h.Sum64()), sizeBytes) // Reading noise cannot fail.
	return file
}

type noise uint64

func (seed noise) ReadAt(p []byte, offset int64) (int, error) {
	for i := range p {
		x := (uint64(seed) + uint64(offset) + uint64(i)) * 0x9E3779B97F4A7C15
		p[i] = byte((x ^ x>>29) * 0xBF58476D1CE4E5B9 >> 56)
	}
	return len(p), nil
}
