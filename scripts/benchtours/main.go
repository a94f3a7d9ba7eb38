// Command benchtours prints the tour engine's gap to the best known TSPLIB tours at several time limits,
// on one core and on all. If LKH_BIN names LKH-3, it is run beside it for the same wall time.
//
//	go run ./scripts/benchtours DIR
//
// DIR holds EUC_2D .tsp files and best.csv with the columns file,n,best.
package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"petrel/planner/geom"
	"petrel/planner/tour"
)

var limits = []time.Duration{100 * time.Millisecond, time.Second, 10 * time.Second}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: benchtours DIR")
		os.Exit(2)
	}
	if err := run(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "benchtours:", err)
		os.Exit(1)
	}
}

func run(dir string) error {
	table, err := os.ReadFile(filepath.Join(dir, "best.csv"))
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(strings.NewReader(string(table))).ReadAll()
	if err != nil || len(rows) < 2 || len(rows[0]) != 3 {
		return errors.Join(errors.New("best.csv needs the columns file,n,best"), err)
	}
	cores := runtime.NumCPU()
	fmt.Printf("Gap to the best known tour, in per cent.\n\n| Instance | Limit | 1 core | %d cores | LKH-3 |\n|---|---|---|---|---|\n", cores)
	for _, row := range rows[1:] {
		path := filepath.Join(dir, row[0])
		points, err := readPoints(path)
		best, bestErr := strconv.ParseFloat(row[2], 64)
		if err = errors.Join(err, bestErr); err != nil {
			return err
		}
		for _, limit := range limits {
			fmt.Printf("| %s | %v | %s | %s | %s |\n", row[0], limit,
				gap(points, petrel(points, limit, 1), best), gap(points, petrel(points, limit, cores), best), gap(points, lkh(path, limit), best))
		}
	}
	return nil
}

// section gives the lines after a TSPLIB keyword, split into words.
func section(path, keyword string) (lines [][]string, err error) {
	data, err := os.ReadFile(path)
	_, body, _ := strings.Cut(string(data), keyword)
	for line := range strings.Lines(body) {
		lines = append(lines, strings.Fields(line))
	}
	return lines, err
}

func readPoints(path string) (points []geom.Point, err error) {
	lines, err := section(path, "NODE_COORD_SECTION")
	for _, words := range lines {
		var p geom.Point
		if len(words) == 3 && err == nil {
			_, err = fmt.Sscan(words[1]+" "+words[2], &p.X, &p.Y)
			points = append(points, p)
		}
	}
	if err != nil || len(points) < 2 {
		return nil, errors.Join(fmt.Errorf("%s: no readable NODE_COORD_SECTION", path), err)
	}
	return points, nil
}

// gap measures with rounded edges, as TSPLIB does.
func gap(points []geom.Point, order []int, best float64) string {
	if len(order) != len(points) {
		return "no tour"
	}
	length := 0.0
	for i, v := range order {
		length += math.Round(points[v].Dist(points[order[(i+1)%len(order)]]))
	}
	return fmt.Sprintf("%.2f", 100*(length/best-1))
}

func petrel(points []geom.Point, limit time.Duration, cores int) []int {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	problem, order := tour.Problem{Vehicles: 1}, []int{0}
	for _, p := range points[1:] {
		problem.Sites = append(problem.Sites, tour.Site{Zone: geom.Zone{Centre: p.Sub(points[0])}})
	}
	for _, stop := range tour.Search(context.Background(), &problem, tour.Effort{Seed: 1, Deadline: time.Now().Add(limit)})[0] {
		order = append(order, stop.Site+1)
	}
	return order
}

// lkh stops LKH-3 at the limit and takes the last tour that it wrote; its own TIME_LIMIT leaves out its preparation.
func lkh(path string, limit time.Duration) (order []int) {
	dir, err := os.MkdirTemp("", "benchtours")
	if err != nil {
		return nil
	}
	defer func() { _ = os.RemoveAll(dir) }()
	parameters, out := filepath.Join(dir, "run.par"), filepath.Join(dir, "best.tour")
	text := fmt.Sprintf("PROBLEM_FILE = %s\nOUTPUT_TOUR_FILE = %s\nINITIAL_PERIOD = 100\nRUNS = 1000\nSEED = 1\n", path, out)
	if os.Getenv("LKH_BIN") == "" || os.WriteFile(parameters, []byte(text), 0o644) != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	_ = exec.CommandContext(ctx, os.Getenv("LKH_BIN"), parameters).Run() // It is killed at the limit.
	lines, _ := section(out, "TOUR_SECTION")
	for _, words := range lines {
		if node, err := strconv.Atoi(strings.Join(words, "")); err == nil && node > 0 {
			order = append(order, node-1)
		}
	}
	return order
}
