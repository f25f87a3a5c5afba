# GitHub builds this image in every job that uses an unreleased commit of the action, so it is made to build quickly:
# it installs no system package and compiles nothing ahead of time. Precompiling the parsers here would do all seven
# in every job, while a run compiles only those that it needs. Releases use packaging/release.Dockerfile.
FROM mcr.microsoft.com/dotnet/sdk:10.0-noble AS build
# npm fetches the SQL parser and the tree-sitter grammars.
COPY --from=node:22-bookworm-slim /usr/local /usr/local
WORKDIR /source
COPY . .
RUN dotnet publish src/MigrationCheck.Cli --output /opt/migration-check --verbosity quiet \
        --property:RestoreLockedMode=true --property:NuGetAudit=false --property:RunAnalyzers=false \
        --property:GenerateDocumentationFile=false --property:DebugType=none \
    && rm -rf /opt/migration-check/runtimes/osx-* /opt/migration-check/runtimes/win-*

# Holds the .NET runtime, OpenSSL and CA certificates; no shell and no git.
FROM mcr.microsoft.com/dotnet/runtime:10.0-noble-chiseled
COPY --from=build /opt/migration-check /opt/migration-check
# The base image's own user could not write the runner's output files.
USER 0
ENTRYPOINT ["/opt/migration-check/migration-check"]
