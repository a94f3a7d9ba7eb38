package groundnode_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"petrel/sensors/groundnode"
)

// Serve a file as a node, and collect it as the aircraft would. OpenRadio gives a real radio in place of the pipe.
func Example() {
	dir, err := os.MkdirTemp("", "collected")
	if err != nil {
		log.Fatal(err)
	}
	const reading = "level 1.42 m"
	file, err := groundnode.NewFile("first.txt", strings.NewReader(reading), int64(len(reading)))
	if err != nil {
		log.Fatal(err)
	}
	key := groundnode.Key("the same at both ends")
	node := &groundnode.Node{
		Identity: groundnode.Identity{ID: "weir", Lat: 47.4, Lon: 8.5, RangeM: 50, RateBps: 100_000},
		Key:      key,
		Store:    &groundnode.Memory{Files: []groundnode.File{file}},
	}
	air, ground := groundnode.Pipe()
	collector := groundnode.NewCollector(air, key, dir, zerolog.Nop())

	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	var running sync.WaitGroup
	running.Go(func() { node.Run(ctx, ground) })
	running.Go(func() { collector.Run(ctx) })

	// The collector has no clock or position of its own: it is told the time, and which nodes are in range.
	var collected []byte
	for start := time.Now(); collected == nil && ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		collector.Tick(time.Since(start).Seconds(), []string{"weir"})
		collected, _ = os.ReadFile(filepath.Join(dir, "weir", "first.txt"))
	}
	stop()
	running.Wait()
	fmt.Println(string(collected))
	_ = os.RemoveAll(dir)
	// Output: level 1.42 m
}
