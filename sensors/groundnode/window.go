package groundnode

import (
	"math"
	"slices"
)

const (
	// windowS is how much airtime is asked for ahead, which must cover the round trip.
	windowS = 0.5
	// A chunk counts as lost when one asked for later arrived reorderS ago.
	reorderS = 0.1
	// When nothing has come for quietS, the last probeChunks are asked for again. The others may only be queued on a slow
	// channel, which repeating them all would choke. If they were lost, the answer to the probe shows it.
	quietS      = 0.6
	probeChunks = 3
	// No later chunk shows the loss of a file's last ones, and the vehicle is about to leave. So they are asked for again
	// as soon as they are overdue, up to tailProbes times in a row.
	tailProbes = 4
	// aheadWindows bounds what is buffered beyond a missing chunk.
	aheadWindows = 16
)

type request struct {
	offset uint64
	askedS float64
	// overtakenS is when a later request was answered; 0 until then.
	overtakenS float64
}

// window decides which chunks of a file to ask for, and puts those that arrive in order.
type window struct {
	chunkBytes, chunks int
	chunkS             float64
	next, size         uint64
	asked              []request
	lost               []uint64
	early              map[uint64][]byte
	activeS            float64
	// roundTripS is the quickest answer so far, and paceS the recent time between chunks. The link may be much slower than chunkS says.
	roundTripS, paceS float64
	// askedS is the time of the last request and heardS of the last chunk; probes counts those of the tail since.
	askedS, heardS float64
	probes         int
}

func newWindow(from, size uint64, rateBps, nowS float64) *window {
	const chunksASecond, leastChunkBytes, leastChunks = 10, 32, 4
	w := &window{next: from, size: size, early: map[uint64][]byte{}, activeS: nowS, heardS: nowS, roundTripS: math.Inf(1)}
	w.chunkBytes = int(min(max(rateBps/8/chunksASecond, leastChunkBytes), maxChunkBytes))
	w.chunkS = 8 * float64(w.chunkBytes) / rateBps
	w.chunks = int(min(max(windowS/w.chunkS, leastChunks), 2*maxWantChunks))
	return w
}

// accept stores a chunk and reports whether it was new.
func (w *window) accept(offset, haveBytes uint64, data []byte, nowS float64) bool {
	step := uint64(w.chunkBytes)
	if offset < haveBytes || offset >= w.next || (offset-haveBytes)%step != 0 ||
		uint64(len(data)) != min(step, w.size-offset) || w.early[offset] != nil {
		return false
	}
	w.early[offset], w.activeS = data, nowS
	w.notePace(nowS)
	w.lost = slices.DeleteFunc(w.lost, func(o uint64) bool { return o == offset })
	if i := slices.IndexFunc(w.asked, func(r request) bool { return r.offset == offset }); i >= 0 {
		w.roundTripS = min(w.roundTripS, nowS-w.asked[i].askedS)
		for j := range w.asked[:i] {
			if w.asked[j].overtakenS == 0 {
				w.asked[j].overtakenS = nowS
			}
		}
		w.asked = slices.Delete(w.asked, i, i+1)
	}
	return true
}

func (w *window) notePace(nowS float64) {
	const weight = 0.25
	w.paceS += weight * (nowS - w.heardS - w.paceS)
	w.heardS = nowS
	w.probes = 0
}

// tailOverdue reports whether the whole file has been asked for, and all that is missing should have come by now.
func (w *window) tailOverdue(nowS float64) bool {
	dueS := max(w.askedS, w.heardS) + w.roundTripS + float64(len(w.asked))*max(w.chunkS, w.paceS)
	return w.next >= w.size && len(w.lost) == 0 && w.probes < tailProbes && nowS > dueS
}

// probe asks for the last chunks again.
func (w *window) probe(nowS float64, ask func(offset uint64, count int)) {
	w.askedS = nowS
	for _, r := range w.asked[max(0, len(w.asked)-probeChunks):] {
		ask(r.offset, 1)
	}
}

func (w *window) quiet(nowS float64) bool { return nowS-w.activeS > quietS+2*w.chunkS }

// awaits reports whether any chunk that was asked for may still come. A nil window awaits none.
func (w *window) awaits(nowS float64) bool {
	return w != nil && !w.quiet(nowS) && slices.ContainsFunc(w.asked, func(r request) bool { return r.overtakenS == 0 })
}

// refill calls ask for each run of chunks to request now.
func (w *window) refill(haveBytes uint64, nowS float64, ask func(offset uint64, count int)) {
	if w.quiet(nowS) {
		w.activeS = nowS
		w.probe(nowS, ask)
	} else if w.tailOverdue(nowS) {
		w.probes++
		w.probe(nowS, ask)
	}
	w.asked = slices.DeleteFunc(w.asked, func(r request) bool {
		lost := r.overtakenS > 0 && nowS-r.overtakenS >= reorderS
		if lost {
			w.lost = append(w.lost, r.offset)
		}
		return lost
	})
	// Topping up chunk by chunk would double the packets on a fast link.
	if len(w.asked) > w.chunks-max(1, w.chunks/4) {
		return
	}
	step := uint64(w.chunkBytes)
	var start uint64
	count := 0
	endOffset := min(w.size, haveBytes+aheadWindows*uint64(w.chunks)*step)
	for len(w.asked) < w.chunks && (len(w.lost) > 0 || w.next < endOffset) {
		offset := w.next
		if len(w.lost) > 0 {
			offset, w.lost = w.lost[0], w.lost[1:]
		} else {
			w.next += step
		}
		w.asked = append(w.asked, request{offset: offset, askedS: nowS})
		w.askedS = nowS
		if count > 0 && (offset != start+uint64(count)*step || count == maxWantChunks) {
			ask(start, count)
			count = 0
		}
		if count++; count == 1 {
			start = offset
		}
	}
	if count > 0 {
		ask(start, count)
	}
}
