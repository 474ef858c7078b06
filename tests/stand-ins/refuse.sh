#!/bin/sh
# Stands in for a sound program whose server is not running.
echo "Connection refused" >&2
exit 1
