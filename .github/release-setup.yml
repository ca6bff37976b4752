# Steps that `dist generate` puts before each build in workflows/release.yml.
- name: Collect the licences of what is linked in
  shell: bash
  run: bash packaging/licences.sh
