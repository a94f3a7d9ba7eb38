version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, lll, nilerr, revive, unconvert, unparam, wastedassign]
  settings:
    errcheck:
      # Closing what was only read, and printing to a terminal, have no failure to act on.
      exclude-functions:
        - (*os.File).Close
        - (*database/sql.Rows).Close
        - (io.Closer).Close
        - (io.ReadCloser).Close
        - (net.Listener).Close
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    lll:
      line-length: 140
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: receiver-naming
        - name: unused-parameter
        - name: unreachable-code
  exclusions:
    rules:
      # A test may hold a file's text on one line.
      - path: _test\.go
        linters: [lll]
        source: '`|"}?,$|": +'
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
