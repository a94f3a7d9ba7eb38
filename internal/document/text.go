package document

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// MaxFileBytes limits every file that is read whole.
const MaxFileBytes = 32 << 20

// Open is os.Open with an error that a user can read.
func Open(path string) (*os.File, error) {
	f, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w", path, pathErr.Err)
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(fmt.Errorf("%s: is a folder, not a file", path), f.Close())
	}
	return f, err
}

// ReadFile reads a whole file of at most MaxFileBytes.
func ReadFile(path string) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return ReadAll(path, f)
}

// ReadAll reads at most MaxFileBytes.
func ReadAll(name string, r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxFileBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(data) > MaxFileBytes {
		return nil, fmt.Errorf("%s: is larger than the limit of %d MB", name, MaxFileBytes>>20)
	}
	return data, nil
}

// Text converts a file as people save it to UTF-8 with plain line feeds. See TextReader.
func Text(data []byte) []byte {
	text, _ := io.ReadAll(TextReader(bytes.NewReader(data))) // Neither the source nor the decoders can fail.
	return text
}

// TextReader decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any line ends.
// Bytes that are not UTF-8 are taken as Windows-1252, which can misspell a name but never a number.
func TextReader(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	head, _ := in.Peek(4)
	head = append(bytes.Clone(head), 1, 1, 1, 1)
	var decoder transform.Transformer = transform.Nop
	switch {
	case bytes.HasPrefix(head, []byte{0xFF, 0xFE, 0, 0}), bytes.HasPrefix(head, []byte{0, 0, 0xFE, 0xFF}):
		decoder = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case head[0] == 0xFF && head[1] == 0xFE, head[0] != 0 && head[1] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case head[0] == 0xFE && head[1] == 0xFF, head[0] == 0 && head[1] != 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return transform.NewReader(in, transform.Chain(decoder, &normalizer{}))
}

// normalizer drops byte-order marks and DOS end-of-file marks, unifies line ends and repairs stray bytes.
type normalizer struct{ afterReturn bool }

func (t *normalizer) Reset() { t.afterReturn = false }

func (t *normalizer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r = charmap.Windows1252.DecodeByte(src[read])
			}
		}
		read += size
		skip := r == 0xFEFF || r == 0x1A || r == '\n' && t.afterReturn
		if t.afterReturn = r == '\r'; t.afterReturn {
			r = '\n'
		}
		if !skip {
			written += utf8.EncodeRune(dst[written:], r)
		}
	}
	return written, read, nil
}
