using Hato.Configuration;

namespace Hato.Filtering.Sieve;

/// <summary>The extensions that a script has required, without which it may not use them (RFC 5228 3.2).</summary>
internal sealed class Extensions
{
    public static readonly string[] Known =
    [
        "fileinto", "envelope", "encoded-character", "reject", "ereject", "copy", "body", "variables", "relational",
        "comparator-i;ascii-numeric", "comparator-i;ascii-casemap", "comparator-i;octet", "subaddress", "imap4flags",
        "regex", "date", "index", "mailbox", "duplicate", "vacation", "vacation-seconds", "include", "editheader",
        "environment", "ihave", "spamtest", "spamtestplus", "virustest", "enotify", "mime", "foreverypart",
        "extracttext", "special-use", "mailboxid", "comparator-i;unicode-casemap", "imapflags", "vnd.dovecot.pipe",
        "vnd.dovecot.filter", "vnd.dovecot.execute",
    ];

    private readonly HashSet<string> required = [];

    public void Require(Token name) => Enable(Known.Contains(name.Text)
        ? name.Text
        : throw name.Error(
            $"there is no extension \"{name.Text}\"; {Spelling.Suggest(name.Text, Known, "there are")}"));

    /// <summary>What ihave does. It cannot change how strings are read (RFC 5463 4).</summary>
    public bool TryEnable(List<string> names)
    {
        var hasAll = names.TrueForAll(name => Known.Contains(name) && name is not ("variables" or "encoded-character"));
        if (hasAll)
            names.ForEach(Enable);
        return hasAll;
    }

    public bool Has(string extension) => required.Contains(extension);

    /// <summary>Refuses a word whose extension, if it has one, was not required.</summary>
    public void Demand(string? extension, Token word)
    {
        if (extension is not null && !Has(extension))
            throw word.Error($"{word.Text} needs require \"{extension}\"; at the top of the script");
    }

    private void Enable(string name) => required.UnionWith(name switch
    {
        "vacation-seconds" => [name, "vacation"],
        "spamtestplus" => [name, "spamtest"],
        "imapflags" => [name, "imap4flags"],
        _ => [name],
    });
}
