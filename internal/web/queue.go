package web

import (
	"net/http"
	"strconv"

	"petrel/internal/queue"
)

func (s *Server) listQueue(w http.ResponseWriter, _ *http.Request) {
	type queueReply struct {
		Jobs []queue.Entry `json:"jobs"`
	}
	reply(w, http.StatusOK, queueReply{s.dispatcher.Queue()})
}

func (s *Server) reorderJob(w http.ResponseWriter, r *http.Request) {
	if err := readForm(r, "position"); err != nil {
		refuse(w, err, http.StatusBadRequest)
		return
	}
	position, err := strconv.Atoi(r.PostForm.Get("position"))
	if err != nil || position < 1 {
		fail(w, http.StatusUnprocessableEntity, "position must be a whole number; 1 is the next to be flown")
		return
	}
	settle(w, s.dispatcher.Reorder(r.PathValue("name"), position-1))
}

// cancelJob takes a route without a name for the next job.
func (s *Server) cancelJob(w http.ResponseWriter, r *http.Request) {
	settle(w, s.dispatcher.Cancel(r.PathValue("name")))
}
