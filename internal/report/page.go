package report

import (
	"bytes"
	"fmt"
	"html"
	"strings"
	"unicode"

	"petrel/internal/units"
)

// markup is HTML that this package wrote. Nothing read from a file may be converted to it.
type markup string

// page is the report so far. It does without html/template, whose calls by reflection
// would make the linker keep every method of the whole program.
type page struct{ bytes.Buffer }

// write adds a line. Every argument that is not a number or markup is escaped, for elements and quoted attributes alike.
func (p *page) write(format markup, args ...any) {
	for i, arg := range args {
		switch arg.(type) {
		case markup, int, float64:
		default:
			args[i] = escape(fmt.Sprint(arg))
		}
	}
	fmt.Fprintf(p, string(format), args...)
	p.WriteByte('\n')
}

// escape also replaces what could hide or reorder the text round it, and cuts a text too long to be read.
func escape(text string) string {
	const longest = 600
	return html.EscapeString(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, units.Shorten(text, longest)))
}

// section opens one; the function that it gives closes it.
func (p *page) section(id markup, title string) (end func()) {
	p.write(`<section id="%s"><h2>%s</h2>`, id, title)
	return func() { p.write(`</section>`) }
}

// fact is a labelled line.
func (p *page) fact(label, format string, args ...any) {
	p.write(`<dl><dt>%s</dt><dd>%s</dd></dl>`, label, fmt.Sprintf(format, args...))
}

func (p *page) paragraph(text string) { p.write(`<p>%s</p>`, text) }

func (p *page) aside(text string) { p.write(`<p class="aside">%s</p>`, text) }
