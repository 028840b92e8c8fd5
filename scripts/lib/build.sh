# shellcheck shell=sh
# The steps that scripts/install, scripts/release and scripts/check-java share. They expect $root,
# the top of the checkout or of the unpacked release.
: "${root:?}"

fail() {
    printf '%s: error: %s\n' "${0##*/}" "$1" >&2
    exit 2
}

# need PROGRAM WHAT: stops unless PROGRAM is on PATH.
need() {
    command -v "$1" >/dev/null 2>&1 || fail "$1 was not found on PATH; install $2"
}

need_rust() {
    need cargo "Rust (https://rustup.rs)"
    need "${CC:-cc}" "a C compiler, which Rust uses to link"
}

need_jdk() {
    for tool in java javac javap jar; do
        need "$tool" "a Java Development Kit, version 11 or later"
    done
}

need_maven() {
    need mvn "Apache Maven"
}

# Sets $work to a new folder that is removed on exit.
make_work_folder() {
    work=$(mktemp -d "${TMPDIR:-/tmp}/dgrw.XXXXXX")
    trap 'rm -rf "$work"' EXIT
    trap 'exit 130' HUP INT TERM
}

# cargo_build ARGS...: builds for release, and sets $built to the folder with the results.
cargo_build() {
    (cd "$root" && cargo build --release --locked "$@")
    built=$(cd "$root" && cargo metadata --format-version 1 --no-deps |
        LC_ALL=C sed 's/.*"target_directory":"\([^"]*\)".*/\1/')/release
}

# build_commands DIR: the three commands, into DIR.
build_commands() {
    cargo_build -p dgrw
    cp "$built/dgrw" "$built/dgrw-ltl2da" "$built/dgrw-ltl2dstar" "$1"
}

# build_all DIR: also the JNI library and the agent, into DIR. None of them needs PRISM.
build_all() {
    cargo_build -p dgrw -p dgrw-jni
    cp "$built/dgrw" "$built/dgrw-ltl2da" "$built/dgrw-ltl2dstar" "$1"
    copy_jni_library "$built" "$1"
    if ! log=$(cd "$root" && mvn --batch-mode --quiet -Dmaven.test.skip package 2>&1); then
        printf '%s\n' "$log" >&2
        fail "Maven could not build the agent"
    fi
    cp "$root/prism-patches/target/maven/dgrw-agent.jar" "$root/java/target/maven/dgrw.jar" "$1"
}

# copy_jni_library FROM TO: under whichever name this system gives it.
copy_jni_library() {
    for name in libdgrw_jni.so libdgrw_jni.dylib dgrw_jni.dll; do
        if [ -f "$1/$name" ]; then
            cp "$1/$name" "$2"
            return
        fi
    done
    fail "the JNI library is not in $1"
}
