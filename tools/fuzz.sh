#!/usr/bin/env bash
# Runs every fuzz target in turn. Usage: tools/fuzz.sh [SECONDS [PACKAGE...]]
# A finding is saved under the package's testdata/fuzz; commit it with the fix.
# A bare "context deadline exceeded" at the time limit is a race in Go 1.26's fuzzer, not a finding.
set -uo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-60} status=0
shift
while read -r package dir; do
  for target in $(grep -hos '^func Fuzz[A-Za-z0-9_]*' "$dir"/*_test.go | cut -c6-); do
    echo "== $package $target"
    # Minimising each new input would take most of the time.
    go test "$package" -run '^$' -fuzz "^$target\$" -fuzztime "${seconds}s" -fuzzminimizetime 1x </dev/null | tail -n 20 | grep -v '^fuzz: elapsed' || status=1
  done
done < <(go list -f '{{.ImportPath}} {{.Dir}}' "${@:-./...}")
exit $status
