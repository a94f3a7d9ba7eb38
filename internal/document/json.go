package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// jsonParser is separate from the YAML one for the sake of large generated jobs: it needs a tenth of the memory.
type jsonParser struct {
	*json.Decoder
	text                 []byte
	counted, line, nodes int
}

func parseJSON(text []byte) (*node, error) {
	p := jsonParser{Decoder: json.NewDecoder(bytes.NewReader(text)), text: text, line: 1}
	p.UseNumber()
	root, err := p.value(0)
	if err != nil {
		return nil, err
	}
	if _, err := p.Token(); !errors.Is(err, io.EOF) {
		return nil, &syntaxError{p.here(), "more follows the closing brace"}
	}
	return root, nil
}

func (p *jsonParser) here() int {
	offset := int(p.InputOffset())
	p.line += bytes.Count(p.text[p.counted:offset], []byte("\n"))
	p.counted = offset
	return p.line
}

func (p *jsonParser) next() (json.Token, error) {
	token, err := p.Token()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, &syntaxError{p.here(), "the file ends too soon; was it cut short?"}
	} else if err != nil {
		return nil, &syntaxError{p.here(), err.Error()}
	}
	return token, nil
}

func (p *jsonParser) value(depth int) (*node, error) {
	token, err := p.next()
	if err != nil {
		return nil, err
	}
	n := &node{line: int32(p.here())}
	if p.nodes++; p.nodes > maxNodes {
		return nil, tooMany(p.line)
	}
	switch t := token.(type) {
	case string:
		n.kind, n.text = quoted, t
	case json.Number, bool:
		n.kind, n.text = plain, fmt.Sprint(t)
	case json.Delim:
		if depth == MaxDepth {
			return nil, tooDeep(p.line)
		}
		if n.kind = list; t == '{' {
			n.kind = mapping
		}
		err = p.members(n, depth)
	}
	return n, err
}

func (p *jsonParser) members(n *node, depth int) error {
	for p.More() {
		var key string
		if n.kind == mapping {
			token, err := p.next()
			if err != nil {
				return err
			}
			key, _ = token.(string)
		}
		child, err := p.value(depth + 1)
		if err != nil {
			return err
		}
		child.key, n.children = key, append(n.children, child)
	}
	_, err := p.next()
	return err
}
