name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions:
  contents: read

concurrency: release

defaults:
  run:
    shell: bash

jobs:
  version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: The tag matches Directory.Build.props
        run: grep -F "<Version>${GITHUB_REF_NAME#v}</Version>" Directory.Build.props

  checks:
    needs: version
    uses: ./.github/workflows/ci.yml

  native:
    needs: checks
    strategy:
      matrix:
        include:
          # Linux builds on Debian 12, so that the program runs on older systems than the runner.
          - { platform: linux-x64, runner: ubuntu-latest, container: "node:22-bookworm" }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, container: "node:22-bookworm" }
          # GitHub has no "latest" label for free Intel Macs, so a variable can name the next one.
          - { platform: osx-x64, runner: "${{ vars.INTEL_MAC_RUNNER || 'macos-15-intel' }}", container: "" }
          - { platform: osx-arm64, runner: macos-latest, container: "" }
          - { platform: win-x64, runner: windows-latest, container: "" }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    env:
      NAME: migration-check-${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: scripts/publish "artifacts/$NAME"
      - name: The program is native and works
        run: |
          test ! -e "artifacts/$NAME/migration-check.dll"
          bash .ci/check-example "artifacts/$NAME/migration-check"
          bash .ci/check-code "artifacts/$NAME/migration-check"
      - name: Archive
        working-directory: artifacts
        run: |
          mkdir release
          if [[ $RUNNER_OS == Windows ]]; then 7z a "release/$NAME.zip" "$NAME"; else tar -czf "release/$NAME.tar.gz" "$NAME"; fi
      - if: runner.os == 'Linux'
        run: apt-get update && apt-get install --yes --no-install-recommends python3-venv
      - name: Wrap the program for npm and pip, and try both
        run: |
          scripts/pack --only npm,wheel --all-platforms --program "artifacts/$NAME" artifacts/release
          bash .ci/check-wrappers artifacts/release
      - name: Keep one copy of the npm launcher
        if: matrix.platform != 'linux-x64'
        run: rm "artifacts/release/migration-check-${GITHUB_REF_NAME#v}.tgz"
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.platform }}
          path: artifacts/release
          if-no-files-found: error

  package:
    needs: checks
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: scripts/pack --only dotnet artifacts/release
      - uses: actions/upload-artifact@v5
        with:
          name: package
          path: artifacts/release
          if-no-files-found: error

  image:
    needs: native
    strategy:
      matrix:
        include:
          - { architecture: amd64, platform: linux-x64, runner: ubuntu-latest }
          - { architecture: arm64, platform: linux-arm64, runner: ubuntu-24.04-arm }
    runs-on: ${{ matrix.runner }}
    permissions:
      contents: read
      packages: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v6
        with:
          name: ${{ matrix.platform }}
          path: artifacts
      - name: Build from the archive, try and push
        env:
          NAME: migration-check-${{ matrix.platform }}
          ARCHITECTURE: ${{ matrix.architecture }}
          GH_TOKEN: ${{ github.token }}
        run: |
          image="ghcr.io/${GITHUB_REPOSITORY,,}:${GITHUB_REF_NAME#v}-$ARCHITECTURE"
          tar -xzf "artifacts/$NAME.tar.gz" -C artifacts
          docker build --file packaging/release.Dockerfile --tag "$image" \
            --label "org.opencontainers.image.source=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" "artifacts/$NAME"
          bash .ci/check-example docker run --rm --volume "$PWD:/work:ro" --workdir /work "$image"
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$GH_TOKEN"
          docker push "$image"

  publish:
    needs: [native, package, image]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      packages: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v5
        with:
          # The tag has moved when this job runs a second time.
          ref: ${{ github.sha }}
          # GITHUB_TOKEN may not move a tag across a change to a workflow file, and no permission here lets it.
          token: ${{ secrets.RELEASE_TOKEN || github.token }}
      - uses: actions/download-artifact@v6
        with:
          path: artifacts/release
          merge-multiple: true
      - name: Checksums
        working-directory: artifacts/release
        run: |
          cp ../../docs/configuration.schema.json .
          sha256sum -- * > ../SHA256SUMS
          mv ../SHA256SUMS .
      - name: Join the images, publish the release, and point the actions at both
        run: |
          image="ghcr.io/${GITHUB_REPOSITORY,,}"
          version="${GITHUB_REF_NAME#v}"
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$GH_TOKEN"
          docker buildx imagetools create --tag "$image:$version" "$image:$version-amd64" "$image:$version-arm64"
          # Users pull without logging in, so this fails until the package is public.
          docker logout ghcr.io
          digest=$(docker buildx imagetools inspect "$image:$version" --format '{{json .Manifest}}' | jq --raw-output --exit-status .digest)
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          scripts/release-action "$GITHUB_REF_NAME" "$image@$digest" artifacts/release

  registries:
    needs: publish
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          ref: ${{ github.sha }}
          persist-credentials: false
      - name: Upload the released packages to each registry that has a secret
        env:
          GH_TOKEN: ${{ github.token }}
          NUGET_API_KEY: ${{ secrets.NUGET_API_KEY }}
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
          PYPI_TOKEN: ${{ secrets.PYPI_TOKEN }}
        run: |
          gh release download "$GITHUB_REF_NAME" --dir "$RUNNER_TEMP/release"
          scripts/release-packages "$GITHUB_REF_NAME" "$RUNNER_TEMP/release"
