using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Hato.Mail;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>Where a filter's mail is coming from and going to, as far as telling duplicates needs.</summary>
/// <param name="MailDirectory">Its name, which stays the same when the user's home moves.</param>
/// <param name="FindNamesakes">The digests of the copies there that have a message's Message-Id.</param>
internal sealed record DuplicateScope(string MailDirectory, Func<Message, IEnumerable<MessageDigest>> FindNamesakes)
{
    /// <summary>Tells this pass over the mail from others. Two messages of one pass are never the same one.</summary>
    public string Pass { get; init; } = NewPass();

    /// <summary>Whether the mail is in the mail directory already, and is being sorted again.</summary>
    public bool IsResorting { get; init; }

    /// <summary>Whether the source gives up what the filter discards.</summary>
    public bool Deletes { get; init; }

    /// <summary>Whether the mail directory has just been created, and so has nothing that it was given before.</summary>
    public bool IsNew { get; init; }

    /// <summary>Whether mail that the mail directory has is passing the filter by, and so leaves no entry.</summary>
    public bool IsMatching { get; init; }

    public string Tag { get; } = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(MailDirectory)))[..8];

    public static string NewPass() => RandomNumberGenerator.GetHexString(8, lowercase: true);
}

/// <summary>
/// Tells whether an id that has been seen before was another message's, in this mail directory. A message is never a
/// duplicate of itself, however often it is filtered.
/// </summary>
/// <remarks>
/// An entry is a time, and then in a Scheme comment <c>DIRECTORY:DIGEST:PASS</c> for the first message of each mail
/// directory. With no comment, or with <c>*</c> in it, the id was seen where nothing more was recorded.
/// </remarks>
internal static class Duplicates
{
    private const string Anywhere = "*";
    private const int MostDirectories = 8;

    /// <summary>The answer, and what is to follow the entry's time from now on.</summary>
    /// <remarks>Only for an id that lasts for ever does a copy of unknown age show that it has been seen.</remarks>
    public static (bool IsDuplicate, string Comment) Judge(
        string? entry, Message message, DuplicateScope? scope, bool lasts)
    {
        var marks = entry?.Split(';', 2) switch
        {
            null => [],
            [_, var comment] => comment.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            _ => [Anywhere],
        };
        if (scope is null)
            return (entry is not null, entry is null ? "" : Format(marks));

        // The digest of a header alone would not be that of the message's copies, so the body is asked for.
        _ = message.Content;
        var digest = Abbreviate(message.Digest);
        var own = Array.Find(marks, mark => mark.StartsWith($"{scope.Tag}:", StringComparison.Ordinal));
        if (own is null && lasts && scope is { IsMatching: true, IsResorting: false }
            && Namesakes(message, scope) is [var original, ..])
        {
            return (true, Format([.. marks.Take(MostDirectories), $"{scope.Tag}:{Abbreviate(original)}:{scope.Pass}"]));
        }

        var isDuplicate = own?.Split(':') switch
        {
            [_, _, var pass] when pass == scope.Pass => true,
            [_, var first, _] when scope.IsResorting => first != digest && IsHeld(first),
            [_, var first, _] => !scope.IsNew && (first != digest || IsHeld(first)),
            _ => marks.Contains(Anywhere) && !scope.IsResorting && (!scope.Deletes || Namesakes(message, scope).Any()),
        };
        if (!isDuplicate)
            marks = [.. marks.Where(mark => mark != own).Take(MostDirectories), $"{scope.Tag}:{digest}:{scope.Pass}"];
        return (isDuplicate, Format(marks));

        bool IsHeld(string wanted) => Namesakes(message, scope).Select(Abbreviate).Contains(wanted);
    }

    public static string? TimeIn(string? entry) => entry?.Split(';')[0].Trim();

    // Looking through a large mail directory is no part of the filter's own time.
    private static List<MessageDigest> Namesakes(Message message, DuplicateScope scope)
    {
        var clock = Stopwatch.StartNew();
        var found = scope.FindNamesakes(message).ToList();
        Budget.Excuse(clock.Elapsed);
        return found;
    }

    private static string Format(string[] marks) => marks is [Anywhere] ? "" : $" ; {string.Join(' ', marks)}";

    private static string Abbreviate(MessageDigest digest) => $"{(ulong)digest.Value:x16}";
}
