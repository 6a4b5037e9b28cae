using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Routing;

namespace Hato.Mta.Tests;

public sealed class AliasSyntaxTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("x: ann, bob", "Address ann|Address bob")]
    [InlineData("X:ann bob # and nobody else", "Address ann|Address bob")]
    [InlineData("# a comment\n\nx: ann,\n\t# another\n\tbob,\n", "Address ann|Address bob")]
    [InlineData("x: ann, \\\nbob", "Address ann|Address bob")]
    [InlineData("x: \"|sort -t, -k2 # all\", /var/log/x", "Pipe sort -t, -k2 # all|File /var/log/x")]
    [InlineData("x: |\"run \\\"it\\\"\"", "Pipe run \"it\"")]
    [InlineData("x: \"/a path/with blanks\", \\Ann", "File /a path/with blanks|Unforwarded ann")]
    [InlineData("x::include:/etc/list", "Include /etc/list")]
    [InlineData(
        "x: \"Lee, Ann\" <ann@far.test>, bob@far.test (Bob, at home)", "Address ann@far.test|Address bob@far.test")]
    [InlineData("\"x\": old\r\nx\tnew\r\n", "Address new")]
    public void Entries_read_as_in_sendmail(string text, string targets) =>
        Assert.Equal(targets, string.Join('|', Read(text)["x"].Select(target => $"{target.Kind} {target.Name}")));

    [Theory]
    [InlineData("a: b\nlonely\n", "aliases:2: expected a name and its targets")]
    [InlineData("a:\n", "aliases:1: expected a name and its targets")]
    [InlineData("\n\na: \"|cat\n", "aliases:3: a quote or bracket is not closed")]
    [InlineData("a: |\n", "aliases:1: \"|\" names nothing")]
    public void A_mistake_has_its_line(string text, string message) =>
        Assert.Contains(message, Assert.Throws<MailException>(() => Read(text)).Message);

    private Dictionary<string, Target[]> Read(string text) =>
        AliasSyntax.ReadTable(scratch.Write("aliases", text), Account.CurrentId);
}
