package main

import "os"

// refuseOverwrite fails if output is one of the inputs, by whatever name or link. Empty paths are ignored.
func refuseOverwrite(output string, inputs ...string) error {
	target, err := os.Stat(output)
	if err != nil {
		return nil // What is not there cannot be lost, and writing reports any other fault.
	}
	for _, input := range inputs {
		source, err := os.Stat(input)
		if err == nil && os.SameFile(source, target) {
			return wrongCallf("writing %s would overwrite the input %s; choose another name", output, input)
		}
	}
	return nil
}
