using Hato.Filtering;
using Hato.Scheme;

namespace Hato.Scripting.Tests;

public class ImportTests : FilterTest
{
    public ImportTests() => FilterImports.FindCatalog = () => MailLibraries.Catalog;

    [Fact]
    public void A_filter_imports_built_in_libraries() =>
        Assert.Equal(["c"], Sort("(import (prefix (scheme cxr) x:)) (x:caddr '(\"a\" \"b\" \"c\"))", Plain));

    [Fact]
    public void An_installed_module_sees_the_message_and_starts_afresh_for_each()
    {
        Install(
            "(define count (list 0))"
            + "(define (choose) (set-car! count (+ 1 (car count))) (sprintf \"~a~a\" (Subject) (car count)))");

        Assert.Equal(["hello1", "hello1"], Sort("(import (my rules)) (choose)", Plain, Plain));
    }

    [Theory]
    [InlineData("(open-output-file \"stolen\")", "FileWrite")]
    [InlineData("(get-environment-variable \"HOME\")", "env")]
    [InlineData("(exit 0)", "process")]
    public void A_module_has_only_the_filters_own_powers(string deed, string capability)
    {
        Install($"(define (choose) {deed} \"done\")");

        Assert.Equal(["inbox"], Sort("(import (my rules)) (choose)", Plain));
        Assert.Matches($"(?i)rules.sld:.*{capability}", Log);
    }

    [Theory]
    [InlineData("(import (no such))", "filter.scm:1:9: there is no library (no such)")]
    [InlineData("(import (hato internal core))", "there is no library")]
    public void A_missing_library_stops_the_filter_from_loading(string filter, string message) =>
        Assert.Contains(message, Assert.Throws<SchemeException>(() => Load(filter)).Message);

    private void Install(string body) => Home.Write(
        ".hato/lib/my/rules.sld",
        "(define-library (my rules) (export choose) (import (scheme base) (scheme file)"
        + $" (scheme process-context) (hato filter)) (begin {body}))");
}
