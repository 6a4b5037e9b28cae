using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Hato.Architecture.Tests;

/// <summary>The directions in docs/architecture.md, as the compiled code has them.</summary>
public class DependencyTests
{
    private static readonly Dictionary<string, string> MayUse = new()
    {
        ["Scheme"] = "",
        ["Mail"] = "",
        ["Modules"] = "Scheme",
        ["Spam"] = "Mail",
        ["Configuration"] = "Mail Scheme",
        ["Filtering"] = "Mail Scheme Spam Configuration",
        ["Delivery"] = "Mail Scheme Spam Configuration Filtering",
        ["Scripting"] = "Mail Scheme Spam Configuration Filtering Delivery",
        ["Fetch"] = "Mail Scheme Configuration Filtering Delivery",
        ["Import"] = "Mail Configuration Fetch",
        ["Mta"] = "Mail Scheme Configuration Filtering Delivery",
    };

    private static readonly (IType From, IType To)[] Uses =
    [
        .. new ArchLoader()
            .LoadAssemblies([.. MayUse.Keys.Select(name => System.Reflection.Assembly.Load($"Hato.{name}"))])
            .Build().Types
            .SelectMany(type => type.Dependencies.Select(dependency => (From: type, To: dependency.Target)))
            .Where(use => IsOurs(use.From) && IsOurs(use.To))
            .Distinct(),
    ];

    public static TheoryData<string> Projects => [.. MayUse.Keys];

    public static TheoryData<string> MailSide => [.. MayUse.Keys.Except(["Scheme", "Modules"])];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_uses_only_those_above_it(string project)
    {
        var used = UsesBy(project).Select(use => ProjectOf(use.To)).ToHashSet();

        Assert.Contains(project, used);
        Assert.Empty(used.Except([project, .. MayUse[project].Split(' ')]));
    }

    [Theory]
    [InlineData("Delivery")]
    [InlineData("Fetch")]
    [InlineData("Mta")]
    public void The_engine_is_used_only_through_its_public_types(string project) => Assert.Empty(
        UsesBy(project).Where(use => ProjectOf(use.To) == "Scheme" && use.To.Visibility != Visibility.Public)
            .Select(Describe));

    [Fact]
    public void Filtering_reaches_no_store_and_no_mail_server() => Assert.Empty(
        UsesBy("Filtering").Where(use => Regex.IsMatch(use.To.FullName, @"^Hato\.Mail\.(Stores|Imap|Pop|Smtp|Commands)\."))
            .Select(Describe));

    [Theory]
    [MemberData(nameof(MailSide))]
    public void A_projects_folders_form_no_circle(string project)
    {
        var folders = FindFolders(project);
        var edges = UsesBy(project).Where(use => ProjectOf(use.To) == project)
            .Select(use =>
                (From: folders.GetValueOrDefault(NameOf(use.From)), To: folders.GetValueOrDefault(NameOf(use.To)), use))
            .Where(edge => edge is { From: not null, To: not null })
            .ToList();
        Assert.NotEmpty(edges);

        // What is left, once the folders that use none or that none uses have been peeled off, lies on a circle.
        edges.RemoveAll(edge => edge.From == edge.To);
        while (edges.ToList() is var all && edges.RemoveAll(
            edge => !all.Exists(next => next.From == edge.To) || !all.Exists(last => last.To == edge.From)) > 0)
        {
        }

        Assert.Empty(edges.DistinctBy(edge => (edge.From, edge.To)).Select(edge => Describe(edge.use)));
    }

    private static bool IsOurs(IType type) => type.FullName.StartsWith("Hato.") && !type.IsGenericParameter;

    private static string ProjectOf(IType type) => type.FullName.Split('.')[1];

    private static string NameOf(IType type) => type.FullName.Split('+', '/', '`', '[', '&')[0];

    private static IEnumerable<(IType From, IType To)> UsesBy(string project) =>
        Uses.Where(use => ProjectOf(use.From) == project);

    private static string Describe((IType From, IType To) use) => $"{use.From.Name} uses {use.To.Name}";

    // By its file, since a public type keeps its namespace whichever folder it is in.
    private static Dictionary<string, string> FindFolders(string project) => (
        from file in Directory.EnumerateFiles(
            $"{Shell.Repository}/src/Hato.{project}", "*.cs", SearchOption.AllDirectories)
        let text = File.ReadAllText(file)
        let space = Regex.Match(text, "namespace (.+);").Groups[1].Value
        from type in Regex.Matches(text, @"(?m)^(?:public|internal) .*?\b(?:class|record struct|record|struct|enum|interface) (\w+)")
        select ($"{space}.{type.Groups[1].Value}", Path.GetDirectoryName(file))).Distinct().ToDictionary();
}
