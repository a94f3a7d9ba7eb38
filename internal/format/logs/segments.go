package logs

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// segmentName matches the logs that Petrel writes in a flight's folder.
var segmentName = regexp.MustCompile(`^flight(-\d+)?\.tlog$`)

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Segments lists the logs of a flight's folder in the order flown. Any other path stands for itself.
func Segments(path string) ([]string, error) {
	if !isFolder(path) {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var logs []string
	for _, entry := range entries {
		if segmentName.MatchString(entry.Name()) {
			logs = append(logs, filepath.Join(path, entry.Name()))
		}
	}
	if len(logs) == 0 {
		return nil, fmt.Errorf("%s: is a folder without a flight.tlog; name a flight's folder, or a log", path)
	}
	slices.SortFunc(logs, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	return logs, nil
}
