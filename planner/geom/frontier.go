package geom

// offer is a leg that a search may take, with the least length of a way through it.
type offer struct {
	metres   float64
	from, to int32
}

// frontier is a binary heap, least first. container/heap would allocate for every entry.
type frontier []offer

func (f *frontier) push(o offer) {
	*f = append(*f, o)
	heap, i := *f, len(*f)-1
	for ; i > 0 && heap[(i-1)/2].metres > o.metres; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = o
}

func (f *frontier) pop() offer {
	heap, last := *f, len(*f)-1
	top, i := heap[0], 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && heap[child+1].metres < heap[child].metres {
			child++
		}
		if heap[child].metres >= heap[last].metres {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = heap[last]
	*f = heap[:last]
	return top
}
