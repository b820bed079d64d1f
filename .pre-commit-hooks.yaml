- id: gidlp-fmt
  name: gidlp fmt
  description: Formats grammars in place.
  entry: gidlp fmt
  language: python
  files: \.gidlp$
  require_serial: true

# A changed file may be a part that another includes, so these two are given the whole project.
- id: gidlp-check
  name: gidlp check
  description: Fails on any error or warning of any grammar.
  entry: gidlp check
  args: [--deny, warnings, .]
  language: python
  files: \.gidlp$
  pass_filenames: false

# It always runs, since pre-commit does not count a deleted suite or snapshot as a change.
- id: gidlp-test
  name: gidlp test
  description: Runs all suites, and compares all snapshots.
  entry: gidlp test
  args: [--deny, warnings]
  language: python
  always_run: true
  pass_filenames: false
