using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using MimeKit;

namespace Hato.Mail.Headers;

internal static class Charsets
{
    private static readonly Encoding Western;

    // Without the provider, GB2312, Shift_JIS and their like do not decode. It must be there before MimeKit starts.
    static Charsets()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        Western = Encoding.GetEncoding(1252);
        ParserOptions = new ParserOptions { CharsetEncoding = Western };
    }

    public static ParserOptions ParserOptions { get; }

    /// <summary>
    /// For code that uses MimeKit by another way, since MimeKit remembers a charset that it once lacked.
    /// </summary>
    public static void Register() => RuntimeHelpers.RunClassConstructor(typeof(Charsets).TypeHandle);

    public static Encoding? Find(string? name)
    {
        try
        {
            return string.IsNullOrEmpty(name) ? null : Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is NotSupportedException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>
    /// Decodes bytes that name no charset: as UTF-8 if they can be, else by the fallback or as Windows-1252.
    /// </summary>
    public static string Guess(ReadOnlySpan<byte> bytes, Encoding? fallback) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : fallback ?? Western).GetString(bytes);

    public static Encoding Fallback(Encoding? hint) =>
        hint is null or ASCIIEncoding or UTF8Encoding or UnicodeEncoding or UTF32Encoding ? Western : hint;
}
