using Hato.Configuration;

namespace Hato.Filtering.Sieve;

/// <summary>The extensions that a script has required, without which it may not use them (RFC 5228 3.2).</summary>
internal sealed class Extensions
{
    public static readonly string[] Known =
    [
        "fileinto", "envelope", "encoded-character", "reject", "ereject", "copy", "body", "variables", "relational",
        "comparator-i;ascii-numeric", "comparator-i;ascii-casemap", "comparator-i;octet", "subaddress", "imap4flags",
        "regex", "date", "index", "mailbox", "duplicate", "vacation",
    ];

    private readonly HashSet<string> required = [];

    public void Require(Token name) => required.Add(Known.Contains(name.Text)
        ? name.Text
        : throw name.Error(
            $"there is no extension \"{name.Text}\"; {Spelling.Suggest(name.Text, Known, "there are")}"));

    public bool Has(string extension) => required.Contains(extension);

    /// <summary>Refuses a word whose extension, if it has one, was not required.</summary>
    public void Demand(string? extension, Token word)
    {
        if (extension is not null && !Has(extension))
            throw word.Error($"{word.Text} needs require \"{extension}\"; at the top of the script");
    }
}
