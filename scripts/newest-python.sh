#!/bin/sh
# Prints the newest released Python on this machine that can make an environment.
{
    for minor in $(seq 11 30); do command -v "python3.$minor"; done
    ls -d "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.*/bin/python3
    command -v python3
} 2>/dev/null | while read -r python; do
    "$python" -c 'import ensurepip, sys; v = sys.version_info; assert v.releaselevel == "final"; print(v.minor, sys.executable)' 2>/dev/null
done | sort -n | tail -n 1 | cut -d ' ' -f 2-
