# Both run the installed program, so that no commit waits for a build. See docs/install.md.
- id: git-reviewers-audit
  name: audit the ownership files
  description: Fails on syntax errors in CODEOWNERS, OWNERS, MAINTAINERS and the like
  entry: git reviewers audit
  language: system
  pass_filenames: false
  files: '(^|/)(CODEOWNERS|CODENOTIFY|MAINTAINERS|[^/]*OWNERS[^/]*|\.codeowners|codeowners\.toml|teams\.yaml|\.reviewers\.toml)$'
- id: git-reviewers-validate
  name: validate the approval rules
  description: Fails if the approval policy or .reviewers.toml is broken
  entry: git reviewers check --validate
  language: system
  pass_filenames: false
  always_run: true
