package groundnode

import (
	"crypto/sha256"
	"encoding/hex"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const (
	// partialDir holds the parts of a node's unfinished files. No name from a node can reach it, as leading dots are escaped.
	partialDir = ".partial"
	// A node offers one file at a time, so a part of another may yet be wanted.
	maxPartsANode = 4
	// partLife is for nodes that are never heard again.
	partLife = 90 * 24 * time.Hour
)

// trimParts deletes a node's parts but for the one named inUse, and the newest few others that have not outlived partLife.
// The node still has whatever it wants delivered, so a mistake costs only airtime.
func trimParts(nodeDir, inUse string, keep int) {
	dir := filepath.Join(nodeDir, partialDir)
	others := slices.DeleteFunc(listParts(dir), func(part fs.FileInfo) bool { return part.Name() == inUse })
	for i, part := range others {
		if i >= keep || time.Since(part.ModTime()) > partLife {
			_ = os.Remove(filepath.Join(dir, part.Name())) // The next flight tries again.
		}
	}
}

// trimAllParts is trimParts for every node that has a folder.
func trimAllParts(dataDir string) {
	nodes, _ := os.ReadDir(dataDir) // There is none before the first file.
	for _, node := range nodes {
		trimParts(filepath.Join(dataDir, node.Name()), "", maxPartsANode)
	}
}

// listParts gives the files that are named after a digest, newest first.
func listParts(dir string) (parts []fs.FileInfo) {
	entries, _ := os.ReadDir(dir) // What cannot be listed is left alone.
	for _, entry := range entries {
		digest, err := hex.DecodeString(entry.Name())
		if err != nil || len(digest) != sha256.Size {
			continue
		}
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() {
			parts = append(parts, info)
		}
	}
	slices.SortFunc(parts, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	return parts
}
