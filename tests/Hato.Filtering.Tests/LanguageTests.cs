using Hato.Delivery.Destinations;
using Hato.Scheme;

namespace Hato.Filtering.Tests;

public class LanguageTests : FilterTest
{
    [Fact]
    public void Every_procedure_does_what_the_manual_says()
    {
        var directory = $"{Shell.Repository}/tests/Hato.Filtering.Tests";

        var folders = Sort(
            File.ReadAllText($"{directory}/language.scm"), File.ReadAllText($"{directory}/language.eml"));

        Assert.True(Log == "", Log);
        Assert.Equal(["checked"], folders);
    }

    [Fact]
    public void A_message_with_no_header_gives_false_or_empty_and_no_error()
    {
        const string all = "(From) (To) (Subject) (Message-Id) (From? \"a\") (white-list?) (auto-list)";

        Sort($"(write (list {all} (string? (Date))))", "text");

        Assert.EndsWith("[info] (#f () #f #f #f #f #f #t)\n", Log);
    }

    [Theory]
    [InlineData("(define n 0) (set! n (+ n 1)) (number->string n)")]
    [InlineData("(define seen '(0)) (set-car! seen (+ (car seen) 1)) (number->string (car seen))")]
    [InlineData(
        "(define seen #(0)) (vector-set! seen 0 (+ (vector-ref seen 0) 1)) (number->string (vector-ref seen 0))")]
    [InlineData("(define first (number->string 1)) (set! number->string (lambda (n) \"changed\")) first")]
    [InlineData("(define n (guard (e (#t \"1\")) (eval 'left))) (eval '(define left \"over\")) n")]
    [InlineData("(define n (guard (e (#t \"1\")) late)) (define late \"over\") n")]
    [InlineData("(print) (close-output-port (current-output-port)) \"1\"")]
    public void Each_message_starts_from_clean_state(string filter) =>
        Assert.Equal(["1", "1"], Sort(filter, Plain, Plain));

    [Fact]
    public void A_filter_is_compiled_once()
    {
        var delivery = Load("\"first\"");
        Home.Write("filter.scm", "(broken");

        Assert.Equal(["first"], delivery.Deliver([ToMessage(Plain)], DeliveryJournal.None)[0].Folders);
    }

    [Theory]
    [InlineData("\"a\"\n(cond ((To? \"x\") \"b\")", "filter.scm:2:1: this parenthesis is never closed")]
    [InlineData("(when #f\n  (let ((a)) a))", "filter.scm:2:9: malformed binding")]
    [InlineData("(include \"filter.scm\")", "filter.scm:1:10: not allowed here")]
    public void A_syntax_error_is_found_when_the_filter_is_loaded(string filter, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<SchemeException>(() => Load(filter)).Message);

    [Fact]
    public void A_list_that_names_me_is_filed_only_once_its_folder_exists()
    {
        const string toList = "List-Id: <talk.example.org>\nTo: talk@example.org\n\n";
        const string toMe = "List-Id: <talk.example.org>\nCc: me@example.org\n\n";

        Assert.Equal(["inbox", "talk", "talk"], Sort("(auto-list #f \"me@example.org\")", toMe, toList, toMe));
    }
}
