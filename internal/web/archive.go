package web

import (
	"archive/zip"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
)

// packed is a folder within a directory, and the folder that its files get in a zip.
type packed struct{ dir, folder, as string }

func (p packed) there() bool {
	root, err := os.OpenRoot(p.dir)
	if err != nil {
		return false
	}
	defer func() { _ = root.Close() }()
	entries, _ := fs.ReadDir(root.FS(), p.folder)
	return len(entries) > 0
}

// serveZip streams folders, without their unfinished files.
func serveZip(w http.ResponseWriter, name string, folders []packed) {
	if len(folders) == 0 {
		fail(w, http.StatusNotFound, "nothing has been saved there")
		return
	}
	attach(w, name+".zip")
	w.Header().Set("Content-Type", "application/zip")
	archive := zip.NewWriter(w)
	for _, p := range folders {
		if p.addTo(archive) != nil {
			// Only a broken connection keeps half a download from looking whole.
			panic(http.ErrAbortHandler)
		}
	}
	if archive.Close() != nil {
		panic(http.ErrAbortHandler)
	}
}

func (p packed) addTo(archive *zip.Writer) error {
	root, err := os.OpenRoot(p.dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	files, err := fs.Sub(root.FS(), p.folder)
	if err != nil {
		return err
	}
	return fs.WalkDir(files, ".", func(file string, e fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case e.IsDir() && file != "." && e.Name()[0] == '.':
			return fs.SkipDir
		case !e.Type().IsRegular():
			return nil
		}
		return addToZip(archive, files, file, path.Join(p.as, file))
	})
}

func addToZip(archive *zip.Writer, files fs.FS, name, as string) error {
	in, err := files.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // It was only read.
	info, err := in.Stat()
	if err != nil {
		return err
	}
	out, err := archive.CreateHeader(&zip.FileHeader{Name: as, Method: zip.Deflate, Modified: info.ModTime()})
	if err == nil {
		_, err = io.Copy(out, in)
	}
	return err
}
