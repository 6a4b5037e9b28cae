using System.Text;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>Senders and recipients.</summary>
internal static class AddressPrimitives
{
    [Primitive("from")]
    public static string? From(FilterRun run) => Senders(run).FirstOrDefault() ?? HeaderPrimitives.Missing(run, "From");

    [Primitive("current-address")]
    public static string? Recipient(FilterRun run) => run.Original.Envelope.Recipient;

    [Primitive("to")]
    public static Value To(FilterRun run) => Lists.OfStrings(run.Addresses("To"));

    [Primitive("cc")]
    public static Value Cc(FilterRun run) => Lists.OfStrings(run.Addresses("Cc"));

    [Primitive("bcc")]
    public static Value Bcc(FilterRun run) => Lists.OfStrings(run.Addresses("Bcc"));

    [Primitive("to/cc")]
    public static Value ToOrCc(FilterRun run) => Lists.OfStrings([.. run.Addresses("To"), .. run.Addresses("Cc")]);

    [Primitive("from?")]
    public static bool IsFrom(FilterRun run, params ReadOnlySpan<Value> patterns) => AnyMatches(Senders(run), patterns);

    [Primitive("to?")]
    public static bool IsTo(FilterRun run, params ReadOnlySpan<Value> patterns) =>
        AnyMatches(run.Addresses("To"), patterns);

    [Primitive("cc?")]
    public static bool IsCc(FilterRun run, params ReadOnlySpan<Value> patterns) =>
        AnyMatches(run.Addresses("Cc"), patterns);

    [Primitive("to/cc?")]
    public static bool IsToOrCc(FilterRun run, params ReadOnlySpan<Value> patterns) =>
        IsTo(run, patterns) || IsCc(run, patterns);

    [Primitive("match-addrs")]
    public static bool MatchAddresses(Value addresses, Value patterns) =>
        AnyMatches([.. Strings([addresses])], [patterns]);

    [Primitive("local-part")]
    public static string LocalPart(string address) =>
        address.LastIndexOf('@') is >= 0 and var at ? address[..at] : address;

    [Primitive("domain-part")]
    public static string? DomainPart(string address) =>
        address.LastIndexOf('@') is >= 0 and var at ? address[(at + 1)..] : null;

    [Primitive("parse-mail-address")]
    public static Value ParseOne(string text) => ParseAll(text).Object is Pair first ? first.Car : Value.False;

    [Primitive("parse-mail-address-list")]
    public static Value ParseAll(string text) =>
        Lists.Of(AddressList.Parse(Encoding.UTF8.GetBytes(text))
            .Select(mailbox => Lists.OfStrings([mailbox.Address, mailbox.Name])));

    private static IReadOnlyList<string> Senders(FilterRun run) =>
        run.Addresses("From") is [_, ..] authors ? authors
        : run.Original.EnvelopeSender is { } envelope ? [envelope]
        : run.Addresses("Return-Path");

    /// <summary>Each argument is a string or a list of them.</summary>
    private static IEnumerable<string> Strings(ReadOnlySpan<Value> arguments) =>
        arguments.ToArray().SelectMany(each => Lists.IsList(each) ? Lists.ToArray(each) : [each]).Select(Argument.Text);

    private static bool AnyMatches(IReadOnlyList<string> addresses, ReadOnlySpan<Value> patterns) =>
        Strings(patterns).Any(pattern =>
        {
            Budget.Work(addresses.Count);
            return addresses.Any(address => Matches(address, pattern));
        });

    /// <summary>"a@b" is a whole address, "@b" a domain without its subdomains, and "a" a local part.</summary>
    private static bool Matches(string address, string pattern) => pattern.IndexOf('@') switch
    {
        0 => address.EndsWith(pattern, StringComparison.OrdinalIgnoreCase),
        > 0 => address.Equals(pattern, StringComparison.OrdinalIgnoreCase),
        _ => LocalPart(address).Equals(pattern, StringComparison.OrdinalIgnoreCase),
    };
}
