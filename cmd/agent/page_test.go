package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"petrel/internal/flight"
	"petrel/internal/sim"
	"petrel/internal/testkit"
)

// daemon runs `agent run` until the test ends, and gives the page's address.
func (u user) daemon(config string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(u, err)
	address := listener.Addr().String()
	listener.Close()
	token := testkit.File(u, "token", pageToken+"\n")
	path := testkit.File(u, "petrel.yaml", fmt.Sprintf("version: 1\n%s\nweb: {listen: %q, token_file: %q}\n", config, address, token))
	done := make(chan int)
	go func() {
		done <- execute(u.Context(), []string{"run", "--config", path, "--state-dir", u.path("state")}, io.Discard, io.Discard)
	}()
	u.Cleanup(func() {
		if status := <-done; status != 0 {
			u.Errorf("the daemon stopped with status %d", status)
		}
	})
	for range 200 {
		if conn, err := net.Dial("tcp", address); err == nil {
			_ = conn.Close()
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	return address
}

const pageToken = "a token of some length"

func TestASecondDaemonIsLockedOut(t *testing.T) {
	u := newUser(t)
	link := "link: " + u.simulator(sim.Config{})
	u.daemon(link)
	if status, _, stderr := u.run("run", "--config", testkit.File(t, "c.yaml", "version: 1\nweb: {listen: \"off\"}\n"+link)); status != 1 || !strings.Contains(stderr, u.path("state")) {
		t.Error(status, stderr)
	}
}

func phone(t *testing.T) context.Context {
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
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

func TestASpreadsheetIsLoadedFlownAndReportedOnAPhone(t *testing.T) {
	ctx, u := phone(t), newUser(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.OK(t, err)
	autopilot := sim.New(sim.Config{Speedup: 15})
	go autopilot.Accept(t.Context(), listener)
	go autopilot.Run(t.Context())
	address := u.daemon("link: tcp:" + listener.Addr().String())
	sheet, err := os.ReadFile(example("sites.csv"))
	testkit.OK(t, err)
	const name = "<script>alert(1)</script><img src=x>"
	sites := testkit.File(t, "sites.csv", strings.Replace(string(sheet), "Pump", name, 1))

	do := func(actions ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		testkit.OK(t, chromedp.Do(ctx, actions...))
	}
	evaluate := func(script string) string {
		answer, err := chromedp.Run(ctx, chromedp.Evaluate[string](script))
		testkit.OK(t, err)
		return answer
	}
	sees := func(id, text string) {
		t.Helper()
		for deadline := time.Now().Add(time.Minute); !strings.Contains(evaluate(fmt.Sprintf("document.getElementById(%q).textContent", id)), text); time.Sleep(100 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("#%s never showed %q:\n%s", id, text, evaluate("document.body.innerText"))
			}
		}
	}
	do(chromedp.EmulateViewport(360, 740), chromedp.Navigate("http://"+address))
	sees("state", "locked")
	do(chromedp.SendKeys(chromedp.CSS("#login input"), pageToken+"\r"))
	sees("battery", "Wh left")
	do(chromedp.SetUploadFiles(chromedp.CSS("#files"), []string{sites}), chromedp.Click(chromedp.CSS("#plan")))
	sees("cost", "above reserve")
	sees("map", name)
	if len(autopilot.Mission()) > 1 {
		t.Fatal("a preview was uploaded")
	}
	do(chromedp.Click(chromedp.CSS("#upload")))
	sees("phase", "Ready")
	do(chromedp.SendKeys(chromedp.CSS("#pack-name"), "red\r"))
	sees("pack-fitted", "Pack: red")
	// The pack has changed, so the job is loaded again within a look or two.
	time.Sleep(3 * flight.LookEvery)
	sees("phase", "Ready")
	sees("notice", "ready:")
	if autopilot.Truth().Armed || !autopilot.Launch() {
		t.Fatal("the start was not the pilot's")
	}
	sees("battery", "to get home")
	sees("phase", "Flying")
	sees("thresholds", ":")
	sees("flights", "Completed. 5 of 5")
	if got := evaluate(`[document.querySelectorAll("main script, main img").length, document.documentElement.scrollWidth].join()`); got != "0,360" {
		t.Errorf("elements made of a name, and the page's width: %s", got)
	}
	report := evaluate(`{ const r = new XMLHttpRequest(); r.open("GET", [...document.links].find(a => a.text == "report").href, false); r.send(); r.responseText }`)
	done, _ := filepath.Glob(u.path("state/jobs/done/*"))
	if !strings.Contains(report, `"completed": true`) || len(done) != 1 {
		t.Error(report, done)
	}
}
