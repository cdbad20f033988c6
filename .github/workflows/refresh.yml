# docs/refresh.md says what this needs.
name: Refresh

on:
  schedule:
    - cron: "17 5 18 * *" # NOAA's monthly releases are out by the middle of the month
  workflow_dispatch:

permissions: {}

concurrency:
  group: refresh
  cancel-in-progress: false

jobs:
  refresh:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
      actions: read # to find the last run's releases
    outputs:
      report: ${{ steps.report.outcome }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make install

      # The releases are an artifact, because a cache is evicted after a week without use.
      - name: Find the last run's releases
        id: last
        env:
          GH_TOKEN: ${{ github.token }}
          # A fork's pull request can upload an artifact of the same name.
          OURS: >-
            [.artifacts[] | select((.expired | not) and
            .workflow_run.head_repository_id == .workflow_run.repository_id)]
            | "run=\(max_by(.created_at).workflow_run.id // "")"
        run: gh api "repos/$GITHUB_REPOSITORY/actions/artifacts?name=releases" --jq "$OURS" >> "$GITHUB_OUTPUT"
      - uses: actions/download-artifact@v7
        if: steps.last.outputs.run != ''
        with:
          name: releases
          run-id: ${{ steps.last.outputs.run }}
          github-token: ${{ github.token }}
          path: .

      - name: Refresh
        id: refresh
        run: .venv/bin/tendency refresh

      # A source that fails must not lose what the others brought.
      - name: Keep the releases
        if: ${{ !cancelled() && steps.refresh.outcome != 'skipped' }}
        uses: actions/upload-artifact@v6
        with:
          name: releases
          path: |
            resources/raw
            results/changes
            logs
          include-hidden-files: true
          retention-days: 90
          overwrite: true
      - name: Post the summary of changes
        if: ${{ !cancelled() && hashFiles('results/changes.md') != '' }}
        run: cat results/changes.md >> "$GITHUB_STEP_SUMMARY"
      - name: Pack the report
        id: report
        if: ${{ !cancelled() && hashFiles('results/report.html') != '' }}
        uses: actions/upload-pages-artifact@v5
        with:
          path: results

  publish:
    needs: refresh
    if: ${{ !cancelled() && needs.refresh.outputs.report == 'success' }}
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}report.html
    steps:
      - id: pages
        uses: actions/deploy-pages@v5

  alert:
    needs: [refresh, publish]
    if: failure()
    runs-on: ubuntu-latest
    permissions:
      issues: write
    steps:
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          RUN: ${{ github.server_url }}/${{ github.repository }}/actions/runs/${{ github.run_id }}
        run: gh issue create --title "The scheduled refresh failed, or a record is stale" --body "The cause is in the summary and the log of $RUN"
