package queue

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"petrel/internal/document"
	"petrel/mission"
)

var jobExtensions = []string{".yaml", ".yml", ".json", ".plan", ".waypoints"}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

// folder tells the watched folder's jobs and lists from the files that only lie beside them.
type folder struct {
	dir, standing string
	warn          func(string)
	// read holds the stamp at which each job, and each folder of old jobs, was searched for the files that they name.
	read map[string]string
	// namedBy gives the job that names a file, by the file's key. It outlasts the job, whose zones are still no sites.
	namedBy map[string]string
	// flyable says of a file that a job names whether it is a job, plan or mission itself.
	flyable map[string]verdict
	// told holds the files that have been named as passed over.
	told map[string]bool
}

// key is the same for all the ways in which a job might spell a file's name.
func key(name string) string { return strings.ToLower(path.Base(strings.ReplaceAll(name, `\`, "/"))) }

func stampOf(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return "missing"
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
}

func filesIn(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir) // A folder that is not there holds no jobs.
	for _, e := range entries {
		if !e.IsDir() {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}

// paths lists what may be flown: the jobs and then the lists, each by name, and then the config's job.
func (f *folder) paths() []string {
	files := filesIn(f.dir)
	maps.DeleteFunc(f.told, func(path string, _ bool) bool { return !slices.Contains(files, path) })
	f.learnNames(files)
	var jobs, lists []string
	for _, path := range files {
		name := filepath.Base(path)
		switch {
		case strings.HasPrefix(name, "."), strings.HasPrefix(name, "~$"):
			f.passOver(path, "it is a hidden or temporary file")
		case f.owner(path) != "":
			f.passOver(path, f.ownedText(path))
		case hasExtension(name, jobExtensions...):
			jobs = append(jobs, path)
		case mission.IsList(name):
			lists = append(lists, path)
		default:
			f.passOver(path, "its extension is not that of a job, plan, mission or list of sites")
		}
	}
	if f.standing != "" {
		lists = append(lists, f.standing)
	}
	return append(jobs, lists...)
}

// owner is the job that a file belongs to, or "". A file that is itself a job, plan or mission belongs to none.
func (f *folder) owner(path string) string {
	job := f.namedBy[key(path)]
	if job == "" || !hasExtension(path, jobExtensions...) {
		return job
	}
	stamp := stampOf(path)
	if known := f.flyable[path]; known.stamp != stamp {
		_, err := mission.Load(path)
		f.flyable[path] = verdict{stamp: stamp, holds: err == nil}
	}
	if f.flyable[path].holds {
		return ""
	}
	return job
}

// verdict is something found of a file as it was at a stamp.
type verdict struct {
	stamp string
	holds bool
}

func (f *folder) ownedText(path string) string {
	return "it belongs to the job " + f.owner(path) + "; to fly it alone, give it another name"
}

// strays are the lists that are newer than the old job which names them. They may be meant to be flown, or be that job's zones.
func (f *folder) strays() (paths []string) {
	for _, path := range filesIn(f.dir) {
		job := f.owner(path)
		if _, err := os.Stat(filepath.Join(f.dir, filepath.Base(job))); job == "" || job == f.standing || err == nil {
			continue
		}
		list, listErr := os.Stat(path)
		old, oldErr := os.Stat(job)
		if listErr == nil && oldErr == nil && list.ModTime().Sub(old.ModTime()) > time.Minute {
			paths = append(paths, path)
		}
	}
	return paths
}

func (f *folder) passOver(path, why string) {
	if !f.told[path] {
		f.told[path] = true
		f.warn(path + " is skipped: " + why)
	}
}

// learnNames looks also at jobs that have been put away, since the files that they name stay behind.
func (f *folder) learnNames(files []string) {
	if len(files) == 0 {
		return
	}
	jobs := slices.Concat(files, []string{f.standing})
	read := map[string]string{}
	for _, name := range []string{doneDir, heldDir, cancelledDir} {
		folder := filepath.Join(f.dir, name)
		if read[folder] = stampOf(folder); read[folder] != f.read[folder] {
			jobs = append(jobs, filesIn(folder)...)
		}
	}
	for _, job := range jobs {
		if job != f.standing && !hasExtension(job, ".yaml", ".yml", ".json") {
			continue
		}
		read[job] = stampOf(job)
		if read[job] == f.read[job] {
			continue
		}
		data, _ := document.ReadFile(job) // The queue reports a job that cannot be read.
		for _, name := range mission.NamedFiles(data) {
			if key(name) != key(job) {
				f.namedBy[key(name)] = job
			}
		}
	}
	f.read = read
}

var zoneWords = regexp.MustCompile(`(?i)no[ _.-]?(fly|go)|nfz|zone|fence|keep[ _.-]?out|` +
	`restrict|prohibit|forbid|exclu|airspace|obstacle|hazard|avoid|danger`)

// checkNotZones refuses a list that may be a job's no-fly file, copied in before the job.
func checkNotZones(path string, job *mission.JobFile) error {
	const cure = ", so it may hold no-fly zones; to fly it, load it on the page or name it in a job's sites_file"
	polygons, circles := job.HasAreas()
	switch {
	case polygons, circles && hasExtension(path, ".kml", ".kmz", ".geojson"):
		return errors.New("it is a map of areas" + cure)
	case circles && zoneWords.MatchString(filepath.Base(path)):
		return fmt.Errorf("it holds circles and its name has %q%s", zoneWords.FindString(filepath.Base(path)), cure)
	}
	return nil
}
