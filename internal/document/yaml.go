package document

import (
	"errors"
	"fmt"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

const (
	// maxYAMLBytes is lower than MaxFileBytes because the YAML parser needs some 100 bytes for each that it reads.
	maxYAMLBytes = 4 << 20
	// maxKeys bounds one mapping, on which the YAML parser takes quadratic time.
	maxKeys = 1000
)

func parseYAML(text []byte) (root *node, err error) {
	if len(text) > maxYAMLBytes {
		return nil, fmt.Errorf("is larger than the limit of %d MB for YAML; use JSON or sites_file", maxYAMLBytes>>20)
	}
	// The library panics on some malformed input.
	defer func() {
		if recover() != nil {
			root, err = nil, errors.New("is not valid YAML")
		}
	}()
	tokens := lexer.Tokenize(string(text))
	if err := checkShape(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0)
	if fault, ok := errors.AsType[yaml.Error](err); ok {
		return nil, &syntaxError{fault.GetToken().Position.Line, strings.Join(strings.Fields(fault.GetMessage()), " ")}
	} else if err != nil {
		return nil, err
	}
	c := converter{anchors: map[string]ast.Node{}}
	for _, doc := range file.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); doc.Body == nil || directive {
			continue
		}
		if root != nil {
			return nil, &syntaxError{doc.Body.GetToken().Position.Line, "a second document starts here; keep one to a file"}
		}
		if root, err = c.convert(doc.Body, 0); err != nil {
			return nil, err
		}
	}
	return root, nil
}

// checkShape refuses deep nesting and huge mappings before the parser spends time on them.
func checkShape(tokens token.Tokens) error {
	type level struct{ column, keys int }
	var block []level
	flow := 0
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			flow++
		case token.SequenceEndType, token.MappingEndType:
			flow--
		case token.SequenceEntryType, token.MappingKeyType, token.MappingValueType:
			if flow > 0 {
				continue
			}
			column, isKey := t.Position.Column, t.Type == token.MappingValueType && t.Prev != nil
			if isKey {
				column = t.Prev.Position.Column
			}
			for len(block) > 0 && block[len(block)-1].column > column {
				block = block[:len(block)-1]
			}
			if len(block) == 0 || block[len(block)-1].column < column {
				block = append(block, level{column: column})
			}
			if top := &block[len(block)-1]; isKey {
				if top.keys++; top.keys > maxKeys {
					return &syntaxError{t.Position.Line, fmt.Sprintf("a mapping has more than %d keys", maxKeys)}
				}
			}
		}
		if flow+len(block) > MaxDepth {
			return tooDeep(t.Position.Line)
		}
	}
	return nil
}

type converter struct {
	anchors map[string]ast.Node
	nodes   int
}

func (c *converter) convert(source ast.Node, depth int) (*node, error) {
	line := source.GetToken().Position.Line
	if c.nodes++; c.nodes > maxNodes {
		return nil, tooMany(line)
	} else if depth > MaxDepth {
		return nil, tooDeep(line)
	}
	n := &node{line: int32(line)}
	switch s := source.(type) {
	case *ast.NullNode:
	case *ast.AnchorNode:
		c.anchors[s.Name.String()] = s.Value
		return c.convert(s.Value, depth)
	case *ast.AliasNode:
		if target, ok := c.anchors[s.Value.String()]; ok {
			return c.convert(target, depth+1)
		}
		return nil, &syntaxError{line, "no anchor is named " + Quote(s.Value.String())}
	case *ast.TagNode:
		return c.convert(s.Value, depth+1)
	case *ast.LiteralNode:
		n.kind, n.text = quoted, s.Value.Value
	case *ast.SequenceNode:
		n.kind = list
		for _, value := range s.Values {
			child, err := c.convert(value, depth+1)
			if err != nil {
				return nil, err
			}
			n.children = append(n.children, child)
		}
	case *ast.MappingNode:
		return n, c.fields(n, s.Values, depth)
	case *ast.MappingValueNode:
		return n, c.fields(n, []*ast.MappingValueNode{s}, depth)
	default:
		t := source.GetToken()
		if n.kind, n.text = plain, t.Value; t.Type == token.SingleQuoteType || t.Type == token.DoubleQuoteType {
			n.kind = quoted
		}
	}
	return n, nil
}

func (c *converter) fields(n *node, pairs []*ast.MappingValueNode, depth int) error {
	n.kind = mapping
	var merged []*node
	for _, pair := range pairs {
		child, err := c.convert(pair.Value, depth+1)
		if err != nil {
			return err
		}
		if pair.Key.IsMergeKey() {
			merged = append(merged, child.children...)
			continue
		}
		key := pair.Key.GetToken()
		child.key, child.line, n.children = key.Value, int32(key.Position.Line), append(n.children, child)
	}
	for _, child := range merged {
		if n.child(child.key) == nil {
			n.children = append(n.children, child)
		}
	}
	return nil
}
