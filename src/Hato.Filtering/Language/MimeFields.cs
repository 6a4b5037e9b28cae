using System.Text;
using Hato.Mail;
using Hato.Mail.Headers;
using MimeKit;

namespace Hato.Filtering.Language;

/// <summary>What Content-Type and Content-Disposition say.</summary>
internal static class MimeFields
{
    private const int LongestFileNameBytes = 200;

    /// <summary>The type or disposition in lower case, and the decoded parameters; or null if it is neither.</summary>
    public static (string Head, ParameterList Parameters)? Parse(string? text)
    {
        if (text is null || text.Length > MailLimits.ParsedFieldBytes)
            return null;
        var bytes = Encoding.UTF8.GetBytes(text);
        return text.Split(';')[0].Contains('/') && ContentType.TryParse(Charsets.ParserOptions, bytes, out var type)
            ? (type.MimeType.ToLowerInvariant(), type.Parameters)
            : ContentDisposition.TryParse(Charsets.ParserOptions, bytes, out var disposition)
                ? (disposition.Disposition.ToLowerInvariant(), disposition.Parameters)
                : null;
    }

    /// <summary>The name that a part's sender gave it, cut down to one that is safe in any directory.</summary>
    /// <param name="valueOf">Gives one of the part's fields, undecoded.</param>
    public static string? FileName(Func<string, string?> valueOf)
    {
        var given = Parse(valueOf("content-disposition"))?.Parameters["filename"]
            ?? Parse(valueOf("content-type"))?.Parameters["name"];
        return given is null ? null : MakeSafe(given);
    }

    public static string MakeSafe(string given)
    {
        var name = string.Concat(given.Split('/', '\\')[^1].Select(each => Printable.IsUnsafe(each) ? '_' : each));
        while (Encoding.UTF8.GetByteCount(name) > LongestFileNameBytes)
            name = name[Math.Max(name.Length - LongestFileNameBytes, char.IsHighSurrogate(name[0]) ? 2 : 1)..];
        return name.Trim().TrimStart('.', '-', '~', ' ') is [_, ..] plain ? plain : "attachment";
    }
}
