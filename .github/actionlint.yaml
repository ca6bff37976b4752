paths:
  # `dist generate` writes this one, so its style is not ours to mend.
  .github/workflows/release.yml:
    ignore:
      - "shellcheck reported issue in this script: SC(2086|2129):"
