namespace Hato.Filtering.Tests;

public class AttachmentTests : FilterTest
{
    private const string SaveAll = "(for-each (lambda (file) (save-attachment file \"~/files\")) (attachments))";

    [Fact]
    public void Each_has_a_name_a_type_and_a_decoded_size()
    {
        var message = Mixed(
            "\nthe text",
            "Content-Type: Application/PDF; name=\"=?utf-8?q?r=C3=A9sum=C3=A9.pdf?=\"\n"
                + "Content-Transfer-Encoding: base64\n\nYWJj",
            "Content-Disposition: attachment; filename*0*=utf-8''a%20; filename*1=b.txt\n\n1234",
            "Content-Type: message/rfc822\nContent-Disposition: attachment\n\nContent-Type: image/png\n\n12");

        Assert.Equal(
            ["résumé.pdf application/pdf 3 a b.txt text/plain 4 attachment message/rfc822 27 attachment image/png 2"],
            Sort(
                """
                (map (lambda (file)
                       (sprintf "~a ~a ~a" (attachment-name file) (attachment-type file) (attachment-size file)))
                     (attachments))
                """,
                message));
    }

    [Theory]
    [InlineData("../../.profile", "profile")]
    [InlineData("/etc/passwd", "passwd")]
    [InlineData("..", "attachment")]
    [InlineData("=?utf-8?q?-a=1Bb?=", "a_b")]
    public void It_is_saved_under_a_safe_name(string given, string name)
    {
        Sort(SaveAll, Mixed(File(given, "x")));

        Assert.Equal([Home[$"files/{name}"]], Directory.GetFileSystemEntries(Home["files"]));
    }

    [Fact]
    public void No_file_is_replaced_or_saved_twice()
    {
        var message = Mixed(File("a.pdf", "one"), File("a.pdf", "two"));

        Sort(SaveAll, message, message);

        Assert.Equal(["one", "two"], Directory.GetFiles(Home["files"], "*").Select(Scratch.ReadFile).Order());
        Assert.Equal("one", Home.Read("files/a.pdf"));
    }

    [Fact]
    public void A_large_one_is_whole()
    {
        var content = string.Concat(Enumerable.Repeat($"{new string('x', 99)}\n", 100_000));

        Sort($"(add-header \"X\" 1) {SaveAll}", Mixed(File("big", content)));

        Assert.True(content == Home.Read("files/big"));
    }

    [Theory]
    [InlineData("\"~/taken\"", "cannot save an attachment")]
    [InlineData("(string-append \"~/files/\" (Subject))", "cannot hold")]
    [InlineData("(header \"X-Place\")", "spelled out")]
    [InlineData("\"files\"", "spelled out")]
    public void If_it_cannot_be_saved_the_message_is_kept_though_discarded(string directory, string logged)
    {
        Home.Write("taken", "");
        var message = $"Subject: ../up\nX-Place: {Home["up"]}\n{Mixed(File("a", "x"))}";

        Assert.Equal(message, Filed($"(save-attachment (car (attachments)) {directory}) (discard)", message));
        Assert.Contains(logged, Log);
        Assert.False(Home.Has("up"));
    }

    private static string File(string name, string content) =>
        $"Content-Type: application/octet-stream\nContent-Disposition: attachment; filename=\"{name}\"\n\n{content}";

    private static string Mixed(params string[] parts) =>
        $"Content-Type: multipart/mixed; boundary=b\n\n{string.Concat(parts.Select(part => $"--b\n{part}\n"))}--b--\n";
}
