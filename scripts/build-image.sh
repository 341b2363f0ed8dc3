#!/bin/sh
# Builds the Dockerfile with buildah, on a Debian base made by debootstrap: no engine or registry is needed.
# Run as root. $1 is the environment's Python. The image is left in buildah's store as wishart-dash.
set -eu

for tool in buildah debootstrap; do
    command -v $tool >/dev/null || { echo "Install $tool first: apt-get install $tool" >&2; exit 2; }
done
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export STORAGE_DRIVER=vfs BUILDAH_ISOLATION=chroot

if ! buildah inspect --type image wishart-dash-base >/dev/null 2>&1; then
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Release: bookworm' | head -n 1)
    debootstrap --variant=minbase --include=python3-venv bookworm "$scratch/base" "$mirror" >/dev/null
    rm -rf "$scratch"/base/var/cache/apt/archives/*.deb "$scratch"/base/var/lib/apt/lists/*
    base=$(buildah from scratch)
    buildah add --quiet "$base" "$scratch/base" /
    buildah config --env PATH=/usr/local/bin:/usr/bin:/bin "$base"
    buildah commit --quiet --rm "$base" wishart-dash-base
fi

# The build takes its wheels from here, so it needs none of this machine's network settings.
"$1" -m pip download --quiet --dest "$scratch/wheels" -c constraints.txt . hatchling
printf '[global]\nno-index = true\nfind-links = /wheels\n' >"$scratch/pip.conf"
buildah bud --format docker --pull-never --build-arg BASE=wishart-dash-base --tag wishart-dash \
    --volume "$scratch/wheels:/wheels:ro" --volume "$scratch/pip.conf:/etc/pip.conf:ro" .
