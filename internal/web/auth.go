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

	"petrel/internal/config"
)

const cookieName = "petrel"

// auth decides who may ask.
type auth struct {
	// digest is that of the token, or empty if none is needed. The cookie holds it too, as a token may have any characters.
	digest string
	hosts  []string
	// policy keeps the page from contacting anything but this server and the configured tiles.
	policy string
}

func digestOf(token string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(token))) }

func newAuth(token []byte, settings config.Web) auth {
	a := auth{hosts: append([]string{"localhost"}, settings.Hosts...)}
	images := strings.TrimSpace("'self' data: " + settings.TileOrigin())
	a.policy = "default-src 'self'; img-src " + images + "; frame-ancestors 'none'; base-uri 'none'; form-action 'self'"
	if name, err := os.Hostname(); err == nil {
		a.hosts = append(a.hosts, name, name+".local")
	}
	if len(token) > 0 {
		a.digest = digestOf(string(token))
	}
	return a
}

// knownHost refuses a name that someone else's DNS may have pointed here.
func (a auth) knownHost(r *http.Request) bool {
	host := (&url.URL{Host: r.Host}).Hostname()
	if ip := net.ParseIP(host); ip != nil {
		local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		if ip.IsLoopback() || ok && local.IP.Equal(ip) {
			return true
		}
	}
	return slices.ContainsFunc(a.hosts, func(known string) bool { return strings.EqualFold(known, host) })
}

// crossOrigin is true of anything that another site's page asks for, but for a link to this one.
func crossOrigin(r *http.Request) bool {
	// CrossOriginProtection reads Origin only in the absence of Sec-Fetch-Site, and never its scheme.
	if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host && origin != "https://"+r.Host {
		return true
	}
	// It also lets every GET through, but flights and collected data are private, so reads are judged as writes.
	asWrite := *r
	asWrite.Method = http.MethodPost
	return r.URL.Path != "/" && http.NewCrossOriginProtection().Check(&asWrite) != nil
}

func (a auth) allow(w http.ResponseWriter, r *http.Request) bool {
	w.Header().Set("Content-Security-Policy", a.policy)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	switch {
	case !a.knownHost(r):
		fail(w, http.StatusForbidden, "this host name is unknown; add it to web.hosts in the config")
	case crossOrigin(r):
		fail(w, http.StatusForbidden, "requests from other origins are refused")
	default:
		return true
	}
	return false
}

func (a auth) matches(digest string) bool {
	return subtle.ConstantTimeCompare([]byte(digest), []byte(a.digest)) == 1
}

func (a auth) requireToken(handler http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		cookie, err := r.Cookie(cookieName)
		bearer, given := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		if a.digest == "" || given && a.matches(digestOf(bearer)) || err == nil && a.matches(cookie.Value) {
			handler(w, r)
			return
		}
		w.Header().Set("WWW-Authenticate", "Bearer")
		fail(w, http.StatusUnauthorized, "this needs the token from web.token_file")
	}
}

// login trades the token for a cookie, which plain download links carry too.
func (a auth) login(w http.ResponseWriter, r *http.Request) {
	const keptS = 30 * 24 * 3600
	r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
	if a.digest != "" && !a.matches(digestOf(strings.TrimSpace(r.PostFormValue("token")))) {
		fail(w, http.StatusUnauthorized, "that is not the token")
		return
	}
	http.SetCookie(w, &http.Cookie{
		Name: cookieName, Value: a.digest, Path: "/", MaxAge: keptS, HttpOnly: true, SameSite: http.SameSiteStrictMode,
	})
	reply(w, http.StatusOK, emptyReply{})
}
