package main

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

type dialect struct {
	Includes []string  `xml:"include"`
	Entries  []entry   `xml:"enums>enum>entry"`
	Messages []message `xml:"messages>message"`
}

type entry struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type message struct {
	ID       uint32 `xml:"id,attr"`
	Name     string `xml:"name,attr"`
	Children []struct {
		XMLName xml.Name
		Type    string `xml:"type,attr"`
		Name    string `xml:"name,attr"`
		Units   string `xml:"units,attr"`
	} `xml:",any"`
}

type field struct {
	name, cType, units string
	count              int // 0 for a scalar
	extension          bool
}

var elementBytes = map[string]int{
	"char": 1, "int8_t": 1, "uint8_t": 1, "int16_t": 2, "uint16_t": 2,
	"int32_t": 4, "uint32_t": 4, "float": 4, "int64_t": 8, "uint64_t": 8, "double": 8,
}

func (f field) bytes() int { return elementBytes[f.cType] * max(1, f.count) }

func (d *dialect) load(dir, name string, seen map[string]bool) error {
	if seen[name] {
		return nil
	}
	seen[name] = true
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	var file dialect
	if err := xml.Unmarshal(data, &file); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	d.Entries = append(d.Entries, file.Entries...)
	d.Messages = append(d.Messages, file.Messages...)
	for _, include := range file.Includes {
		if err := d.load(dir, include, seen); err != nil {
			return err
		}
	}
	return nil
}

// wireFields orders base fields widest first; extensions follow as declared.
func (m message) wireFields() []field {
	var base, extensions []field
	into := &base
	for _, c := range m.Children {
		switch c.XMLName.Local {
		case "extensions":
			into = &extensions
		case "field":
			cType, size, _ := strings.Cut(strings.TrimSuffix(c.Type, "_mavlink_version"), "[")
			count, _ := strconv.Atoi(strings.TrimSuffix(size, "]"))
			*into = append(*into, field{c.Name, cType, c.Units, count, into == &extensions})
		}
	}
	slices.SortStableFunc(base, func(a, b field) int { return elementBytes[b.cType] - elementBytes[a.cType] })
	return append(base, extensions...)
}

// crcExtra digests the message's layout, so that peers with different layouts reject each other's frames.
func (m message) crcExtra() uint8 {
	text := []byte(m.Name + " ")
	for _, f := range m.wireFields() {
		if f.extension {
			break
		}
		text = fmt.Appendf(text, "%s %s ", f.cType, f.name)
		if f.count > 0 {
			text = append(text, byte(f.count))
		}
	}
	crc := uint16(0xFFFF)
	for _, b := range text {
		crc ^= uint16(b)
		for range 8 {
			crc = crc>>1 ^ 0x8408*(crc&1)
		}
	}
	return uint8(crc) ^ uint8(crc>>8)
}
