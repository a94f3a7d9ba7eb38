#!/usr/bin/env bash
# Builds dist/petrel_VERSION_ARCH.deb. It needs Go and dpkg-deb.
# Usage: [VERSION=1.2.3] [MAINTAINER='Name <address>'] scripts/build-debs.sh [arm64] [armhf] [amd64]
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022
[ $# -gt 0 ] || set -- arm64 armhf amd64

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/agent" ./cmd/agent
version=${VERSION:-$("$work/agent" --version | awk '{print $NF}')}

root=$work/root
doc=$root/usr/share/doc/petrel
install -Dm644 configs/petrel.yaml "$root/etc/petrel/petrel.yaml"
install -Dm644 packaging/node.conf -t "$root/etc/petrel"
install -Dm644 packaging/*.service -t "$root/lib/systemd/system"
install -Dm644 packaging/60-petrel.rules -t "$root/lib/udev/rules.d"
install -Dm755 packaging/{preinst,postinst,prerm,postrm} -t "$root/DEBIAN"
find "$root/etc" -type f -printf '/etc/%P\n' | sort >"$root/DEBIAN/conffiles"
find configs -type f ! -name '*.go' -printf '%P\n' | while read -r file; do
  install -Dm644 "configs/$file" "$root/usr/share/petrel/$file"
done
# The manual keeps the source's layout, uncompressed, so that its links and pictures work.
find README.md LICENSE docs internal/web/page/lib/*LICENSE* -type f ! -name '*.go' | while read -r file; do
  install -Dm644 "$file" "$doc/$file"
done
ln -s ../../petrel "$doc/configs"
for place in bash:bash-completion/completions/agent zsh:zsh/vendor-completions/_agent fish:fish/vendor_completions.d/agent.fish; do
  "$work/agent" completion "${place%%:*}" | install -Dm644 /dev/stdin "$root/usr/share/${place#*:}"
done

# The binary holds its libraries, so the package carries their licences.
{
  cat LICENSE
  tail -v -n +1 internal/web/page/lib/*LICENSE*
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/agent | sort -u | while read -r module dir; do
    printf '\n==> %s <==\n' "$module"
    find "$dir" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) -exec cat {} +
  done
} >"$doc/copyright"

mkdir -p dist
for arch in "$@"; do
  # Raspberry Pi OS's armhf includes the ARMv6 of the Pi Zero.
  CGO_ENABLED=0 GOOS=linux GOARCH=${arch/armhf/arm} GOARM=6 \
    go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$root/usr/bin/agent" ./cmd/agent
  cat >"$root/DEBIAN/control" <<CONTROL
Package: petrel
Version: $version
Architecture: $arch
Maintainer: ${MAINTAINER:-The Petrel project}
Installed-Size: $(du -sk "$root" | cut -f1)
Depends: adduser, init-system-helpers
Section: science
Priority: optional
Description: energy-aware flight agent for ArduPilot multicopters
 Measures an aircraft's energy, plans and uploads missions by it, and
 changes speed in flight to collect data from ground nodes.
CONTROL
  dpkg-deb --root-owner-group -Zgzip --build "$root" "dist/petrel_${version}_$arch.deb"
done
