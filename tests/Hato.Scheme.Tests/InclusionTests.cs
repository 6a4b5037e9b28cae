namespace Hato.Scheme.Tests;

public sealed class InclusionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_macro_includes_beside_its_own_file_and_its_caller_beside_the_callers()
    {
        scratch.Write(
            "macros/B.scm", "(define-syntax both (syntax-rules () ((_ code) (list (include \"C.scm\") code))))");
        Array.ForEach(["macros/C", "macros/D", "main/C", "main/D"], name => scratch.Write($"{name}.scm", $"'{name}"));
        scratch.Write("main/A.scm", "(include \"../macros/B.scm\") (both (include \"D.scm\"))");

        Assert.Equal("(macros/C main/D)", $"{Engine(Capabilities.FileRead).Load(scratch["main/A.scm"])}");
    }

    [Fact]
    public void A_file_is_found_beside_its_includer_at_any_depth_and_then_on_the_path()
    {
        scratch.Write(
            "lib/a/b.sld", "(define-library (a b) (import (scheme base)) (export f) (include \"parts/x.scm\"))");
        scratch.Write("lib/a/parts/x.scm", "(define (f) (include \"deeper/y.scm\") (list y z))");
        scratch.Write("lib/a/parts/deeper/y.scm", "(define y (include \"w.scm\")) (include \"z.scm\")");
        scratch.Write("lib/a/parts/deeper/w.scm", "'beside");
        scratch.Write("lib/w.scm", "'on-the-path");
        scratch.Write("lib/z.scm", "(define z 'on-the-path)");

        Assert.Equal("(beside on-the-path)", $"{Engine(Capabilities.Import).Eval("(import (a b)) (f)")}");
    }

    [Theory]
    [InlineData("(include \"../secret\")", "")]
    [InlineData("(include \"{root}/secret\")", "")]
    [InlineData("(begin (define-syntax m (syntax-rules () ((_ name) (include name)))))", "(m \"a.sld\")")]
    public void A_library_cannot_be_used_to_read_other_files(string declaration, string use)
    {
        scratch.Write("secret", "(define m 'told)");
        scratch.Write(
            "lib/a.sld",
            $"(define-library (a) (import (scheme base)) (export m) {declaration.Replace("{root}", scratch.Root)})");

        var denial =
            Assert.Throws<CapabilityDeniedException>(() => Engine(Capabilities.Import).Eval($"(import (a)) {use}"));

        Assert.Equal(Capabilities.FileRead, denial.Missing);
    }

    [Fact]
    public void A_library_whose_body_failed_is_loaded_again()
    {
        var engine = Engine(Capabilities.Import);
        scratch.Write("lib/a.sld", "(define-library (a) (import (scheme base)) (export x) (begin (define x (car 1))))");
        Assert.Equal("caught", $"{engine.Eval("(guard (e (#t 'caught)) (environment '(a)))")}");

        scratch.Write("lib/a.sld", "(define-library (a) (import (scheme base)) (export x) (begin (define x 1)))");
        Assert.Equal(1, engine.Eval<int>("(import (a)) x"));
    }

    private SchemeEngine Engine(Capabilities granted) =>
        new(new() { Capabilities = granted, LibraryPath = [scratch["lib"]] });
}
