package config

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"petrel/internal/document"
)

// TileOrigin is the source that a Content-Security-Policy must allow for TileURL. It is empty without a sound one.
func (w Web) TileOrigin() string {
	origin, _ := tileOrigin(w.TileURL)
	return origin
}

// tileOrigin checks a tile address. Its errors do not quote the address, which often holds a key.
func tileOrigin(address string) (string, error) {
	const example = "https://tiles.example/{z}/{x}/{y}.png"
	const maxBytes = 2000
	if address == "" {
		return "", nil
	}
	if len(address) > maxBytes {
		return "", fmt.Errorf("is longer than %d characters", maxBytes)
	}
	filled := strings.NewReplacer("{z}", "0", "{x}", "0", "{y}", "0", "{-y}", "0", "{s}", "a").Replace(address)
	if unknown := regexp.MustCompile(`\{[^{}]*\}|[{}]`).FindString(filled); unknown != "" {
		return "", fmt.Errorf("has %s, but only {z}, {x}, {y}, {-y} and {s} are filled in", document.Quote(unknown))
	}
	parsed, err := url.Parse(filled)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Host == "" {
		return "", errors.New("must be an http or https address such as " + example)
	}
	if parsed.User != nil {
		return "", errors.New("has a user name, which browsers do not send for pictures; use an address with a key in it")
	}
	sent, _, _ := strings.Cut(address, "#")
	for _, part := range []string{"{z}", "{x}", "{y}"} {
		if !strings.Contains(strings.ReplaceAll(sent, "{-y}", "{y}"), part) {
			return "", fmt.Errorf("lacks %s; it must be an address such as %s", part, example)
		}
	}
	host := sent[len(parsed.Scheme+"://"):]
	host = strings.ToLower(host[:strings.IndexAny(host+"/", "/?")])
	// A policy's wildcard stands only for whole labels at the front.
	if last := strings.LastIndex(host, "{s}"); last >= 0 {
		_, domain, _ := strings.Cut(host[last:], ".")
		if !strings.Contains(domain, ".") {
			return "", errors.New("may have {s} only in a subdomain, as in https://{s}.tiles.example/{z}/{x}/{y}.png")
		}
		host = "*." + domain
	}
	if strings.Contains(parsed.Host, "*") || !regexp.MustCompile(`^(\*\.)?[a-z0-9-]+(\.[a-z0-9-]+)*\.?(:\d+)?$`).MatchString(host) {
		return "", errors.New("must have as its host an IPv4 address, or a name of letters, digits, hyphens and dots")
	}
	if _, err := strconv.ParseUint("0"+parsed.Port(), 10, 16); err != nil {
		return "", errors.New("has a port above 65535")
	}
	return parsed.Scheme + "://" + host, nil
}
