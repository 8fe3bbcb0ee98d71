"""Analyses by group: `--by`, the test groups of a qualification, and the `groups` check."""
