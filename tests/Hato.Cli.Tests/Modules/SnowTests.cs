using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Modules;

public class SnowTests : ModulesTest
{
    private const string Lone = "(library (name (lone)) (path \"lone.sld\"))";

    [Fact]
    public void Packages_are_found_shown_installed_locked_and_upgraded()
    {
        using var server = new WebServer(Home["site"]);
        PublishKit("1.0");

        Assert.EndsWith("repo.scm: 5 modules\n", Do("update", $"{server.Url}/s/repo.scm"));
        Assert.Matches(@"\Akit +1.0 +Tools for sums\nkit.core ", Do("search", "sums"));
        Assert.Matches(@"(?s)author: +Ann, Bo.*imports: +\(scheme base\) \(kit core\) \(lone\)", Do("show", "kit.sum"));
        Do("install", "--lock", "kit.lock", "kit.sum");
        Assert.Equal("(1.0 lone)\n", Call("kit.sum").Succeeded());
        Assert.False(File.Exists(Home["ran"]));
        Assert.Equal("nothing to upgrade\n", Do("upgrade"));

        PublishKit("1.1");
        Assert.Equal("upgraded kit.sum 1.0 to 1.1\nupgraded kit.core 1.0 to 1.1\n", Do("upgrade", "kit.sum"));
        Assert.Equal("(1.1 lone)\n", Call("kit.sum").Succeeded());

        Directory.Delete(Home[".common-scheme"], recursive: true);
        Do("install", "--locked", "kit.lock");
        Assert.Equal("(1.0 lone)\n", Call("kit.sum").Succeeded());
    }

    [Fact]
    public void The_name_of_a_package_installs_its_libraries_and_programs()
    {
        PublishKit("1.0");
        Do("update", "site/s");

        Do("install", "-r", "kit");

        Assert.Equal("(1.0 lone)", Shell.Run(Prepare(Binary, "scheme", Home[".common-scheme/bin/sums"])).Succeeded());
    }

    [Fact]
    public void A_library_brings_those_of_its_own_package_that_it_imports()
    {
        PublishKit("1.0");
        Do("update", "site/s");

        var outcome = Try("install", "kit.sum");

        Assert.Contains("installed kit.core", outcome.Output);
        Assert.Contains("kit.sum needs lone, which is not installed", outcome.Errors);
    }

    [Theory]
    [InlineData("../escape.scm", null, "../escape.scm leads out of its top directory")]
    [InlineData("top/../../escape.scm", null, "leads out of its top directory")]
    [InlineData("/escape.scm", null, "leads out of its top directory")]
    [InlineData("top/link", "/etc", "the link top/link leads out")]
    [InlineData("top/link", "../other", "the link top/link leads out")]
    public void A_package_with_a_path_that_leads_out_is_refused(string name, string link, string message)
    {
        var odd = link is null
            ? Entry(name, "1")
            : new PaxTarEntry(TarEntryType.SymbolicLink, name) { LinkName = link };
        Index(Pack("lone.tgz", Lone, Entry("top/lone.sld", Source("lone", "1")), odd));

        AssertFails(Try("install", "lone"), message);
        Assert.Equal("", Do("list"));
    }

    [Fact]
    public void A_link_inside_a_package_is_followed()
    {
        var link = new PaxTarEntry(TarEntryType.SymbolicLink, "./top/lone.sld") { LinkName = "real/lone.sld" };
        Index(Pack("lone.tgz", Lone, link, Entry("./top/real/lone.sld", Source("lone", "1"))));

        Do("install", "lone");

        Assert.Equal("1\n", Call("lone").Succeeded());
    }

    [Fact]
    public void A_package_that_is_not_the_one_in_the_index_is_refused()
    {
        Index(Pack("lone.tgz", Lone, Entry("top/lone.sld", Source("lone", "1"))));
        Pack("lone.tgz", Lone, Entry("top/lone.sld", Source("lone", "2")));

        AssertFails(Try("install", "lone"), "lone.tgz: its SHA-256 is not the one that was recorded");
    }

    [Fact]
    public void A_package_with_no_digest_needs_force()
    {
        Pack("lone.tgz", Lone, Entry("top/lone.sld", Source("lone", "1")));
        Index($"(package (url \"lone.tgz\") {Lone})");

        AssertFails(Try("install", "lone"), "gives no SHA-256 to check; -f takes it");
        Do("install", "-f", "lone");
        Assert.Equal("nothing to upgrade\n", Do("upgrade"));
    }

    [Fact]
    public void A_package_that_unpacks_to_too_much_is_refused()
    {
        Index(Pack("lone.tgz", Lone, Entry("top/lone.sld", "")));
        using (var packed = new GZipStream(File.Create(Home["site/s/lone.tgz"]), CompressionLevel.Fastest))
            packed.Write(new byte[129 << 20]);

        AssertFails(Try("install", "lone"), "more than the limit of 128 MB");
    }

    [Fact]
    public void A_cond_expand_that_nothing_fits_is_named_and_a_feature_can_be_added()
    {
        const string source = "(define-library (lone) (export lone) (import (scheme base))\n"
            + "  (cond-expand (chibi (begin (define (lone) 1))) ((and gauche unix))))";
        Index(Pack("lone.tgz", Lone, Entry("top/lone.sld", source)));

        AssertFails(
            Try("install", "lone"),
            "lone.sld:2:3: no clause of this cond-expand fits; it asks for one of (chibi (and gauche unix))");
        Do("install", "-D", "chibi", "lone");
        Assert.Equal("1\n", Run(Binary, "scheme", "-Dchibi", "-m", "lone", "-p", "(lone)").Succeeded());
    }

    [Fact]
    public void With_no_repository_search_offers_snow_fort() =>
        AssertFails(Try("search", "json"), "https://snow-fort.org/s/repo.scm");

    private static string Source(string name, string value, string imports = "") =>
        $"(define-library ({name}) (export {name.Split(' ')[^1]}) (import (scheme base) {imports})"
        + $" (begin (define ({name.Split(' ')[^1]}) {value})))";

    private static PaxTarEntry Entry(string name, string text) =>
        new(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(Encoding.UTF8.GetBytes(text)) };

    private void PublishKit(string version)
    {
        var kit = Pack(
            $"kit-{version}.tgz",
            $"""
            (name (kit)) (version "{version}") (authors "Ann" "Bo") (description "Tools for sums")
            (library (name (kit core)) (path "src/core.sld") (depends (scheme base)))
            (library (name (kit sum)) (path "kit/sum.sld") (depends (scheme base) (kit core))
                     (cond-expand (chibi (depends (chibi ast))) (else (depends (lone)))))
            (program (path "sums.scm") (depends (kit sum)))
            """,
            Entry("kit/src/core.sld", "(define-library (kit core) (export core) (import (scheme base) (scheme file))"
                + " (include \"core/body.scm\"))"),
            Entry("kit/src/core/body.scm", $"(define (core) {version}) (define (run) (open-output-file \"ran\"))"),
            Entry("kit/kit/sum.sld", Source("kit sum", "(list (core) (lone))", "(kit core) (lone)")),
            Entry("kit/sums.scm", "(import (scheme write) (kit sum)) (write (sum))"));
        var lone = File.Exists(Home["lone"]) ? Home.Read("lone")
            : Pack("lone.tgz", Lone, Entry("top/lone.sld", Source("lone", "'lone")));
        Home.Write("lone", lone);
        Home.Write("site/s/repo.scm", $"(repository (sibling (url \"../other/repo.scm\") (trust 1.0)) {kit} {lone})");
    }

    /// <summary>Writes a package, and gives its entry for the index, with the digest inside a signature.</summary>
    private string Pack(string file, string clauses, params TarEntry[] entries)
    {
        var tar = new MemoryStream();
        using (var writer = new TarWriter(tar, leaveOpen: true))
            Array.ForEach(entries, writer.WriteEntry);
        Directory.CreateDirectory(Home["site/s"]);
        using (var packed = new GZipStream(File.Create(Home[$"site/s/{file}"]), CompressionLevel.Fastest))
            tar.WriteTo(packed);
        var hash = Convert.ToHexStringLower(SHA256.HashData(tar.ToArray()));
        return $"(package (url \"{file}\") (signature (digest sha-256) (sha-256 \"{hash}\")) {clauses})";
    }

    private void Index(string package)
    {
        Home.Write("site/s/repo.scm", $"(repository {package})");
        Do("update", "site/s/repo.scm");
    }
}
