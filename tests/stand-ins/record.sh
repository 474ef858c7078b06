#!/bin/sh
# Stands in for a sound program: keeps its arguments and its input in the current folder.
name=${0##*/}
echo "$*" >"$name.args"
command -p cat >"$name.raw"
