using System.Text.RegularExpressions;
using Hato.Filtering.Editing;
using Hato.Filtering.Language;
using Hato.Filtering.Matching;
using Hato.Scheme;
using static Hato.Scheme.Core.Expression;

namespace Hato.Filtering.Checking;

/// <summary>Finds the arguments that make a call fail, or never come true.</summary>
internal sealed partial class ArgumentChecks(FilterCode code, Patterns patterns)
{
    public IEnumerable<Finding> Check(Call call) => call.Arguments is [] ? [] : code.NameOf(call) switch
    {
        "string-search" => Errors(call, 0, text => RegexFault(text, Dialect.Anywhere)),
        "string-match" => Errors(call, 0, text => RegexFault(text, Dialect.Whole)),
        "any-regex?" when call.Arguments.Length == 2 =>
            Errors(call, 1, text => Fault(() => patterns.PosixRegexOf(text, Comparator.AsciiCasemap))),
        "date-string" => Errors(call, 0, text => Fault(() => DateTemplate.Fill(text, default))),
        "add-header" or "set-header" or "remove-header" or "remove-header-if" => Errors(call, 0, HeaderFault),
        "header" or "raw-header" or "header-values" or "address-values" or "date-values" =>
            call.Arguments[0] is Quote { Value.AsSymbol: { } symbol } && HeaderFault(symbol) is { } fault
                ? [new(call.Location, fault, Severity.Warning)]
                : Warnings(call, ..1, HeaderFault),
        "assoc" when call.Arguments is [_, Call fields] && code.NameOf(fields) is "headers" or "mail-headers" =>
            Warnings(call, ..1, name => HeaderFault(name) ?? CaseFault(name)),
        "any-is?" when call.Arguments is [Call addresses, _, ..] =>
            Warnings(call, 1..2, key => KeyFault(key, addresses)),
        "from?" or "to?" or "cc?" or "to/cc?" => Warnings(call, .., AddressFault),
        "match-addrs" => Warnings(call, 1.., AddressFault),
        "eq?" or "eqv?" or "memq" or "memv" when call.Arguments.SelectMany(code.StringsIn).Any() =>
        [
            new(
                call.Location,
                "case, eq?, eqv?, memq and memv never find two strings equal; use cond with equal? or member",
                Severity.Warning),
        ],
        { } name when FilterGrants.Starters.Contains(name) => ProgramFaults(call, name),
        _ => [],
    };

    private static string? Fault(Func<object> attempt)
    {
        try
        {
            attempt();
            return null;
        }
        catch (SchemeException mistake)
        {
            return mistake.Reason;
        }
    }

    private static string? HeaderFault(string name) => FieldText.IsName(name) ? null
        : $"no header can be named \"{name}\"; "
            + (name.Trim().TrimEnd(':').Replace(' ', '-') is var plain && FieldText.IsName(plain)
                ? $"write \"{plain}\""
                : "a name is printable ASCII, with no space or colon");

    private static string? CaseFault(string name) => name.Any(char.IsAsciiLetterUpper)
        ? $"(headers) has its names in lower case; write \"{name.ToLowerInvariant()}\""
        : null;

    private static string? AddressFault(string pattern)
    {
        var cure = pattern switch
        {
            ['*', '@', .. var domain] when !domain.Contains('*') => $"there are no wildcards, so write \"@{domain}\"",
            _ when pattern.AsSpan().ContainsAny(@"*\^[") || pattern.StartsWith("@.", StringComparison.Ordinal) =>
                "there are no wildcards, so test the address with string-suffix? or string-search",
            _ when pattern == "" || pattern.AsSpan().ContainsAny("<>, ") || pattern.Count('@') > 1 =>
                "write each bare address as a string of its own, with no name or brackets",
            [.. var local, '@'] => $"for a local part, write \"{local}\"",
            _ when Domain().IsMatch(pattern) =>
                $"it is taken for the part before the @, so for a domain write \"@{pattern}\"",
            _ => null,
        };
        return cure is null ? null : $"\"{pattern}\" will match no address; {cure}";
    }

    // Local parts have dots too, so only the endings that are nobody's surname count.
    [GeneratedRegex(
        @"\A[^@]+\.(?:com|org|net|edu|gov|mil|int|info|biz|io|dev|app|example|test|eu|uk|us|ca|au|nz|de|fr|nl|ch"
        + @"|at|it|es|pt|pl|cz|se|no|dk|fi|ru|jp|cn|kr|br|in)\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Domain();

    /// <summary>For a key of Sieve's address test, which with :is must be all of an address or of its part.</summary>
    private string? KeyFault(string key, Call addresses)
    {
        var name = code.NameOf(addresses);
        var cure = name is not ("address-values" or "envelope-values" or "address-parts") ? null
            : key.Contains('*') ? "wildcards need :matches"
            : name == "address-parts" ? key.Contains('@') ? "a part of an address has no @" : null
            : key is ['@', ..] || Domain().IsMatch(key) ? $"for a domain, write :domain and \"{key.TrimStart('@')}\""
            : null;
        return cure is null ? null : $"\"{key}\" will match no address; {cure}";
    }

    private string? RegexFault(string pattern, Dialect dialect) =>
        Fault(() => patterns.Compile(pattern, dialect)) is { } why
            ? $"{why.TrimEnd('.')}; put \\\\ before a character that is to stand for itself, or use string-contains"
            : null;

    private IEnumerable<Finding> ProgramFaults(Call call, string name) =>
        call.Arguments[0] is Call computed
        && code.NameOf(computed) is "string-append" or "sprintf" or "header" or "subject" or "from" or "program-output"
            ? [new(computed.Location, $"{name}: a program's name must be spelled out as one string", Severity.Error)]
            : from written in code.StringsIn(call.Arguments[0])
              where written.Text.AsSpan().ContainsAny(" |<>") && !File.Exists(written.Text)
                  && written.Text is not ['~', ..]
              select new Finding(
                  written.Place ?? call.Location,
                  $"no shell splits \"{written.Text}\"; give the program and each argument as a string of its own",
                  Severity.Warning);

    private IEnumerable<Finding> Errors(Call call, int index, Func<string, string?> findFault) =>
        Find(call, index..(index + 1), findFault, Severity.Error);

    private IEnumerable<Finding> Warnings(Call call, Range arguments, Func<string, string?> findFault) =>
        Find(call, arguments, findFault, Severity.Warning);

    private IEnumerable<Finding> Find(Call call, Range arguments, Func<string, string?> findFault, Severity severity) =>
        from written in call.Arguments[arguments].SelectMany(code.StringsIn)
        let fault = findFault(written.Text)
        where fault is not null
        select new Finding(written.Place ?? call.Location, fault, severity);
}
