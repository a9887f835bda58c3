name: Notes

on: [push, pull_request]

env:
  # Set this to the URL of the git repository that you installed workings from.
  WORKINGS_GIT: ""

permissions:
  contents: read

jobs:
  notes:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Find the latest workings
        id: latest
        run: |
          head=$(git ls-remote "${WORKINGS_GIT:?set it at the top of .github/workflows/workings.yml}" HEAD)
          echo "commit=${head%%[[:space:]]*}" >> "$GITHUB_OUTPUT"
      - uses: actions/cache@v4
        id: cache
        with:
          path: ~/.cargo/bin/workings
          key: workings-${{ runner.os }}-${{ steps.latest.outputs.commit }}
      - name: Install workings
        if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$WORKINGS_GIT" --rev ${{ steps.latest.outputs.commit }} workings
      - name: Check every claim
        run: workings check . --format github
      - name: Build the notes
        run: workings build . --out notes
      - uses: actions/upload-artifact@v4
        with:
          name: notes
          path: notes
