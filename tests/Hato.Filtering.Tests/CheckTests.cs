using Hato.Filtering.Checking;

namespace Hato.Filtering.Tests;

public class CheckTests : FilterTest
{
    private const string Sieve = "# Sieve\n";

    [Theory]
    [InlineData("(when (From? \"ann\") \"ann\") #f", "1:21: warning: \"ann\" is thrown away")]
    [InlineData("(auto-list) #f", "1:1: warning: the name that auto-list gives is thrown away")]
    [InlineData("(define (rule) (and (Subject) '(\"a\" \"b\"))) (rule) #f", "1:32: warning: \"a\" is thrown away")]
    [InlineData("(for-each (lambda (x) (if x \"a\")) (To))", "1:29: warning: \"a\" is thrown away")]
    [InlineData("(and (To? \"example.org\") \"a\")", "for a domain write \"@example.org\"")]
    [InlineData("(define mine '(\"*@b.org\")) (and (Cc? mine) \"a\")", "write \"@b.org\"")]
    [InlineData("(and (From? \"Ann <a@b.org>\") \"a\")", "no name or brackets")]
    [InlineData("(header \"List Id:\")", "1:9: warning: no header can be named \"List Id:\"; write \"List-Id\"")]
    [InlineData("(header 'subject:)", "write \"subject\"")]
    [InlineData("(assoc \"To\" (headers))", "write \"to\"")]
    [InlineData("(case (From) ((\"a\" \"b\") \"x\") ((\"c\") \"y\"))", "1:1: warning: case, eq?")]
    [InlineData("(if (Subject) (return \"|cat -n\"))", "write (pipe-to \"cat\" \"-n\")")]
    [InlineData("(pass-through \"spamc -E\") #f", "no shell splits")]
    [InlineData($"{Sieve}if header :is \"Subject:\" \"a\" {{}}", "2:15: warning: no header")]
    [InlineData($"{Sieve}if address :is \"from\" \"*@b.org\" {{}}", "wildcards need :matches")]
    public void A_rule_that_cannot_work_gets_a_warning(string filter, string text)
    {
        var finding = Assert.Single(Load(filter).Filter.Findings);

        Assert.Contains(text, finding.Message);
        Assert.Equal(Severity.Warning, finding.Severity);
    }

    [Theory]
    [InlineData("(if (Form? \"a\") \"a\" #f)", true)]
    [InlineData("(define x (Subject)) (when x (add-flags \"a\")) (header)", true)]
    [InlineData("(and (string-search \"[a\" (Subject)) \"a\")", true)]
    [InlineData("(date-string \"%Q\")", true)]
    [InlineData("(add-header \"X:\" 1)", true)]
    [InlineData("(pipe-to (string-append \"a\" \"b\"))", true)]
    [InlineData("'junk", true)]
    [InlineData("(if (Subject) 'junk \"a\")", false)]
    [InlineData("(and (Subject) (Form? \"a\"))", false)]
    [InlineData("(when (Subject) (return \"a\")) (oops)", false)]
    [InlineData("(define (early) (discard)) (early) (oops)", false)]
    [InlineData("(for-each return (To)) (oops)", false)]
    [InlineData("(apply return '(\"a\")) (oops)", false)]
    [InlineData("(define (later) (oops)) \"a\"", false)]
    [InlineData("(guard (e (#t \"a\")) (oops))", false)]
    [InlineData("(call/cc (lambda (k) (k \"a\") (oops)))", false)]
    public void An_error_is_fatal_only_if_every_message_reaches_it(string filter, bool isFatal) => Assert.Equal(
        isFatal ? Severity.Fatal : Severity.Error, Assert.Single(Load(filter).Filter.Findings).Severity);

    [Theory]
    [InlineData("(define (rule) \"What it does.\" (auto-list)) (rule)")]
    [InlineData("(define (header name) name) (header \"a: b\")")]
    [InlineData("(and (From? \"ann.smith\" \"@example.org\" \"a+b@example.org\") \"a\")")]
    [InlineData("(case (spf-result) ((fail) \"a\") (else #f))")]
    [InlineData("(when (Subject) (fileinto \"a\")) (string-append \"a|\" (Subject))")]
    [InlineData("(define ring '#0=(\"/a/b\" . #0#)) (car ring)")]
    [InlineData($"{Sieve}if address :is \"from\" [\"root\", \"a@b.org\"] {{}}")]
    public void A_sound_filter_has_no_finding(string filter) => Assert.Empty(Load(filter).Filter.Findings);

    [Theory]
    [InlineData("(string=? (header \"List-Id\") \"a\")", "List-Id")]
    [InlineData("(let ((text (Mailer))) (string-append \"a\" text))", "X-Mailer")]
    public void A_missing_header_is_reported_as_that(string filter, string name)
    {
        Sort(filter, Plain);

        Assert.Contains($"the message has no {name} header", Log);
    }

    [Fact]
    public void A_result_with_a_slash_before_its_at_sign_is_a_folder() =>
        Assert.Equal(["people/Ann@example.org"], Sort("(string-append \"people/\" (From))", Plain));
}
