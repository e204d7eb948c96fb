# Copy this to .github/workflows/stal.yml, and change the two steps that are marked.
name: Verify the compiler's output
on: [push, pull_request]

permissions:
  contents: read
  security-events: write  # only for the last step

jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true

      - name: Install stal
        run: cargo install --locked --path vendor/stal  # change: where you keep stal's source

      - name: Compile the test programs
        run: make out  # change: whatever writes .stal files under out/

      - name: Verify
        run: stal check --format github out/

      # The rest shows the errors on the repository's code-scanning page too. Leave it out if you have none.
      - name: Write SARIF
        if: ${{ !cancelled() }}
        run: stal check --format sarif out/ > stal.sarif || test $? = 1

      - uses: github/codeql-action/upload-sarif@v3
        if: ${{ !cancelled() }}
        with:
          sarif_file: stal.sarif
