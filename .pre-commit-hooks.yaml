# The whole repository is checked, because a change to one file can break a claim in another that uses it.
- id: workings
  name: workings check
  description: Prove every claim in the derivations
  entry: workings check
  args: ["."]
  language: rust
  files: (?i)\.(md|markdown|deriv)$
  pass_filenames: false
