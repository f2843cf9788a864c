# A GitHub Actions job for a repository that holds images, a recipe and a published certificate.
# The runner needs only the package homcert-check.
# If the recipe has a region, add --region FILE. Do not give that file as a --source.
on: [push, pull_request]
jobs:
  verify:
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - run: >
          homcert-check control.hcert --recipe recipe.json --ring Z2 --expect count=2
          --source images/control_red.pgm --source images/control_green.pgm
