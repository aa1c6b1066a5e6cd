# shellcheck shell=bash
# What the scripts beside this one share: installing packages and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=$root/build

server_packages=(
    g++ cmake ninja-build ccache pkg-config ca-certificates
    libboost1.81-dev libcli11-dev libcurl4-openssl-dev libfmt-dev libhiredis-dev libminiupnpc-dev
    libsodium-dev libsqlite3-dev libssl-dev libusrsctp-dev libxml2-dev
)
build_packages=(
    "${server_packages[@]}"
    libasound2-dev libavcodec-dev libavformat-dev libavutil-dev libswresample-dev libswscale-dev
    libass-dev libavdevice-dev libavfilter-dev libicu-dev libnlopt-dev libsdl2-dev
    libsoundtouch-dev libvpx-dev nlohmann-json3-dev fonts-dejavu-core
    libimgui-dev libpango1.0-dev libstb-dev libx11-dev fonts-inter fonts-noto-color-emoji
)
# Installing coturn or redis-server may or may not start a service. The tests rely on neither: they
# start their own, on other ports.
test_packages=(
    libgtest-dev libgmock-dev librapidcheck-dev ffmpeg mpv openssl xvfb xdotool xclip libgl1-mesa-dri
    coturn iproute2 nftables redis-server fish groff-base zsh
)
# From version 22 on, clang-tidy skips the system's headers, which makes it three times as fast.
lint_packages=(clang-format-16 clang-tidy-22 shellcheck flake8 mypy python3-numpy)
# llvm-16 has the symbolizer, without which a stack trace is only addresses.
sanitizer_packages=(clang-16 libclang-rt-16-dev llvm-16)

# Installs those of the named Debian packages that are missing.
install_missing() {
    local package missing=() as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This system has no dpkg. Install its equivalents of: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    echo "Installing: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "That needs root, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Configures the build folder with the given CMake options, unless it already has them.
configure() {
    local option current=yes options=("$@")
    [[ ${CI:-} ]] && options+=(-DTUTTI_WERROR=ON)
    [[ -f $build_dir/build.ninja ]] || current=no
    for option in "${options[@]}"; do
        option=${option#-D}
        grep -qsx "${option%%=*}:[A-Z]*=${option#*=}" "$build_dir/CMakeCache.txt" || current=no
    done
    [[ $current == yes ]] || cmake -S "$root" -B "$build_dir" -G Ninja "${options[@]}" >&2
}

# Builds the named targets. The log goes to standard error, which keeps the program's output clean.
build() {
    cmake --build "$build_dir" --parallel "$(nproc)" --target "$@" >&2
}

set_up_product() {
    install_missing "${build_packages[@]}"
    configure
}

set_up_tests() {
    install_missing "${build_packages[@]}" "${test_packages[@]}"
    configure -DTUTTI_TESTS=ON
}

set_up_lint() {
    install_missing "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
    configure -DTUTTI_TESTS=ON
}

# Takes CMake options.
set_up_sanitizers() {
    install_missing "${build_packages[@]}" "${sanitizer_packages[@]}"
    CXX=clang++-16 configure "$@"
}
