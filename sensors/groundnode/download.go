package groundnode

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"
)

var errDigest = errors.New("the file does not match its digest")

// SafeName makes one harmless path element of any text; different texts give different names.
func SafeName(text string) string {
	var name strings.Builder
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || i > 0 && strings.ContainsRune(".- ", r) {
			name.WriteRune(r)
		} else {
			for _, b := range []byte(text[i : i+size]) {
				fmt.Fprintf(&name, "%%%02X", b)
			}
		}
		i += size
	}
	const longest = 200
	if name.Len() == 0 || name.Len() > longest {
		return fmt.Sprintf("%s%%%%%.8x", strings.ToValidUTF8(name.String()[:min(name.Len(), longest)], ""), sha256.Sum256([]byte(text)))
	}
	return name.String()
}

// disk makes writes survive a power cut. It is passed in, as nothing else shows a test whether a sync took place.
type disk struct {
	syncFile func(*os.File) error
	syncDir  func(dir string) error
}

// download is a file on its way to the disk. What has arrived in order is kept there, so that a later pass resumes.
type download struct {
	offer
	name, dir string
	disk      disk
	partial   *os.File
	hash      hash.Hash
	haveBytes uint64
	// finished means that the file is whole on disk, and the node may forget it.
	finished bool
	// foundWhole means that it was there before it was offered.
	foundWhole bool
}

func (d *download) partialPath() string {
	return filepath.Join(d.dir, partialDir, fmt.Sprintf("%x", d.Digest))
}

// paths are where the file may go: under its own name, or beside another file of that name.
func (d *download) paths() [2]string {
	parts := []string{d.dir}
	for part := range strings.SplitSeq(d.name, "/") {
		parts = append(parts, SafeName(part))
	}
	return [2]string{filepath.Join(parts...), filepath.Join(d.dir, fmt.Sprintf("%.8x~%s", d.Digest, parts[len(parts)-1]))}
}

// findOnDisk takes up what an earlier pass stored of the file.
func (d *download) findOnDisk() error {
	for _, path := range d.paths() {
		// The node offers a file again if our acknowledgement was lost, or withheld because its folders could not be synced.
		if d.matches(path) {
			d.haveBytes = d.SizeBytes
			d.foundWhole = true
			return d.commit(path)
		}
	}
	if info, err := os.Stat(d.partialPath()); err == nil {
		d.haveBytes = min(d.SizeBytes, uint64(info.Size()))
	}
	return nil
}

func (d *download) matches(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	if info, err := f.Stat(); err != nil || uint64(info.Size()) != d.SizeBytes {
		return false
	}
	file, err := NewFile(d.name, f, int64(d.SizeBytes))
	return err == nil && file.Digest == d.Digest
}

// resume opens the partial file and takes in what an earlier pass left there.
func (d *download) resume() (err error) {
	if err := os.MkdirAll(filepath.Dir(d.partialPath()), 0o755); err != nil {
		return err
	}
	trimParts(d.dir, filepath.Base(d.partialPath()), maxPartsANode-1)
	if d.partial, err = os.OpenFile(d.partialPath(), os.O_RDWR|os.O_CREATE, 0o644); err != nil {
		return err
	}
	d.hash = newDigest(d.name)
	had, err := io.Copy(d.hash, io.LimitReader(d.partial, int64(d.SizeBytes)))
	d.haveBytes = uint64(had)
	return errors.Join(err, d.partial.Truncate(had))
}

func (d *download) append(data []byte) error {
	if _, err := d.partial.Write(data); err != nil {
		return err
	}
	d.hash.Write(data)
	d.haveBytes += uint64(len(data))
	return nil
}

// pause releases the partial file until resume.
func (d *download) pause() {
	if d != nil && d.partial != nil {
		_ = d.partial.Close() // Whatever did not reach the disk is fetched again.
		d.partial = nil
	}
}

// finish checks the whole file and makes it durable under its name.
func (d *download) finish() error {
	defer d.pause()
	if Digest(d.hash.Sum(nil)) != d.Digest {
		return errors.Join(errDigest, os.Remove(d.partialPath()))
	}
	if err := d.disk.syncFile(d.partial); err != nil {
		return err
	}
	path := d.paths()[0]
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) || os.MkdirAll(filepath.Dir(path), 0o755) != nil {
		path = d.paths()[1]
	}
	if err := os.Rename(d.partialPath(), path); err != nil {
		return err
	}
	return d.commit(path)
}

// commit syncs the folders that lead to the whole file, and only then lets it be acknowledged.
// Any of them may be new, up to the collector's own, which has its entry one further up.
func (d *download) commit(path string) error {
	top := filepath.Dir(filepath.Dir(d.dir))
	for dir := path; dir != top && dir != filepath.Dir(dir); {
		dir = filepath.Dir(dir)
		err := d.disk.syncDir(dir)
		// The top folder need not be ours to read.
		foreign := dir == top && errors.Is(err, fs.ErrPermission)
		if err != nil && !foreign {
			return err
		}
	}
	d.finished = true
	return nil
}
