package packaging

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

// submatches gives a pattern's first group wherever it occurs in some files, which must be at least once.
func submatches(t *testing.T, glob, pattern string) (groups []string) {
	paths, err := filepath.Glob(filepath.Join(testkit.Root(), glob))
	testkit.OK(t, err)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		testkit.OK(t, err)
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(string(data), -1) {
			groups = append(groups, match[1])
		}
	}
	if len(groups) == 0 {
		t.Fatalf("nothing in %s matches %s", glob, pattern)
	}
	return groups
}

func TestMAVProxyOnBoardNeverPosesAsTheGroundStation(t *testing.T) {
	for _, options := range submatches(t, "docs/*.md", `(?m)^mavproxy.py (.*)`) {
		if !strings.Contains(options, "set heartbeat 0") || !strings.Contains(options, "--source-system") ||
			strings.Contains(options, "--source-system 255") {
			t.Errorf("this hides the loss of the ground station: %s", options)
		}
	}
}

func TestTheManualsSerialLinkIsTheHeadersFullUART(t *testing.T) {
	for _, device := range submatches(t, "docs/*.md", `link: (/dev/\w+):921600`) {
		if device != "/dev/ttyAMA0" {
			t.Errorf("%s is not that UART on every Pi", device)
		}
	}
}

func TestTheUdevRuleKnowsArduPilotsVendors(t *testing.T) {
	known := strings.Split(strings.Join(submatches(t, "packaging/*.rules", `idVendor\}=="(.*?)"`), "|"), "|")
	// These are the USB ids of the boards in ArduPilot 4.5, in the lower case that udev compares.
	for _, vendor := range []string{"0a8e", "1209", "26ac", "27ac", "2dae", "3162", "35a7"} {
		if !slices.Contains(known, vendor) {
			t.Errorf("vendor %s gets no /dev/pixhawk", vendor)
		}
	}
}

// systemd passes a misspelt variable as an empty one, which for the key would turn signing off.
func TestTheNodesServiceUsesExactlyTheSettingsOfItsFile(t *testing.T) {
	used := submatches(t, "packaging/petrel-node.service", `\$\{(\w+)\}`)
	set := submatches(t, "packaging/node.conf", `(?m)^(\w+)=`)
	slices.Sort(used)
	slices.Sort(set)
	if !slices.Equal(used, set) {
		t.Errorf("the service uses %v, but node.conf sets %v", used, set)
	}
}
