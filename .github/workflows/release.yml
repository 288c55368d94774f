name: Release

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency: release

jobs:
  check:
    uses: ./.github/workflows/check.yml

  release:
    needs: check
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    outputs:
      tag: ${{ steps.publish.outputs.tag }}
    steps:
      - uses: actions/checkout@v7
      - id: publish
        name: Publish this version, unless it has a release
        run: |
          tag=$(scripts/release --repository "$GITHUB_REPOSITORY" --publish "$GITHUB_SHA")
          echo "tag=$tag" >>"$GITHUB_OUTPUT"
        env:
          GH_TOKEN: ${{ github.token }}

  install-page:
    needs: release
    # This job fails, and the run with it, until Pages is turned on in the repository's settings.
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
      pages: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      # The page installs the released firmware, even when main has moved on.
      - uses: actions/checkout@v7
        with:
          ref: ${{ needs.release.outputs.tag }}
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: scripts/install-page --out dist/page --repository "$GITHUB_REPOSITORY"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist/page
      - id: deploy
        uses: actions/deploy-pages@v5
