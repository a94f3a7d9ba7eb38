package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

// console is stderr, shared by log lines and one line of progress that they must not tear.
type console struct {
	out io.Writer
	// columns is 0 unless out is a terminal.
	columns int

	mu      sync.Mutex
	line    string
	shownAt time.Time
}

func newConsole(out io.Writer) *console {
	c := &console{out: out, shownAt: time.Now()}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		if c.columns, _, _ = term.GetSize(int(f.Fd())); c.columns == 0 {
			c.columns = 80
		}
	}
	return c
}

func (c *console) logger(verbose bool) zerolog.Logger {
	level := zerolog.InfoLevel
	if verbose {
		level = zerolog.DebugLevel
	}
	writer := zerolog.ConsoleWriter{
		Out: c, NoColor: c.columns == 0 || os.Getenv("NO_COLOR") != "", PartsExclude: []string{zerolog.TimestampFieldName},
	}
	return zerolog.New(writer).Level(level)
}

const eraseLine = "\r\x1b[K"

func (c *console) Write(text []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.line == "" {
		return c.out.Write(text)
	}
	_, err := fmt.Fprintf(c.out, "%s%s%s", eraseLine, text, c.line)
	return len(text), err
}

// progress rewrites the line on a terminal. Elsewhere it prints one every few seconds.
func (c *console) progress(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	every := 100 * time.Millisecond
	if c.columns == 0 {
		every = 3 * time.Second
	}
	if time.Since(c.shownAt) < every {
		return
	}
	c.shownAt = time.Now()
	line := []rune(fmt.Sprintf(format, args...))
	if c.columns == 0 {
		fmt.Fprintln(c.out, string(line))
		return
	}
	c.line = string(line[:min(len(line), c.columns-1)])
	fmt.Fprint(c.out, eraseLine, c.line)
}

func (c *console) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.line != "" {
		c.line = ""
		fmt.Fprint(c.out, eraseLine)
	}
}
