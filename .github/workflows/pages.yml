# Tests the site, and publishes the very files that passed.
# In the repository's settings, choose "GitHub Actions" as the source for Pages.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/cache@v4
        with:
          path: ~/.cache/starling
          key: tools-${{ runner.os }}-${{ hashFiles('crates/xtask/src/tools.rs') }}
          restore-keys: tools-${{ runner.os }}-
      # The runner has Chrome and Firefox.
      - run: cargo xtask test
      # Teachers can then download the archive from the site itself.
      - run: cp starling-site.zip dist/
      - uses: actions/upload-pages-artifact@v3
        with:
          path: dist

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
