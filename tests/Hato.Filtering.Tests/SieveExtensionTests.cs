using System.Text;
using Hato.Delivery;
using Hato.Filtering.Sieve;
using Hato.Scheme;

namespace Hato.Filtering.Tests;

/// <summary>Where Dovecot has no answer to compare with, or Hato makes a choice of its own.</summary>
public class SieveExtensionTests : FilterTest
{
    private const string Unicode = ":comparator \"i;unicode-casemap\"";

    private static readonly string Preamble =
        $"# Sieve\nrequire [{string.Join(", ", Extensions.Known.Select(name => $"\"{name}\""))}];\n";

    [Theory]
    [InlineData($"string {Unicode} :is \"Cafe\u0301 ﬁn\" \"CAFÉ FIN\"", true)]
    [InlineData($"string {Unicode} :is \"한\" \"\u1112\u1161\u11AB\"", true)]
    [InlineData($"string {Unicode} :contains \"привет\" \"РИВ\"", true)]
    [InlineData($"string {Unicode} :is \"é\" \"e\"", false)]
    [InlineData($"allof (string {Unicode} :matches \"Été à Köln\" \"éTÉ ?? *\", string \"${{3}}\" \"Köln\")", true)]
    [InlineData($"string {Unicode} :regex \"Ж\" \"^ж$\"", true)]
    [InlineData("string :regex \"Ж\" \"ж\"", false)]
    [InlineData("envelope :localpart :matches \"from\" \"*\"", false, "Return-Path: <ann@>\n")]
    [InlineData(
        "envelope \"from\" \"ann@example.org\"", true, "Return-Path: <@a.example,@b.example:ann@example.org>\n")]
    [InlineData(
        "address :count \"eq\" \"cc\" \"2\"", true, "Cc: <a@example.org>example.net, <b@example.org>example.net\n")]
    [InlineData("body :content [\"text/a/b\", \"text/\", \"/a\"] :contains \"\"", false, "Content-Type: text/a/b\n")]
    [InlineData("spamtest :percent \"40\"", true, "X-Spamd-Result: default: False [6.00 / 15.00]; R_SPF(0.5)[]\n")]
    [InlineData("spamtest \"10\"", true, "X-Spam-Score: 7.5 (+++++++)\n")]
    [InlineData("spamtest \"1\"", true, "X-Spam-Status: No, score=-1.9 tagged_above=-999 required=6.31\n")]
    [InlineData("allof (spamtest \"0\", spamtest :count \"eq\" \"0\", virustest \"0\")", true)]
    [InlineData("virustest \"5\"", true, "X-Virus-Status: Infected (Eicar)\n")]
    [InlineData("environment \"domain\" \"example.net\"", true, "Delivered-To: me@example.net\n")]
    [InlineData("anyof (mailboxidexists \"F1\", specialuse_exists \"\\\\Junk\")", false)]
    public void A_test_has_its_answer(string test, bool isTrue, string fields = "") => Assert.Equal(
        [isTrue ? "yes" : "no"],
        Sort($"{Preamble}if {test} {{ fileinto \"yes\"; }} else {{ fileinto \"no\"; }}", fields + Plain));

    [Fact]
    public void A_name_with_a_slash_first_is_on_the_disk_only_if_its_directory_is() => Assert.Equal(
        [$"No-such-top/a {Home["out"]} b inbox"],
        Sort(
            $"{Preamble}fileinto \"/No-such-top/a\"; fileinto \"/INBOX\"; fileinto \"{Home["out"]}\";"
            + "fileinto :mailboxid \"F1\" \"b\";",
            Plain));

    [Fact]
    public void Break_leaves_the_loop_that_it_names_or_else_the_innermost()
    {
        const string script = """
            foreverypart :name "outer" {
              foreverypart { extracttext :first 2 "text"; fileinto "${text}"; break; }
              foreverypart { break :name "outer"; }
              fileinto "not-reached";
            }
            """;

        Assert.Equal(
            ["éa"], Sort(Preamble + script, "Content-Type: multipart/mixed; boundary=b\n\n--b\n\néab\n--b\n\nc\n--b--\n"));
    }

    [Fact]
    public void A_special_use_is_the_folder_with_a_usual_name()
    {
        Sort("\"Spam\"", Plain);

        Assert.Equal(
            ["Spam Old"],
            Sort(
                $"{Preamble}fileinto :specialuse \"\\\\junk\" \"a\"; fileinto :specialuse \"\\\\Archive\" \"Old\";",
                Plain));
    }

    [Fact]
    public void Editing_an_included_script_makes_a_new_version()
    {
        const string script = $"# Sieve\nrequire \"include\"; include :optional \"a\";";
        List<long?> versions = [Load(script).Version];
        foreach (var text in new[] { "keep;", "discard;" })
        {
            Home.Write("sieve/a.sieve", text);
            versions.Add(Load(script).Version);
        }

        Assert.Equal(3, versions.Distinct().Count());
    }

    [Theory]
    [InlineData("include \"none\";", "filter.scm:3:9: there is no none.sieve in")]
    [InlineData("include \"../a\";", "expected a plain name")]
    [InlineData("include \"bad\";", "bad.sieve:1:1: fileinto needs require")]
    [InlineData("pipe \"${a}\";", "a program's name must be spelled out")]
    [InlineData("execute \"/bin/sh\";", "expected a plain name")]
    [InlineData("notify \"xmpp:a@example.org\";", "a notification goes to an address such as")]
    public void A_mistake_is_found_before_any_mail_moves(string script, string message)
    {
        Home.Write("bad.sieve", "fileinto \"a\";");

        Assert.Contains(message, Assert.Throws<SchemeException>(() => Load(Preamble + script)).Message);
    }

    [Fact]
    public void Programs_come_from_their_directory()
    {
        WriteProgram(".hato/bin/tag", "echo \"X-Tag: $1\"; cat");
        WriteProgram(".hato/bin/keep", "cat > \"$(dirname \"$0\")/$1\"");

        Assert.Equal(
            $"X-Tag: a b\n{Plain}", Filed($"{Preamble}pipe :copy \"keep\" [\"got\"]; filter \"tag\" \"a b\";"));
        Assert.Equal(Plain, Home.Read(".hato/bin/got"));
    }

    [Fact]
    public void A_notification_is_marked_and_its_text_starts_no_field()
    {
        var script = $"{Preamble}if header :matches \"subject\" \"*\" {{ set :encodeurl \"s\" \"${{1}}\"; }}"
            + "notify :importance \"1\" "
            + "\"mailto:a@example.org?subject=${s}%0D%0ABcc:%20x&body=Look&cc=b@example.org\";";
        using var trial =
            new FilterTrial(Home.WriteUtf8("filter", script), Settings with { Home = Home.Root }, explains: false);

        var sent = trial.Try(ToMessage($"Delivered-To: me@example.net\n{Plain.Replace("hello", "a&to=c@example.org")}"))
            .Verdict.Notifications;

        Assert.Equal(["a@example.org", "b@example.org"], sent.Select(each => each.To));
        Assert.Matches(
            "\nFrom: me@example.net\nTo: a@example.org\nSubject: a&to=c@example.org +Bcc: x\n"
            + "Auto-Submitted: auto-notified; owner-email=\"me@example.net\"\n(.*\n)*Importance: High\n.*\n\nLook\n",
            Encoding.UTF8.GetString(sent[0].Message.Content.Start(9999).Span));
        Assert.Empty(trial.Try(sent[0].Message).Verdict.Notifications);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(3600, false)]
    public void A_vacation_may_last_seconds(int seconds, bool answersAgain)
    {
        var path = Home.Write("a.sieve", $"require \"vacation-seconds\"; vacation :seconds {seconds} \"Away.\";");
        using var trial = new FilterTrial(path, Settings with { Home = Home.Root }, explains: false);

        var replies = Enumerable.Repeat($"Return-Path: <ann@example.org>\nDelivered-To: me@example.net\n{Plain}", 2)
            .Select(text => trial.Try(ToMessage(text)).Verdict.Reply is not null);

        Assert.Equal([true, answersAgain], replies);
    }
}
