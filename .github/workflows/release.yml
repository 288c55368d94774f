name: Release

on:
  push:
    tags: ["v*"]

jobs:
  check:
    uses: ./.github/workflows/check.yml

  release:
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - name: The tag is the manifest's version, and the manifest names this repository
        run: >-
          jq --exit-status
          '"v" + .version == env.GITHUB_REF_NAME
          and .documentation == env.GITHUB_SERVER_URL + "/" + env.GITHUB_REPOSITORY'
          custom_components/brighttek/manifest.json
      - run: scripts/release
      - run: gh release create "$GITHUB_REF_NAME" dist/brighttek.zip --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
