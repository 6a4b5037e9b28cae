using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Hato.Filtering.Language;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary><c>(hato uri)</c>. <see cref="Uri"/> will not do, since it rewrites what it reads.</summary>
[PrimitiveGroup("mail/uri")]
internal static partial class UriPrimitives
{
    /// <summary>The seven parts as they were written, with <c>#f</c> for each that is missing.</summary>
    [Primitive("split-uri")]
    public static Value Split(string text)
    {
        Budget.Work(text.Length);
        var match = Reference().Match(text);
        var (authority, port) = (match.Groups["authority"], Value.False);
        var (user, host) = (Value.False, Value.False);
        if (authority.Success)
        {
            // The user name runs to the last @, since it is often an address itself.
            var at = authority.Value.LastIndexOf('@');
            var place = Place().Match(authority.Value[(at + 1)..]);
            var digits = place.Groups["port"].Value;
            if (!place.Success || !ushort.TryParse($"0{digits}", NumberStyles.None, null, out var number))
                return Value.False;
            (user, host) = (at < 0 ? user : authority.Value[..at], place.Groups["host"].Value);
            port = digits is "" ? port : (int)number;
        }

        return match.Success && Value.Symbol(match.Groups["scheme"].Value.ToLowerInvariant()) is var scheme
            ? Value.List(scheme, user, host, port, Part("path"), Part("query"), Part("fragment"))
            : Value.False;

        Value Part(string name) => match.Groups[name] is { Success: true } group ? group.Value : Value.False;
    }

    /// <summary>Escapes all but the unreserved characters (RFC 3986 2.3), and some others.</summary>
    [Primitive("escape-uri")]
    public static string Escape(Value text, bool plusForSpace, string alsoKept)
    {
        var escaped = new StringBuilder();
        foreach (var each in RawText.BytesOf(text).Span)
        {
            if (char.IsAsciiLetterOrDigit((char)each) || "-._~"u8.Contains(each) || alsoKept.Contains((char)each))
                escaped.Append((char)each);
            else
                escaped.Append(plusForSpace && each == ' ' ? "+" : $"%{each:X2}");
        }

        return escaped.ToString();
    }

    [Primitive("uri-decode")]
    public static SchemeString Unescape(SchemeString text, bool plusForSpace = false)
    {
        var bytes = RawText.BytesOf(plusForSpace ? text : Value.From($"{text}".Replace("+", "%2B"))).ToArray();
        return RawText.Decode(WebUtility.UrlDecodeToBytes(bytes, 0, bytes.Length));
    }

    [GeneratedRegex(
        @"\A(?<scheme>[a-zA-Z][a-zA-Z0-9+.-]*):(?://(?<authority>[^/?#]*))?(?<path>[^?#]+)?"
        + @"(?:\?(?<query>[^#]*))?(?:#(?<fragment>.*))?\z",
        RegexOptions.Singleline)]
    private static partial Regex Reference();

    [GeneratedRegex(@"\A(?:\[(?<host>[^\]]*)\]|(?<host>[^:\[\]]*))(?::(?<port>[0-9]*))?\z")]
    private static partial Regex Place();
}
