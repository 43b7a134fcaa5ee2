#!/bin/sh
# Adds the bundle that this script lies in to your applications menu. Run it again if you move the bundle.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/texquery-workbench.desktop
mkdir -p "$data/applications" "$data/icons/hicolor/512x512/apps"
cp "$here/workbench.png" "$data/icons/hicolor/512x512/apps/texquery-workbench.png"
# A desktop entry escapes a quoted argument twice: once as an argument, once as a string.
program=$(printf '%s' "$here/workbench" | sed 's/[\\"`$]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
grep -v '^Exec=' "$here/texquery-workbench.desktop" > "$entry"
printf 'Exec="%s" %%f\n' "$program" >> "$entry"
echo "TeXQuery Workbench is in your applications menu. To take it out, delete $entry"
