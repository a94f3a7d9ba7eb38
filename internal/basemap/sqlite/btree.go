package sqlite

import (
	"encoding/binary"
	"sort"
)

// maxDepth is SQLite's own limit on the levels of a b-tree.
const maxDepth = 20

// The kinds of b-tree page.
const (
	indexInterior = 2
	tableInterior = 5
	indexLeaf     = 10
	tableLeaf     = 13
)

// page is a node of a b-tree. A table's tree has its rows in the leaves; an index has entries in every node.
type page struct {
	number uint32
	kind   byte
	data   []byte
	// offsets has two bytes for each cell: where in data it starts.
	offsets   []byte
	lastChild uint32
}

// cell is a row or an index entry, and the child page that holds all before it.
type cell struct {
	child     uint32
	rowID     int64
	sizeBytes int64
	// local is the start of the record. The rest is in a chain of pages from overflow.
	local    []byte
	overflow uint32
}

func (p *page) cells() int { return len(p.offsets) / 2 }

func (p *page) leaf() bool { return p.kind == indexLeaf || p.kind == tableLeaf }

func (db *DB) page(number uint32, depth int) (*page, error) {
	if depth > maxDepth {
		return nil, damaged(number)
	}
	p := &page{number: number, data: make([]byte, db.usableBytes)}
	if err := db.read(number, p.data); err != nil {
		return nil, err
	}
	header := p.data
	if number == 1 {
		header = header[headerBytes:]
	}
	p.kind = header[0]
	count := int(binary.BigEndian.Uint16(header[3:]))
	switch p.kind {
	case indexLeaf, tableLeaf:
		p.offsets = header[8:]
	case indexInterior, tableInterior:
		p.lastChild = binary.BigEndian.Uint32(header[8:])
		p.offsets = header[12:]
	default:
		return nil, damaged(number)
	}
	if 2*count > len(p.offsets) {
		return nil, damaged(number)
	}
	p.offsets = p.offsets[:2*count]
	return p, nil
}

// cell gives the cell at an index. The one past the last has only a child.
func (p *page) cell(i int) (cell, error) {
	if i == p.cells() {
		return cell{child: p.lastChild}, nil
	}
	var c cell
	in := decoder{data: p.data}
	in.take(int(binary.BigEndian.Uint16(p.offsets[2*i:])))
	if !p.leaf() {
		c.child = in.pageNumber()
	}
	if p.kind != tableInterior {
		c.sizeBytes = in.varint()
	}
	if p.kind == tableInterior || p.kind == tableLeaf {
		c.rowID = in.varint()
	}
	c.local = in.take(p.localBytes(c.sizeBytes))
	if int64(len(c.local)) < c.sizeBytes {
		c.overflow = in.pageNumber()
	}
	if in.failed || c.sizeBytes < 0 {
		return cell{}, damaged(p.number)
	}
	return c, nil
}

// localBytes is how much of a record stays on its page, by the file format's rule.
func (p *page) localBytes(sizeBytes int64) int {
	usable := int64(len(p.data))
	least := (usable-12)*32/255 - 23
	most := (usable-12)*64/255 - 23
	if p.kind == tableLeaf {
		most = usable - 35
	}
	if sizeBytes <= most {
		return int(sizeBytes)
	}
	if fitted := least + (sizeBytes-least)%(usable-4); fitted <= most {
		return int(fitted)
	}
	return int(least)
}

// find gives a cell for which compare is 0. compare is negative for cells before that one.
func (db *DB) find(root uint32, compare func(cell) (int, error)) (cell, error) {
	number := root
	for depth := 1; ; depth++ {
		p, err := db.page(number, depth)
		if err != nil {
			return cell{}, err
		}
		i, equal := sort.Find(p.cells(), func(i int) (order int) {
			var c cell
			if err == nil {
				c, err = p.cell(i)
			}
			if err == nil {
				order, err = compare(c)
			}
			return -order
		})
		if err != nil {
			return cell{}, err
		}
		c, err := p.cell(i)
		if err != nil || equal && p.kind != tableInterior {
			return c, err
		}
		if p.leaf() {
			return cell{}, ErrNoRow
		}
		number = c.child
	}
}

// walk visits a tree's rows or entries in order, until visit says no more or fails.
func (db *DB) walk(root uint32, backward bool, visit func(cell) (more bool, err error)) error {
	// A damaged tree may lead to a page twice, and so on without end.
	pagesLeft := db.pages
	var descend func(number uint32, depth int) (bool, error)
	descend = func(number uint32, depth int) (bool, error) {
		pagesLeft--
		if pagesLeft < 0 {
			return false, damaged(number)
		}
		p, err := db.page(number, depth)
		if err != nil {
			return false, err
		}
		// Children and cells alternate, with a child at each end.
		last := 2 * p.cells()
		for step := range last + 1 {
			if backward {
				step = last - step
			}
			isChild := step%2 == 0
			if isChild && p.leaf() || !isChild && p.kind == tableInterior {
				continue
			}
			c, err := p.cell(step / 2)
			if err != nil {
				return false, err
			}
			var more bool
			if isChild {
				more, err = descend(c.child, depth+1)
			} else {
				more, err = visit(c)
			}
			if !more || err != nil {
				return false, err
			}
		}
		return true, nil
	}
	_, err := descend(root, 1)
	return err
}
