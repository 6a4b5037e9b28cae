using System.Text.RegularExpressions;
using static Hato.Cli.Tests.Manual.Pages;

namespace Hato.Cli.Tests.Manual;

/// <summary>The manual names every option and key that the binary has, and no other.</summary>
public class ReferenceTests : BinaryTest
{
    private const string Option = @"(?<![\w-])(--?[a-zA-Z][a-zA-Z0-9-]*)";

    [Theory]
    [InlineData("fetch", "fetch")]
    [InlineData("trash list,trash restore,trash empty", "fetch")]
    [InlineData("sync", "sync", "fetch")]
    [InlineData("account add,account list,account check,account login,account remove,account token", "accounts")]
    [InlineData("deliver", "deliver")]
    [InlineData("filter check,filter test,filter diff,filter to-scheme", "filters", "fetch", "senders")]
    [InlineData("verify,dkim-keygen,dkim-sign", "senders", "fetch")]
    [InlineData("mta,queue,sendmail", "mta", "fetch")]
    [InlineData("classify", "classify")]
    [InlineData("scheme", "scheme")]
    [InlineData("modules", "modules", "fetch")]
    public void Every_option_is_documented(string commands, params string[] pages)
    {
        var text = string.Concat(pages.Select(page => Text($"docs/{page}.md")));
        var documented = Find(text, Option).Concat(FirstColumn(text, "Setting").Select(key => $"--{key}"));

        var options = commands.Split(',').SelectMany(OptionsOf).ToList();

        Assert.NotEmpty(options);
        Assert.Empty(options.Except(documented).ToList());
    }

    [Theory]
    [InlineData("fetch", "fetch")]
    [InlineData("sync", "sync")]
    [InlineData("account add,account list,account check,account login,account remove,account token", "accounts")]
    [InlineData("deliver", "deliver")]
    [InlineData("dkim-keygen,dkim-sign", "senders")]
    [InlineData("classify", "classify")]
    [InlineData("scheme", "scheme")]
    [InlineData("modules", "modules")]
    public void Every_documented_option_exists(string commands, string page)
    {
        var documented = FirstColumn(Text($"docs/{page}.md"), "Option").SelectMany(cell => Find(cell, Option)).ToList();

        Assert.NotEmpty(documented);
        Assert.Empty(documented.Except(commands.Split(',').SelectMany(OptionsOf)).ToList());
    }

    [Fact]
    public void The_keys_at_the_top_of_the_fetch_config_are_those_documented()
    {
        WriteConfig("((zzzzzzzz 1))");

        AssertKeys(Fetch(), "Key", Section("docs/fetch-config.md", "At the top") + InEither);
    }

    [Fact]
    public void The_keys_of_a_source_are_those_documented()
    {
        WriteConfig("((sources (a (zzzzzzzz 1))))");

        AssertKeys(Fetch(), "Key", Section("docs/fetch-config.md", "In a source") + InEither);
    }

    [Fact]
    public void The_keys_of_the_server_are_those_documented()
    {
        Home.Write("etc/config.scm", "((zzzzzzzz 1))");

        AssertKeys(Run(Binary, "mta", "--base", Home.Root, "--check-config"), "Setting", Text("docs/mta.md"));
    }

    [Fact]
    public void The_keys_of_common_scheme_are_those_documented()
    {
        Home.Write(".common-scheme/config", "((list (zzzzzzzz 1)))");
        var command = AtHome(Binary, "modules", "list");
        command.Environment["COMMON_SCHEME_SYSTEM_CONFIG"] = Home["none"];

        AssertKeys(Shell.Run(command), "Key", Text("docs/modules.md"));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() => Assert.Empty(
        (from page in All
         from link in Find(Text(page), @"\]\(([^):]+)\)")
         let parts = link.Split('#')
         let target = parts[0] == "" ? page : Path.Join(Path.GetDirectoryName(page), parts[0])
         where !Path.Exists($"{Shell.Repository}/{target}")
             || (parts is [_, var anchor] && !Anchors(target).Contains(anchor))
         select $"{page}: {link}").ToList());

    [Fact]
    public void The_README_lists_every_page() =>
        Assert.Empty(All.Except(["README.md", .. Find(Text("README.md"), @"\]\((docs/[^)#]+)")]).ToList());

    private static string InEither => Section("docs/fetch-config.md", "At the top or in a source");

    private static IEnumerable<string> Anchors(string page) => Find(Text(page), "^#+ (.*)")
        .Select(heading => Regex.Replace(heading.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    /// <summary>An unknown key that is near no other is answered with them all. A switch's "?" is optional.</summary>
    private static void AssertKeys(Outcome refusal, string heading, string text)
    {
        var known = Assert.Single(Find(refusal.Errors, "the keys are (.*)")).Split(", ");
        var documented = FirstColumn(text, heading).Where(key => key[0] != '-');

        Assert.Equal(Plain(known), Plain(documented));

        static string[] Plain(IEnumerable<string> keys) => [.. keys.Select(key => key.TrimEnd('?')).Distinct().Order()];
    }

    private IEnumerable<string> OptionsOf(string command) =>
        Find(Run(Binary, [.. command.Split(' '), "--help"]).Succeeded(), @"^  (-\S*(?: \S+)*)")
            .SelectMany(names => Find(names, Option));
}
