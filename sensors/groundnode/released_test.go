package groundnode

import (
	"bytes"
	"encoding/hex"
	"os"
	"reflect"
	"strings"
	"testing"

	"petrel/internal/testkit"
)

// The files hold a packet a line, as the first release sealed them. Nodes in the field send and expect just these bytes.
func TestVersion1PacketsOpenWholeAndAreSealedTheSame(t *testing.T) {
	digest := memoryFile("gauge.csv", "1,2\n").Digest
	packets := []struct {
		kind  packetType
		fixed any
		rest  string
	}{
		{typeBeacon, &beacon{Nonce: 77, Counter: 3, LatE7: -353632610, LonE7: 1491652300, RangeDM: 505, WaitingBytes: 9, RateBps: 40_000}, ""},
		{typeHello, &hello{Nonce: 77}, ""},
		{typeAsk, &struct{}{}, ""},
		{typeOffer, &offer{WaitingBytes: 9, SizeBytes: 4, Digest: digest}, "gauge.csv"},
		{typeWant, &want{Tag: digest.tag(), Offset: 2, ChunkBytes: 500, Count: 6}, ""},
		{typeChunk, &chunk{Tag: digest.tag(), Offset: 2}, "2\n"},
		{typeDone, &done{Digest: digest}, ""},
	}
	for path, key := range map[string]Key{"testdata/v1/unsigned.hex": nil, "testdata/v1/signed.hex": Key("a shared secret!")} {
		text, err := os.ReadFile(path)
		testkit.OK(t, err)
		lines := strings.Fields(string(text))
		for i, want := range packets {
			data, err := hex.DecodeString(lines[i])
			testkit.OK(t, err)
			got, err := key.open(data)
			testkit.OK(t, err)
			fixed := reflect.New(reflect.TypeOf(want.fixed).Elem()).Interface()
			rest, whole := got.read(fixed)
			if !whole || got.kind != want.kind || got.node != "weir" || !reflect.DeepEqual(fixed, want.fixed) || string(rest) != want.rest {
				t.Errorf("%s:%d: type %d from %q, %+v, then %q", path, i+1, got.kind, got.node, fixed, rest)
			}
			if sealed := key.seal(want.kind, "weir", want.fixed, []byte(want.rest)); !bytes.Equal(sealed, data) {
				t.Errorf("%s:%d: is now sealed as %x", path, i+1, sealed)
			}
		}
	}
}
