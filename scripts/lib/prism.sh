# shellcheck shell=sh
# Finding PRISM and compiling the patches against it. Needs build.sh.
: "${root:?}"

follow_links() {
    file=$1
    while [ -L "$file" ]; do
        link=$(readlink "$file")
        case $link in
            /*) file=$link ;;
            *) file=$(dirname "$file")/$link ;;
        esac
    done
    printf '%s\n' "$file"
}

# Sets $prism_home if $1 is a built PRISM, or a source tree with one in its folder prism/.
try_prism_folder() {
    for folder in "$1" "$1/prism"; do
        [ -f "$folder/bin/prism" ] || continue
        if [ -f "$folder/lib/prism.jar" ] || [ -f "$folder/classes/prism/Prism.class" ]; then
            prism_home=$(CDPATH='' cd -P -- "$folder" && pwd)
            return 0
        fi
    done
    return 1
}

# find_prism [DIR]: sets $prism_home from DIR, else PRISM_DIR, else PATH; to nothing if there is none.
find_prism() {
    prism_home=
    named=${1:-${PRISM_DIR-}}
    if [ -n "$named" ]; then
        try_prism_folder "$named" ||
            fail "no built PRISM in '$named': it needs bin/prism, and lib/prism.jar or classes/"
    elif launcher=$(command -v prism); then
        launcher=$(follow_links "$launcher")
        # A launcher that was copied, not linked, still names its folder.
        try_prism_folder "$(dirname "$launcher")/.." ||
            try_prism_folder "$(LC_ALL=C sed -n 's/^PRISM_DIR="\(.*\)"$/\1/p' "$launcher")" ||
            echo "$launcher does not lead to a built PRISM model checker." >&2
    fi
}

# compile_patches AGENT_JAR DIR [JAVAC_OPTION...]: leaves the class files in DIR/classes.
compile_patches() (
    agent=$1
    mkdir -p "$2/classes" && cd "$2" || exit
    shift 2
    # Up to 4.8, PRISM kept the classes of its symbolic engines in the package prism.
    rename=
    if javap -classpath "$prism_home/lib/prism.jar:$prism_home/classes" \
        prism.NondetModelChecker >/dev/null 2>&1; then
        rename='s/^import symbolic\.[a-z]*\./import prism./'
    fi
    for source in "$root"/prism-patches/src/patches/java/dgrw/patches/*.java; do
        sed "$rename" "$source" >"${source##*/}" || exit
    done
    javac --release 11 -encoding UTF-8 -proc:none -implicit:none -d classes "$@" \
        -classpath "$agent:$prism_home/lib/prism.jar:$prism_home/classes:$prism_home/lib/*" ./*.java
)
