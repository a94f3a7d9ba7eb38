package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	cdplog "github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"petrel/internal/testkit"
)

var screens = flag.String("screens", "", "folder for pictures of the page, on a phone and on a laptop")

const phoneWidthPx, phoneHeightPx = 390, 844

// phone is headless Chromium, worked with a finger.
type phone struct {
	*testing.T
	ctx       context.Context
	downloads string
}

func newPhone(t *testing.T) *phone {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on the PATH")
	}
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		// The page must work with nothing but its own server.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	})
	p := &phone{T: t, downloads: t.TempDir()}
	ctx, cancel := context.WithTimeout(t.Context(), 6*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	p.ctx, cancel = chromedp.NewContext(ctx, chromedp.WithListener(p.heard))
	t.Cleanup(cancel)
	p.do(upright, command(browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: p.downloads}))
	return p
}

var upright = chromedp.EmulateViewport(phoneWidthPx, phoneHeightPx, chromedp.EmulateMobile, chromedp.EmulateTouch)

func command[P any](c cdp.Command[P, cdp.Empty], params P) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, t *chromedp.Target) error {
		_, err := cdp.Call(ctx, t, c, params)
		return err
	})
}

// heard fails the test on any fault of the page's script, and on anything that its security policy has to block.
func (p *phone) heard(event any) {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		p.Errorf("the page threw %s", e.ExceptionDetails.Exception.Description)
	case *cdplog.EventEntryAdded:
		if e.Entry.Source == "security" {
			p.Error(e.Entry.Text)
		}
	}
}

func (p *phone) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	testkit.OK(p, chromedp.Do(p.ctx, actions...))
}

func evaluate[T any](p *phone, script string, args ...any) T {
	p.Helper()
	answer, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(script, args...)))
	testkit.OK(p, err)
	return answer
}

func (p *phone) open(address string) {
	p.Helper()
	p.do(chromedp.Navigate("http://" + address))
	p.sees("#state", "locked")
	p.types("#login input", pageToken)
	p.sees("nav", "Fly")
}

func (p *phone) until(what string, holds func() bool) {
	p.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.picture("failed")
			p.Fatalf("%s never came:\n%s", what, p.text("body"))
		}
	}
}

// text is what can be seen of some elements, if need be by scrolling.
func (p *phone) text(selector string) string {
	p.Helper()
	return evaluate[string](p,
		`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.innerText).join("\n").replaceAll("\u00a0", " ")`,
		selector)
}

func (p *phone) sees(selector string, texts ...string) {
	p.Helper()
	for _, text := range texts {
		p.until(fmt.Sprintf("%q in %s", text, selector), func() bool { return strings.Contains(p.text(selector), text) })
	}
}

// taps the first enabled element with a text, once nothing covers it.
func (p *phone) taps(selector, text string) {
	p.Helper()
	var at []float64
	p.until(fmt.Sprintf("%q to tap in %s", text, selector), func() bool {
		at = evaluate[[]float64](p, `(() => {
			const e = [...document.querySelectorAll(%q)].find(e => e.checkVisibility() && !e.disabled && e.innerText.includes(%q));
			if (!e) return [];
			e.scrollIntoView({block: "center"});
			const box = e.getBoundingClientRect(), x = box.x + box.width / 2, y = box.y + box.height / 2;
			return e.contains(document.elementFromPoint(x, y)) ? [x, y] : [];
		})()`, selector, text)
		return len(at) == 2
	})
	p.touches([2]float64(at))
}

// touches taps one point of the screen, or drags through several.
func (p *phone) touches(points ...[2]float64) {
	p.Helper()
	kind := input.DispatchTouchEventType("touchStart")
	for _, at := range points {
		p.do(command(input.DispatchTouchEvent,
			input.DispatchTouchEventParams{Type: kind, TouchPoints: []*input.TouchPoint{{X: at[0], Y: at[1]}}}))
		kind = "touchMove"
	}
	p.do(command(input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}}))
	// No finger is quicker, and two taps within that would be a double one.
	time.Sleep(350 * time.Millisecond)
}

func (p *phone) confirms(selector, text string) {
	p.Helper()
	p.taps(selector, text)
	p.taps(selector, "Sure?")
}

// types replaces a field's text.
func (p *phone) types(selector, text string) {
	p.Helper()
	p.taps(selector, "")
	evaluate[bool](p, `!document.activeElement.select()`)
	p.do(chromedp.KeyEvent(text + "\r"))
}

func (p *phone) chooses(selector, value string) {
	p.Helper()
	evaluate[bool](p, `Object.assign(document.querySelector(%q), {value: %q}).dispatchEvent(new Event("change"))`, selector, value)
}

// onMap is a place on the screen, so many pixels right of and above the middle of the map.
func (p *phone) onMap(rightPx, upPx float64) [2]float64 {
	p.Helper()
	middle := evaluate[[2]float64](p,
		`(box => [box.x + box.width / 2, box.y + box.height / 2])(document.getElementById("map").getBoundingClientRect())`)
	return [2]float64{middle[0] + rightPx, middle[1] - upPx}
}

// draws with a tool, by pixels right of and above the middle of the map.
func (p *phone) draws(tool string, points ...[2]float64) {
	p.Helper()
	p.taps("#tools button", tool)
	for _, at := range points {
		p.touches(p.onMap(at[0], at[1]))
	}
	p.taps("#tools button", "Finish")
}

// downloaded waits for a file, and takes it.
func (p *phone) downloaded(pattern string) (path string) {
	p.Helper()
	p.until("the download "+pattern, func() bool {
		paths, _ := filepath.Glob(filepath.Join(p.downloads, pattern))
		path = strings.Join(paths, "")
		return len(paths) == 1
	})
	return path
}

// fits checks that nothing makes the screen scroll sideways, and with -screens keeps pictures of it.
func (p *phone) fits(name string) {
	p.Helper()
	widths := evaluate[[]int](p, `[document.documentElement.scrollWidth, document.getElementById("panel").scrollWidth]`)
	if slices.Max(widths) != phoneWidthPx {
		p.Errorf("%s is %v pixels wide", name, widths)
	}
	p.picture(name)
}

func (p *phone) picture(name string) {
	if *screens == "" {
		return
	}
	save := func(size string) {
		time.Sleep(300 * time.Millisecond)
		png, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		testkit.OK(p, err)
		testkit.OK(p, os.WriteFile(filepath.Join(*screens, name+"-"+size+".png"), png, 0o644))
	}
	save("phone")
	p.do(chromedp.EmulateViewport(1280, 800, chromedp.EmulateMobile, chromedp.EmulateTouch))
	save("laptop")
	p.do(upright)
	time.Sleep(300 * time.Millisecond)
}
