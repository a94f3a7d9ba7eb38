package main

import (
	"cmp"
	"context"
	"math"
	"path/filepath"

	"github.com/spf13/cobra"

	"petrel/internal/config"
	"petrel/internal/units"
	"petrel/sensors/groundnode"
)

func nodeCommand(a *app) *cobra.Command {
	var node groundnode.Node
	var link, keyFile string
	command := &cobra.Command{
		Use:   "node PATH --id NAME --lat DEG --lon DEG --link URL",
		Short: "Be a ground node: send beacons, and serve a file or folder to the aircraft",
		Long: `Announces this node twice a second, and hands PATH's files to the aircraft when it passes.
It deletes nothing: it notes each file that the aircraft has safely on disk, and offers
it again only if it changes.`,
		Example: `  agent node /var/log/gauge --id weir --lat 47.3977 --lon 8.5456 --range 80 --rate 500000 --link udpout:192.168.4.1:14660
  agent node readings.csv --id mast --lat 47.3977 --lon 8.5456 --rate 20000 --link /dev/ttyUSB0:57600 --key-file node.key`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			switch {
			case !groundnode.ValidID(node.ID):
				return wrongCallf("--id must be one line of 1 to %d bytes", groundnode.MaxIDBytes)
			case !(math.Abs(node.Lat) <= 90 && math.Abs(node.Lon) <= 180):
				return wrongCallf("--lat must be from -90 to 90, and --lon from -180 to 180")
			case !(node.RangeM >= 1 && node.RangeM <= groundnode.MaxRangeM):
				return wrongCallf("--range must be from 1 to %d m", groundnode.MaxRangeM)
			case !(node.RateBps >= 1 && node.RateBps <= math.MaxUint32):
				return wrongCallf("--rate must be from 1 to 4e9 bit/s")
			}
			if node.Key, err = config.ReadSecret(cmp.Or(keyFile, a.config.Nodes.KeyFile)); err != nil {
				return err
			}
			return a.serveNode(command.Context(), &node, args[0], link)
		},
	}
	flags := command.Flags()
	flags.StringVar(&node.ID, "id", "", "the node's `NAME`, which is its site's id in a job")
	flags.Float64Var(&node.Lat, "lat", 0, "its latitude")
	flags.Float64Var(&node.Lon, "lon", 0, "its longitude")
	flags.Float64Var(&node.RangeM, "range", 50, "horizontal `METRES` within which data moves at --rate")
	flags.Float64Var(&node.RateBps, "rate", 100_000, "`BITS` of file data a second that the radio carries")
	flags.StringVar(&link, "link", "", "radio `URL`: udpout:HOST:PORT of the aircraft or a broadcast address, or a serial path")
	flags.StringVar(&keyFile, "key-file", "", "`FILE` with the key shared with the aircraft")
	for _, name := range []string{"id", "lat", "lon", "link"} {
		cobra.CheckErr(command.MarkFlagRequired(name))
	}
	return command
}

func (a *app) serveNode(ctx context.Context, node *groundnode.Node, path, link string) error {
	dir, err := a.store.Folder("node")
	if err != nil {
		return err
	}
	if node.Store, err = groundnode.OpenFolder(path, filepath.Join(dir, groundnode.SafeName(node.ID)+".json"), a.log); err != nil {
		return err
	}
	radio, err := groundnode.OpenRadio(ctx, link)
	if err != nil {
		return err
	}
	_, waiting := node.Store.Next()
	a.log.Info().Msgf("node %s has %s waiting, and sends beacons to %s", node.ID, units.Bytes(waiting), link)
	node.Run(ctx, radio)
	return nil
}
