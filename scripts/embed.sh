#!/bin/sh
# Prints C source that holds the given files, so that built-in names work from any folder.
set -eu

echo '#include "io/embedded.h"'
index=0
for file in "$@"; do
    echo "static const unsigned char file_${index}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    index=$((index + 1))
done

echo 'const EmbeddedFile embedded_files[] = {'
index=0
for file in "$@"; do
    digest=$(sha256sum < "$file" | cut -c 1-64 | sed 's/../0x&,/g')
    echo "{\"$file\", (const char *)file_$index, {$digest}},"
    index=$((index + 1))
done
echo '{0}};'
