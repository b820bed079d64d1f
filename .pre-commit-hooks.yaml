- id: gidlp-fmt
  name: gidlp fmt
  description: Formats grammars in place.
  entry: gidlp fmt
  language: python
  files: \.gidlp$
  require_serial: true

# A changed file may be a part that another includes, so these two are given the whole project.
# They run on a copy of what is staged. pre-commit leaves untracked files in place, and a snapshot
# or an included file that was never added would let them pass here and fail in CI.
- id: gidlp-check
  name: gidlp check
  description: Fails on any error or warning of any grammar.
  entry: sh -ec 'staged=$(mktemp -d); trap "rm -rf \"$staged\"" EXIT; git checkout-index --all --prefix="$staged/"; cd "$staged"; gidlp check "$@"' sh
  args: [--deny, warnings, .]
  language: python
  files: \.gidlp$
  pass_filenames: false

# It always runs, since pre-commit does not count a deleted suite or snapshot as a change.
- id: gidlp-test
  name: gidlp test
  description: Runs all suites, and compares all snapshots.
  entry: sh -ec 'staged=$(mktemp -d); trap "rm -rf \"$staged\"" EXIT; git checkout-index --all --prefix="$staged/"; cd "$staged"; gidlp test "$@"' sh
  args: [--deny, warnings]
  language: python
  always_run: true
  pass_filenames: false
