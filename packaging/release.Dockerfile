# The released image. Its build context is a folder that scripts/publish has filled with the native program.
# The base holds glibc, libgcc, libstdc++, OpenSSL and CA certificates; no shell, no git and no .NET runtime.
FROM mcr.microsoft.com/dotnet/runtime-deps:10.0-noble-chiseled
COPY . /opt/migration-check
# The base image's own user could not write the runner's output files.
USER 0
ENTRYPOINT ["/opt/migration-check/migration-check"]
