# shellcheck shell=sh
# Sourced by the installer and by the installed launchers.

# In an ASCII locale, Java cannot open a file with an accent in its name. If the text $1 has one,
# this selects UTF-8 for the programs that follow.
use_locale_for() {
    [ -n "$(printf '%s' "$1" | LC_ALL=C tr -d '\1-\177')" ] || return 0
    case $(locale charmap 2>/dev/null) in
        ANSI_X3.4-1968 | *ASCII | 646) ;;
        *) return 0 ;;
    esac
    utf8=$(locale -a 2>/dev/null | LC_ALL=C grep -i -E '^(C|en_US)\.utf-?8$' | head -n 1)
    [ -z "$utf8" ] || export LC_ALL="$utf8"
}
