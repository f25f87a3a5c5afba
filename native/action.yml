name: migration-check (native)
description: Finds PostgreSQL migrations that will fail, with the released program. Needs no database and no Docker.

# The inputs and outputs are those of the action at the top of the repository.
inputs:
  token:
    description: Reads the repository and writes the comment. Needs `contents` read and `pull-requests` write.
    default: ${{ github.token }}
  fail-on:
    description: The lowest severity that fails the step. One of `error`, `warning` and `none`.
    default: error
  comment:
    description: Whether to keep a comment on the pull request, `true` or `false`.
    default: "true"
  rules:
    description: The rules to run, as ids or names separated by commas. All of them by default.
  paths:
    description: Folders or globs to look for migrations in, one a line or separated by commas. A leading `!` excludes. The whole repository by default.
  config:
    description: The configuration file's path in the repository. By default `.migration-check.toml`, if there is one.
  statistics:
    description: The path in the repository of a file from `migration-check statistics`. The base branch's copy is read.
  database:
    description: A `postgres://` URL to take table sizes from and run preflight queries on. Pass a secret. It is not used for a pull request from a fork.
  sarif-file:
    description: A file in the workspace to write the findings to as SARIF, for code scanning.

outputs:
  success:
    description: "`true` when the check finished and found nothing at or above `fail-on`, otherwise `false`."
    value: ${{ steps.check.outputs.success }}
  summary:
    description: The result in one line.
    value: ${{ steps.check.outputs.summary }}
  errors:
    description: The number of errors that are not acknowledged.
    value: ${{ steps.check.outputs.errors }}
  warnings:
    description: The number of warnings that are not acknowledged.
    value: ${{ steps.check.outputs.warnings }}

runs:
  using: composite
  steps:
    - id: check
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/run"
      # The runner does not turn the inputs of a composite action into variables.
      env:
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_RULES: ${{ inputs.rules }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_STATISTICS: ${{ inputs.statistics }}
        INPUT_DATABASE: ${{ inputs.database }}
        INPUT_SARIF_FILE: ${{ inputs.sarif-file }}
