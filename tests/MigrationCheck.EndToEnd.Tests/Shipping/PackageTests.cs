using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.Cli;

namespace MigrationCheck.EndToEnd.Tests.Shipping;

/// <summary>
/// Packs programs that are only a header, to cover every platform. <c>.ci/check-wrappers</c> installs the real one.
/// </summary>
public sealed class PackageTests : IDisposable
{
    private const string Elf = "7F454C46 0000000000000000000000000000";
    private const string GlibcVersions = "00 474C4942435F322E3334 00 474C4942435F322E39 00"; // 2.34 and 2.9
    private const string MachOWithOneCommand = "0000000000000000 01000000 000000000000000000000000 32000000 18000000";
    private const string LinuxX64 = $"{Elf} 3E00 {GlibcVersions}";

    private readonly Sandbox _folder = new Sandbox().Write("program/modules/a, b.cwasm", "module");

    public static TheoryData<string, string, string> Platforms =>
        new()
        {
            { LinuxX64, "linux-x64", "manylinux_2_34_x86_64" },
            { $"{Elf} B700 {GlibcVersions}", "linux-arm64", "manylinux_2_34_aarch64" },
            { $"CFFAEDFE 0C000001 {MachOWithOneCommand} 01000000 00000C00", "darwin-arm64", "macosx_12_0_arm64" },
            { $"CFFAEDFE 07000001 {MachOWithOneCommand} 01000000 00030C00", "darwin-x64", "macosx_13_0_x86_64" },
            { $"4D5A {new string('0', 116)} 40000000 50450000 6486", "win32-x64", "win_amd64" },
        };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Platforms))]
    public void The_packages_name_the_platform_of_the_program(string header, string platform, string wheelTag)
    {
        Pack(header, "--all-platforms").ShouldExit(0);

        var launcher = Manifest("migration-check-[0-9]*.tgz");
        var native = Manifest($"migration-check-{platform}-*.tgz");
        $"{native.At("os.0")}-{native.At("cpu.0")}".ShouldBe(platform);
        launcher.At($"optionalDependencies.{native["name"]}").ShouldBe(native.At("version"));
        launcher["optionalDependencies"].Keys().Count.ShouldBe(Platforms.Count);
        launcher["scripts"].ShouldBeNull();
        native["scripts"].ShouldBeNull();
        Wheel().ShouldEndWith($"-py3-none-{wheelTag}.whl");
    }

    [Fact]
    public void The_wheel_holds_the_whole_folder_and_records_every_file()
    {
        Pack(LinuxX64).ShouldExit(0);
        using var wheel = ZipFile.OpenRead(Wheel());
        using var record = new StreamReader(wheel.Entries.Single(entry => entry.Name == "RECORD").Open());
        var rows = record.ReadToEnd().Replace("\"", "").Split('\n');

        wheel.GetEntry("migration_check/program/modules/a, b.cwasm").ShouldNotBeNull();
        foreach (var entry in wheel.Entries.Where(entry => entry.Name != "RECORD"))
        {
            using var content = entry.Open();
            var digest = System.Buffers.Text.Base64Url.EncodeToString(SHA256.HashData(content));
            rows.ShouldContain($"{entry.FullName},sha256={digest},{entry.Length}");
        }
    }

    [Fact]
    public void The_npm_package_holds_every_parser_that_the_program_precompiles()
    {
        _folder.Run("precompile-parser", "program").ShouldExit(0);
        Pack(LinuxX64).ShouldExit(0);

        var files = _folder.Shell("tar -tzf out/migration-check-linux-x64-*.tgz").Run().ShouldExit(0).Output;

        files.ShouldContain("package/program/libpg-query.cwasm");
        files.ShouldContain("package/program/tree-sitter.cwasm");
        files.ShouldContain("package/program/tree-sitter-python.cwasm");
    }

    [LinuxFact]
    public void Without_Python_the_tool_is_still_packed_and_only_a_request_for_more_fails()
    {
        const string StandIns = "chmod +x tools/* && PATH=$PWD/tools:$PATH";
        _folder
            .Write("scripts/pack", File.ReadAllText(Repository.PathOf("scripts/pack")))
            .Write("scripts/common.sh", File.ReadAllText(Repository.PathOf("scripts/common.sh")))
            .Write("src/MigrationCheck.Cli/Program.cs", "")
            .Write("tools/dotnet", "#!/bin/sh\nmkdir -p bin/package && touch bin/package/tool.nupkg")
            .Write("tools/npm", "#!/bin/sh")
            .Write("tools/python", "#!/bin/sh\nexit 1")
            .Write("tools/python3", "#!/bin/sh\nexit 1");

        var plain = _folder.Shell($"{StandIns} bash scripts/pack out").Run();
        var wheel = _folder.Shell($"{StandIns} bash scripts/pack --only wheel out").Run();

        plain.ShouldExit(0).Error.ShouldContain("needs Python");
        File.Exists(_folder.PathOf("out/tool.nupkg")).ShouldBeTrue();
        wheel.ShouldExit(2);
    }

    [LinuxFact]
    public void Packages_that_no_registry_has_can_be_installed_again_from_the_lock_file()
    {
        // --force lets the x64 package be installed on any processor.
        const string Options = "--offline --force --no-audit --cache cache";
        Pack(LinuxX64).ShouldExit(0);

        var install = _folder
            .Write("package.json", "{}")
            .Shell($"npm install {Options} ./out/*.tgz && npm ci {Options}");

        (install with { InheritsEnvironment = true }).Run().ShouldExit(0);
        Manifest("migration-check-[0-9]*.tgz")["optionalDependencies"].Keys().ShouldBe(["@migration-check/linux-x64"]);
    }

    [Fact]
    public void Packing_twice_gives_the_same_bytes()
    {
        Pack(LinuxX64).ShouldExit(0);
        Directory.Move(_folder.PathOf("out"), _folder.PathOf("first"));
        File.SetLastWriteTimeUtc(_folder.PathOf("program/modules/a, b.cwasm"), DateTime.UnixEpoch);
        Pack(LinuxX64).ShouldExit(0);

        _folder.Shell("diff -r first out").Run().ShouldExit(0);
    }

    [Theory]
    [InlineData("2321", "is not a program for Linux, macOS or Windows")]
    [InlineData("7F454C46", "is not a program for Linux, macOS or Windows")]
    [InlineData($"{Elf} 3E00", "not linked against glibc")]
    public void A_program_for_no_known_platform_is_an_error(string header, string message) =>
        Pack(header).ShouldExit(2).Error.ShouldContain(message);

    [LinuxFact]
    public void The_npm_launcher_passes_everything_through_and_never_fails_with_the_code_for_findings()
    {
        const string Launch = "echo input | node package/launcher.js check 'a b'";
        const string Native = "node_modules/@migration-check/linux-$(node -p process.arch)";
        Pack(LinuxX64, "--all-platforms").ShouldExit(0);
        _folder.Write("script", "#!/bin/sh\necho \"$2 $(cat)\"\nexit 1");

        var withoutPackage = _folder.Shell($"tar -xzf out/migration-check-[0-9]*.tgz && {Launch}").Run();
        var withoutProgram = _folder.Shell($"mkdir -p {Native} && echo {{}} > {Native}/package.json && {Launch}").Run();
        var complete = _folder.Shell($"install -D script {Native}/program/migration-check && {Launch}").Run();

        withoutPackage.ShouldExit(2).Error.ShouldContain("without --omit=optional");
        withoutProgram.ShouldExit(2).Error.ShouldContain("could not be started");
        complete.ShouldExit(1).Output.ShouldBe("a b input\n");
    }

    private Outcome Pack(string header, params string[] options)
    {
        File.WriteAllBytes(_folder.PathOf("program/migration-check"), Convert.FromHexString(header.Replace(" ", "")));
        var script = Repository.PathOf("scripts/pack");
        var pack = new Command(
            "bash",
            _folder.Root,
            [script, .. options, "--only", "npm,wheel", "--program", "program", "out"]
        );
        return (pack with { InheritsEnvironment = true }).Run();
    }

    private string Wheel() => Directory.GetFiles(_folder.PathOf("out"), "*.whl").ShouldHaveSingleItem();

    private JsonNode Manifest(string tarball) =>
        _folder.Shell($"tar -xzOf out/{tarball} package/package.json").Run().ShouldExit(0).Json;
}
