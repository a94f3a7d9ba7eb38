package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"mime"
	"net/http"
	"slices"
	"strings"

	"petrel/internal/daemon"
	"petrel/internal/document"
	"petrel/internal/queue"
	"petrel/internal/store"
)

// reply answers with a struct as JSON, and adds the API's version to its fields.
func reply(w http.ResponseWriter, code int, body any) {
	data, err := json.Marshal(body)
	if err != nil {
		fail(w, http.StatusInternalServerError, err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	if len(data) > len("{}") {
		data[0] = ','
	} else {
		data = data[1:]
	}
	_, _ = fmt.Fprintf(w, `{"version":%d%s`, Version, data) // A client that has gone needs no answer.
}

type (
	emptyReply struct{}
	errorReply struct {
		Error string `json:"error"`
	}
)

func fail(w http.ResponseWriter, code int, why string) { reply(w, code, errorReply{why}) }

// refuse answers with the status that an error calls for, or otherwise with the one given.
func refuse(w http.ResponseWriter, err error, otherwise int) {
	large, isLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case isLarge:
		fail(w, http.StatusRequestEntityTooLarge, tooLarge(large.Limit))
	case errors.Is(err, daemon.ErrBusy), errors.Is(err, daemon.ErrArmed), errors.Is(err, queue.ErrQueueFull):
		fail(w, http.StatusConflict, err.Error())
	case errors.Is(err, queue.ErrNoSuchJob):
		fail(w, http.StatusNotFound, err.Error())
	case errors.Is(err, store.ErrShelf):
		fail(w, http.StatusUnprocessableEntity, err.Error())
	default:
		fail(w, otherwise, err.Error())
	}
}

// settle answers a request that changes a file, and has nothing to give.
func settle(w http.ResponseWriter, err error) {
	switch {
	case err == nil:
		reply(w, http.StatusOK, emptyReply{})
	case errors.Is(err, fs.ErrNotExist):
		fail(w, http.StatusNotFound, "there is no such file")
	default:
		refuse(w, err, http.StatusInternalServerError)
	}
}

func attach(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// sendFile answers with data that the browser saves under name and never shows.
func sendFile(w http.ResponseWriter, name string, data []byte) {
	attach(w, name)
	w.Header().Set("Content-Type", "application/octet-stream")
	_, _ = w.Write(data) // A client that has gone needs no answer.
}

// readForm takes a form in either encoding into r.PostForm, and refuses any field but those named.
func readForm(r *http.Request, fields ...string) error {
	if err := r.ParseForm(); err != nil {
		return err
	}
	err := r.ParseMultipartForm(maxFormBytes)
	if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return err
	}
	known := strings.Join(fields, ", ")
	if err != nil && len(r.PostForm) == 0 && r.ContentLength > int64(len("{}")) {
		return fmt.Errorf("send a form, with the fields %s", known)
	}
	for name := range r.PostForm {
		if !slices.Contains(fields, name) {
			return fmt.Errorf("%s is not one of the form's fields: %s", document.Quote(name), known)
		}
	}
	return nil
}
