namespace Hato.Cli.Tests.Manual;

/// <summary>Runs the filters in examples/filters, with scripts in the place of the programs that they name.</summary>
public class RecipeTests : BinaryTest
{
    private const string Body = "Date: 5 May 2020 12:00 +0000\n\nbody\n";

    private static readonly string Recipes = $"{Shell.Repository}/examples/filters";

    public RecipeTests()
    {
        WriteProgram("spamc", "echo 'X-Spam-Flag: YES'; cat");
        WriteProgram("clamdscan", "! grep -q virus");
        WriteProgram("notify-send", "echo \"$@\" > ran");
        WriteProgram("new-ticket", "echo \"$@\" > ran");
    }

    [Fact]
    public void None_has_a_mistake() =>
        Assert.Equal("", Run(Binary, ["filter", "check", .. Directory.GetFiles(Recipes)]).Errors);

    [Theory]
    [InlineData(
        "tag-lists.scm",
        "List-Id: <talk.example.org>\nSubject: hi\n",
        "lists/talk",
        "List-Id: <talk.example.org>\nSubject: [talk] hi\n")]
    [InlineData("spamassassin.scm", "X-Spam-Flag: NO\n", "Junk", "X-Spam-Flag: YES\n")]
    [InlineData("virus-scan.scm", "Subject: virus\n", "quarantine")]
    [InlineData("virus-scan.scm", "Subject: clean\n", "inbox")]
    [InlineData("risky-attachments.scm", "Content-Type: application/x-thing; name=a.pdf.EXE\n", "quarantine")]
    [InlineData(
        "save-invoices.scm",
        "Subject: Invoice\nContent-Type: application/pdf; name=a.pdf\n",
        "invoices",
        null,
        "invoices/2020/a.pdf",
        "body\n")]
    [InlineData("notify.scm", "From: ann@example.org\nSubject: -u\n", "inbox", null, "ran", "-- ann@example.org -u\n")]
    [InlineData("tickets.scm", "To: help@example.org\n", "tickets", null, "ran", "--queue help\n")]
    [InlineData("strip-receipts.scm", "X-Priority: 1\nTo: me\nReturn-Receipt-To: ann\n", "inbox", "To: me\n")]
    [InlineData("by-source.scm", "To: me\n", "old/in")]
    [InlineData(
        "spam-score.sieve",
        "Subject: a\nX-Spam-Score: 3\n",
        "inbox",
        "X-Spam-Score: 3\nDate: 5 May 2020 12:00 +0000\nSubject: [Spam?] a\n")]
    [InlineData("calendar.sieve", "Content-Type: text/calendar\n", "invitations")]
    public void A_recipe_does_what_it_says(
        string recipe, string fields, string folder, string edited = null, string file = null, string content = null)
    {
        Sort(recipe, WriteMaildir("in", fields + Body));

        Assert.StartsWith(edited ?? fields, Assert.Single(Stored($"Mail/{folder}")));
        Assert.Equal(content, file is null ? null : Home.Read(file));
    }

    [Fact]
    public void Spam_is_tagged()
    {
        var spam = Letters(20, name: "pills");
        Run(
            Binary,
            "classify",
            "--ham",
            WriteMaildir("ham", Letters(20)),
            "--spam",
            WriteMaildir("spam", spam)).Succeeded();

        Sort("tag-spam.scm", WriteMaildir("in", spam[0]));

        Assert.Equal([$"X-Spam-Flag: YES\n{spam[0].Replace("Subject:", "Subject: [SPAM]")}"], Stored("Mail/Junk"));
    }

    [Fact]
    public void Mail_is_archived_once_it_is_old_and_read()
    {
        WriteMaildir("Mail/inbox");
        var file = Home.Write("Mail/inbox/cur/1.message:2,", Body);
        File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-91));

        Sort("archive-old.scm", "Mail/inbox");
        File.Move(file, $"{file}S");
        Sort("archive-old.scm", "Mail/inbox");

        Assert.Equal([[], [Body]], [Stored("Mail/inbox"), Stored("Mail/archive/2020")]);
    }

    private void WriteProgram(string name, string script) =>
        File.SetUnixFileMode(Home.Write($"bin/{name}", $"#!/bin/sh\n{script}\n"), (UnixFileMode)0b111_000_000);

    private void Sort(string recipe, string source)
    {
        var command = AtHome(Binary, "fetch", "--delete", "--mail-dir=Mail", source, $"hato:{Recipes}/{recipe}");
        command.Environment["PATH"] = $"{Home["bin"]}:{command.Environment["PATH"]}";
        var outcome = Shell.Run(command);
        Assert.Equal((0, ""), (outcome.Status, outcome.Errors));
    }
}
