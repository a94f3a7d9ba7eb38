package queue

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"petrel/internal/atomicfile"
	"petrel/sensors/groundnode"
)

// The folders, within the watched one, of jobs that are no longer waiting.
const (
	doneDir      = "done"
	heldDir      = "held"
	cancelledDir = "cancelled"
	replacedDir  = "replaced"
)

const (
	// submittedPrefix marks the one job that was uploaded from the page. It goes first until the pilot moves it.
	submittedPrefix = "next+"
	orderRecord     = "queue/order"
	mostQueued      = 200
)

// ErrNoSuchJob means that a name is not that of a job in the queue.
var ErrNoSuchJob = errors.New("no such job is waiting")

// ErrQueueFull refuses one more job.
var ErrQueueFull = fmt.Errorf("the queue holds its limit of %d jobs; cancel some", mostQueued)

func submitted(path string) bool { return strings.HasPrefix(filepath.Base(path), submittedPrefix) }

// TitleOf is a job's name for people.
func TitleOf(path string) string { return strings.TrimPrefix(filepath.Base(path), submittedPrefix) }

// Entry is a job in the queue.
type Entry struct {
	// Name identifies it, and Title is the same for people.
	Name  string `json:"name"`
	Title string `json:"title"`
	// Held is true of one that is not flown until it is put back. Standing is the config's job, which comes last.
	Held     bool `json:"held"`
	Standing bool `json:"standing"`
	// Uploaded is the one that the next upload from the page replaces.
	Uploaded bool `json:"uploaded"`
	// Fault is why it is passed over, if it is.
	Fault string `json:"fault"`
}

// placed reports whether the pilot has given a job its turn.
func (q *Queue) placed(path string) bool {
	return path != q.standing && (submitted(path) || slices.Contains(q.order, filepath.Base(path)))
}

// ordered lists what may be flown: first the jobs that were placed, and then the rest as the folder has them.
func (q *Queue) ordered() []string {
	rank := func(path string) int {
		if !q.placed(path) {
			return len(q.order)
		}
		return slices.Index(q.order, filepath.Base(path))
	}
	paths := q.paths()
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	return paths
}

// waiting names the jobs of the watched folder in their order.
func (q *Queue) waiting() (names []string) {
	for _, path := range q.ordered() {
		if path != q.standing {
			names = append(names, filepath.Base(path))
		}
	}
	return names
}

func (q *Queue) setOrder(names []string) error {
	q.order = names
	return q.store.Save(orderRecord, names)
}

// unplace keeps a later file of the same name from taking a turn that it was never given.
func (q *Queue) unplace(name string) error {
	if !slices.Contains(q.order, name) {
		return nil
	}
	return q.setOrder(without(q.order, name))
}

func without(names []string, name string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(other string) bool { return other == name })
}

// place gives a job its turn, counted from 0. One past the end is the last.
func (q *Queue) place(name string, turn int) error {
	others := without(q.waiting(), name)
	return q.setOrder(slices.Insert(others, min(turn, len(others)), name))
}

// Entries lists the jobs in the order in which they will be flown.
func (q *Queue) Entries() []Entry {
	q.mu.Lock()
	defer q.mu.Unlock()
	entries := []Entry{}
	for _, path := range q.ordered() {
		entry := Entry{Name: filepath.Base(path), Title: TitleOf(path), Uploaded: submitted(path)}
		if path == q.standing {
			entry = Entry{Name: standingName, Title: filepath.Base(path), Standing: true, Held: q.standingHeld}
		}
		if fault := q.fault(q.seen[path]); fault != nil {
			entry.Fault = fault.Error()
		}
		entries = append(entries, entry)
	}
	for _, path := range q.strays() {
		entries = append(entries, Entry{Name: filepath.Base(path), Title: TitleOf(path), Fault: q.ownedText(path)})
	}
	for _, path := range filesIn(filepath.Join(q.dir, heldDir)) {
		entries = append(entries, Entry{Name: filepath.Base(path), Title: TitleOf(path), Held: true})
	}
	return entries
}

// standingName has no extension, so it is never that of a job in the folder.
const standingName = "standing"

// find gives the path of a job that is waiting or held.
func (q *Queue) find(name string) (string, error) {
	if name == standingName && q.standing != "" {
		return q.standing, nil
	}
	for _, path := range slices.Concat(q.paths(), q.strays(), filesIn(filepath.Join(q.dir, heldDir))) {
		if path != q.standing && filepath.Base(path) == name {
			return path, nil
		}
	}
	return "", ErrNoSuchJob
}

// freePath numbers a name that a file in dir has, or a job that is waiting or held.
func (q *Queue) freePath(dir, name, own string) string {
	extension := filepath.Ext(name)
	numbered := name
	taken := func(dir string) bool {
		path := filepath.Join(dir, numbered)
		_, err := os.Lstat(path)
		return err == nil && path != own
	}
	for number := 2; slices.ContainsFunc([]string{dir, q.dir, filepath.Join(q.dir, heldDir)}, taken); number++ {
		numbered = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(name, extension), number, extension)
	}
	return filepath.Join(dir, numbered)
}

// move puts a job in one of the folders, or with "" back among the waiting, and overwrites nothing.
func (q *Queue) move(path, folder string) (target string, err error) {
	dir := filepath.Join(q.dir, folder)
	target = q.freePath(dir, TitleOf(path), path)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	if err := os.Rename(path, target); err != nil {
		return "", err
	}
	// The battery may be pulled next, and a cancelled job must not come back.
	return target, errors.Join(atomicfile.SyncDir(q.dir), q.unplace(filepath.Base(path)))
}

func fileNameOf(title string) string {
	return groundnode.SafeName(strings.TrimSuffix(title, filepath.Ext(title))) + ".json"
}

// Submit makes a job the next. The one submitted before it, if that is still waiting, is replaced.
func (q *Queue) Submit(title string, content []byte) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, path := range filesIn(q.dir) {
		if !submitted(path) {
			continue
		}
		if _, err := q.move(path, replacedDir); err != nil {
			return err
		}
	}
	name := submittedPrefix + fileNameOf(title)
	if err := q.unplace(name); err != nil {
		return err
	}
	return q.write(filepath.Join(q.dir, name), content)
}

func (q *Queue) write(path string, content []byte) error {
	if err := os.MkdirAll(q.dir, 0o775); err != nil {
		return err
	}
	return atomicfile.Write(path, content)
}

// Add puts one more job in the queue.
func (q *Queue) Add(title string, content []byte, turn int) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting()) >= mostQueued {
		return ErrQueueFull
	}
	path := q.freePath(q.dir, fileNameOf(title), "")
	if err := q.write(path, content); err != nil {
		return err
	}
	return q.place(filepath.Base(path), turn)
}

// Reorder gives a job another turn, and puts a held one back.
func (q *Queue) Reorder(name string, turn int) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	path, err := q.find(name)
	switch {
	case err != nil:
		return err
	case path == q.standing:
		q.standingHeld = false
		return nil
	case filepath.Dir(path) != filepath.Clean(q.dir):
		path, err = q.move(path, "")
	}
	if err != nil {
		return err
	}
	return q.place(filepath.Base(path), turn)
}

// Cancel takes a job out of the queue, and gives its digest if it can be read. The config's job is held until the daemon restarts.
func (q *Queue) Cancel(name string) (digest string, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	path, err := q.find(name)
	if err != nil {
		return "", err
	}
	if path == q.standing {
		q.standingHeld = true
		return q.readNow(path).File.Digest, nil
	}
	// The files that a held job names lie beside the waiting ones.
	if filepath.Dir(path) != filepath.Clean(q.dir) {
		if path, err = q.move(path, ""); err != nil {
			return "", err
		}
	}
	digest = q.readNow(path).File.Digest
	_, err = q.move(path, cancelledDir)
	return digest, err
}
