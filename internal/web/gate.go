package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
)

const cookieName = "petrel"

// gate decides who may ask.
type gate struct {
	// digest is that of the token, or empty if none is needed. The cookie holds it too, as a token may have any characters.
	digest string
	hosts  []string
}

func digestOf(token string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(token))) }

func newGate(token []byte, hosts []string) gate {
	g := gate{hosts: append([]string{"localhost"}, hosts...)}
	if name, err := os.Hostname(); err == nil {
		g.hosts = append(g.hosts, name, name+".local")
	}
	if len(token) > 0 {
		g.digest = digestOf(string(token))
	}
	return g
}

// knows refuses a name that someone else's DNS may have pointed here.
func (g gate) knows(r *http.Request) bool {
	host := (&url.URL{Host: r.Host}).Hostname()
	if ip := net.ParseIP(host); ip != nil {
		if local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr); ip.IsLoopback() || ok && local.IP.Equal(ip) {
			return true
		}
	}
	return slices.ContainsFunc(g.hosts, func(known string) bool { return strings.EqualFold(known, host) })
}

// foreign is true of anything that another site's page asks for, but for a link to this one.
func foreign(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host && origin != "https://"+r.Host {
		return true
	}
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && r.URL.Path != "/"
}

func (g gate) admit(w http.ResponseWriter, r *http.Request) bool {
	w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	switch {
	case !g.knows(r):
		fail(w, http.StatusForbidden, "this host name is unknown; add it to web.hosts in the config")
	case foreign(r):
		fail(w, http.StatusForbidden, "requests from other origins are refused")
	default:
		return true
	}
	return false
}

func (g gate) matches(digest string) bool {
	return subtle.ConstantTimeCompare([]byte(digest), []byte(g.digest)) == 1
}

func (g gate) private(handler http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		cookie, err := r.Cookie(cookieName)
		bearer, given := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		if g.digest == "" || given && g.matches(digestOf(bearer)) || err == nil && g.matches(cookie.Value) {
			handler(w, r)
			return
		}
		w.Header().Set("WWW-Authenticate", "Bearer")
		fail(w, http.StatusUnauthorized, "this needs the token from web.token_file")
	}
}

// login trades the token for a cookie, which plain download links carry too.
func (g gate) login(w http.ResponseWriter, r *http.Request) {
	const mostBytes, keptS = 4096, 30 * 24 * 3600
	r.Body = http.MaxBytesReader(w, r.Body, mostBytes)
	if g.digest != "" && !g.matches(digestOf(strings.TrimSpace(r.PostFormValue("token")))) {
		fail(w, http.StatusUnauthorized, "that is not the token")
		return
	}
	http.SetCookie(w, &http.Cookie{Name: cookieName, Value: g.digest, Path: "/", MaxAge: keptS, HttpOnly: true, SameSite: http.SameSiteStrictMode})
	reply(w, http.StatusOK, object{})
}
