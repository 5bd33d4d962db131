# shellcheck shell=bash
# Sourced by the scripts that write measured figures into the manual.

# splice NAME PAGE: replaces what lies between <!-- NAME --> and <!-- end --> by the standard input.
splice() {
    local block page
    block=$(mktemp)
    cat >"$block"
    page=$(sed -e "/^<!-- $1 -->/,/^<!-- end -->/{/^<!-- /!d}" -e "/^<!-- $1 -->/r $block" "$2")
    printf '%s\n' "$page" >"$2"
    rm "$block"
}
