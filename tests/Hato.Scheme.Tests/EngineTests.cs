using System.Text;
using Hato.Scheme.Programs;

namespace Hato.Scheme.Tests;

public class EngineTests
{
    [Fact]
    public void Engines_share_no_definitions_even_of_built_in_names()
    {
        var results = Enumerable.Range(0, 8).AsParallel().AsOrdered().Select(n => new SchemeEngine()
            .Eval($"(define before (car '(x))) (set! car (lambda (p) {n}))"
                + "(list before (car '(1)) (map cadr '((1 2))))"));

        Assert.Equal(Enumerable.Range(0, 8).Select(n => $"(x {n} (2))"), results.Select(result => $"{result}"));
    }

    [Fact]
    public void A_program_sees_its_own_later_definition_of_a_built_in_name() =>
        Assert.Equal(
            "mine", $"{new SchemeEngine().Eval("(define (f) (assq 1 '())) (define (assq a b) 'mine) (f)")}");

    [Fact]
    public void A_continuation_of_one_top_level_form_runs_the_later_ones_again()
    {
        const string code = "(define n 0) (define k (call/cc values)) (set! n (+ n 1)) (if (< n 3) (k k)) n";

        Assert.Equal("3", $"{new SchemeEngine().Eval(code)}");
    }

    [Fact]
    public void A_file_that_starts_with_import_sees_nothing_else()
    {
        using var scratch = new Scratch();

        var error = Assert.Throws<SchemeException>(
            () => new Session(new(new() { Capabilities = Capabilities.Import }))
                .RunScript(scratch.Write("p.scm", "(import (scheme base)) sin")));

        Assert.EndsWith("p.scm:1:24: unbound variable: sin", error.Message);
    }

    [Theory]
    [InlineData("(exit)", 0, "after")]
    [InlineData("(exit #f)", 1, "after")]
    [InlineData("(exit 7)", 7, "after")]
    [InlineData("(emergency-exit 3)", 3, "")]
    public void Exit_leaves_through_dynamic_wind_and_emergency_exit_does_not(string exit, int status, string printed)
    {
        var output = new StringWriter();
        var engine = new SchemeEngine(new() { Output = output, Capabilities = Capabilities.Process });

        var end = Assert.Throws<SchemeExitException>(() =>
            engine.Eval($"(guard (e (#t 0)) (dynamic-wind list (lambda () {exit}) (lambda () (display 'after))))"));

        Assert.Equal((status, printed), (end.Status, output.ToString()));
    }

    [Theory]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-8", false, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("windows-1252", false, "\r\n")]
    public void A_file_reads_the_same_however_it_was_saved(string encodingName, bool hasMark, string lineEnd)
    {
        using var scratch = new Scratch();
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName)
            ?? Encoding.GetEncoding(encodingName);
        var text = "#!/usr/bin/env hato-scheme\n; a comment\n\"café €\nsecond\"".Replace("\n", lineEnd);

        var result = new SchemeEngine()
            .Load(scratch.Write("p.scm", [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(text)]));

        Assert.Equal("\"café €\\nsecond\"", $"{result}");
    }

    [Fact]
    public void A_coding_comment_names_a_legacy_code_page()
    {
        using var scratch = new Scratch();
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding("koi8-r")
            .GetBytes(";; -*- coding: koi8-r -*-\n\"почта\"");

        Assert.Equal("\"почта\"", $"{new SchemeEngine().Load(scratch.Write("p.scm", bytes))}");
    }

    [Fact]
    public void A_file_left_open_still_gets_what_was_written()
    {
        using var scratch = new Scratch();

        new SchemeEngine(new() { Capabilities = Capabilities.FileWrite })
            .Eval($"(display 'kept (open-output-file \"{scratch["f"]}\"))");

        Assert.Equal("kept", scratch.Read("f"));
    }
}
