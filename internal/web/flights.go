package web

import (
	"archive/zip"
	"encoding/json"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"os"
	"path"
	"slices"
)

// listFlights gives the newest first. A flight that a power cut ended has a log and no result.
func (s *Server) listFlights(w http.ResponseWriter, _ *http.Request) {
	const most = 200
	folder, flights := os.DirFS(s.store.FlightsDir()), []object{}
	entries, _ := fs.ReadDir(folder, ".") // Before the first flight there is no folder.
	for _, e := range slices.Backward(entries) {
		files, _ := fs.ReadDir(folder, e.Name())
		var names []string
		for _, f := range files {
			if f.Type().IsRegular() {
				names = append(names, f.Name())
			}
		}
		if len(names) == 0 {
			continue
		}
		flight := object{"name": e.Name(), "files": names, "result": nil}
		if data, _ := fs.ReadFile(folder, path.Join(e.Name(), "result.json")); json.Valid(data) {
			flight["result"] = json.RawMessage(data)
		}
		if flights = append(flights, flight); len(flights) == most {
			break
		}
	}
	reply(w, http.StatusOK, object{"flights": flights})
}

func attach(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

func (s *Server) serveFlightFile(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name") + "/" + r.PathValue("file")
	file, err := os.OpenInRoot(s.store.FlightsDir(), name)
	if err == nil {
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if path.Ext(name) != ".png" {
				attach(w, r.PathValue("name")+"-"+info.Name())
			}
			http.ServeContent(w, r, name, info.ModTime(), file)
			return
		}
	}
	fail(w, http.StatusNotFound, "there is no such file")
}

func (s *Server) serveFlightZip(w http.ResponseWriter, r *http.Request) {
	serveZip(w, s.store.FlightsDir(), r.PathValue("name"), r.PathValue("name"))
}

func (s *Server) serveDataZip(w http.ResponseWriter, _ *http.Request) {
	serveZip(w, s.store.DataDir(), ".", "data")
}

// serveZip streams a folder within dir, without its unfinished files.
func serveZip(w http.ResponseWriter, dir, folder, name string) {
	root, err := os.OpenRoot(dir)
	if err == nil {
		defer func() { _ = root.Close() }()
		_, err = fs.ReadDir(root.FS(), folder)
	}
	if err != nil {
		fail(w, http.StatusNotFound, "nothing has been saved there")
		return
	}
	attach(w, name+".zip")
	w.Header().Set("Content-Type", "application/zip")
	archive := zip.NewWriter(w)
	err = fs.WalkDir(root.FS(), folder, func(file string, e fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case e.IsDir() && file != folder && e.Name()[0] == '.':
			return fs.SkipDir
		case !e.Type().IsRegular():
			return nil
		}
		return addToZip(archive, root, file)
	})
	if err != nil || archive.Close() != nil {
		// Only a broken connection keeps half a download from looking whole.
		panic(http.ErrAbortHandler)
	}
}

func addToZip(archive *zip.Writer, root *os.Root, name string) error {
	in, err := root.Open(name)
	if err != nil {
		return err
	}
	defer in.Close()
	info, err := in.Stat()
	if err != nil {
		return err
	}
	out, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: info.ModTime()})
	if err == nil {
		_, err = io.Copy(out, in)
	}
	return err
}
