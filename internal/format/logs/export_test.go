package logs

import (
	"bytes"

	"petrel/energy"
)

const (
	FormatType        = formatType
	RecordHeaderBytes = recordHeaderBytes
)

var (
	DataFlashMagic = dataFlashMagic
	LetterBytes    = letterBytes
	LogColumns     = logColumns
)

// ReadBytes is Scan for a log in memory.
func ReadBytes(name string, data []byte, system uint8, emit func(energy.Sample)) (Log, error) {
	return readLog(source{name: name, file: bytes.NewReader(data)}, system, emit)
}
