#!/usr/bin/env bash
# Behind `make deb`, which runs it in the source folder. Prints the path of the package.
# Usage: packaging/deb.sh VEER LIBRARY FOLDER
set -euo pipefail
umask 022

veer=$1 library=$2 folder=$3
if ! command -v dpkg-shlibdeps >/dev/null; then
    echo "make deb needs dpkg-shlibdeps; install the package dpkg-dev" >&2
    exit 1
fi

version=$("$veer" --version)
version=${version#veer }
architecture=$(dpkg --print-architecture)
maintainer=$(sed -n 's/^Maintainer: //p' packaging/control)

# One commit gives one package, byte for byte.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/veer
documents=$root/usr/share/doc/veer

packaging/install.sh install "$root/usr" "$veer" "$library" >/dev/null
strip --remove-section=.comment --remove-section=.note "$root/usr/bin/veer"
strip --remove-section=.comment --remove-section=.note --strip-unneeded "$root/usr/lib/$VEER_SONAME"
install -m 644 packaging/copyright "$documents/copyright"
printf 'veer (%s) unstable; urgency=medium\n\n  * Version %s.\n\n -- %s  %s\n' "$version" \
    "$version" "$maintainer" "$(date -uR -d "@$SOURCE_DATE_EPOCH")" >"$documents/changelog"
gzip -9n "$documents/changelog" "$root/usr/share/man/man1/veer.1"
size=$(du -sk --apparent-size "$root" | cut -f1)

mkdir "$root/DEBIAN"
touch "$work/debian/control"
depends=$(cd "$work" && dpkg-shlibdeps -O debian/veer/usr/bin/veer "debian/veer/usr/lib/$VEER_SONAME")
sed -e "s/@VERSION@/$version/; s/@ARCHITECTURE@/$architecture/; s/@SIZE@/$size/" \
    -e "s/@DEPENDS@/${depends#shlibs:Depends=}/" packaging/control >"$root/DEBIAN/control"
echo "libveer ${VEER_SONAME##*.} veer (>= $version)" >"$root/DEBIAN/shlibs"
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
(cd "$root" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums)

package=$folder/veer_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
echo "$package"
