using System.IO.Compression;
using System.Text;

namespace Hato.Mail.Imap;

/// <summary>The stream that MailKit is given, once the connection has been greeted and secured.</summary>
/// <remarks>
/// As part of every login MailKit lists INBOX and the special-use mailboxes, which few runs need. After any LIST,
/// Dovecot reads a maildir's whole list of UIDs when it is opened, and that is most of the time of a poll that finds
/// nothing. So those questions are answered here.
/// </remarks>
internal sealed class ImapWire : SequentialStream
{
    private const int LongestTag = 16;

    private readonly Stream server;
    private DeflateStream? compressor;

    public ImapWire(Stream server, string greeting)
    {
        (this.server, Responses) = (server, new ImapResponses(server));
        Responses.Insert(greeting);
    }

    public ImapResponses Responses { get; }

    /// <summary>Set while logging in. Gives the server's separator, once that is known.</summary>
    public Func<char?>? SeparatorDuringLogin { get; set; }

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanTimeout => true;

    public override int ReadTimeout
    {
        get => server.ReadTimeout;
        set => server.ReadTimeout = value;
    }

    public override int WriteTimeout
    {
        get => server.WriteTimeout;
        set => server.WriteTimeout = value;
    }

    public override int Read(byte[] buffer, int offset, int count) => Responses.Read(buffer.AsSpan(offset, count));

    public override void Write(byte[] buffer, int offset, int count)
    {
        if (SeparatorDuringLogin?.Invoke() is '/' or '.'
            && Answer(Encoding.ASCII.GetString(buffer, offset, count)) is { } lines)
        {
            Array.ForEach(lines, Responses.Insert);
            return;
        }

        var bytes = buffer.AsSpan(offset, count);
        if (!Responses.IsAwaited && Responses.Names.HasOddNames)
            bytes = Encoding.Latin1.GetBytes(Responses.Names.Restore(Encoding.Latin1.GetString(bytes)));

        // Dovecot names special uses in an extended LIST only if it is asked to (RFC 6154 2), and MailKit does not ask.
        if (!Responses.IsAwaited && bytes.IndexOf(" LIST "u8) is > 0 and < LongestTag
            && bytes.LastIndexOf(" RETURN ("u8) is > 0 and var options && Responses.Capabilities.Contains("SPECIAL-USE"))
        {
            bytes = (byte[])[.. bytes[..options], .. " RETURN (SPECIAL-USE "u8,
                .. bytes[(options + " RETURN (".Length)..]];
        }

        Responses.IsAwaited = true;
        Send(bytes);
    }

    public void Send(ReadOnlySpan<byte> bytes)
    {
        (compressor ?? server).Write(bytes);
        compressor?.Flush();
    }

    /// <summary>For when the server has agreed to COMPRESS (RFC 4978).</summary>
    public void Compress()
    {
        compressor = new DeflateStream(server, CompressionLevel.Fastest, leaveOpen: true);
        Responses.Server = new DeflateStream(server, CompressionMode.Decompress, leaveOpen: true);
    }

    private string[]? Answer(string command) => command.TrimEnd().Split(' ') switch
    {
        [var tag, "LIST", "\"\"", "\"INBOX\"", ..] => [$"* LIST () \"{SeparatorDuringLogin!()}\" INBOX", $"{tag} OK"],
        [var tag, "LIST" or "XLIST", ..] => [$"{tag} OK"],
        _ => null,
    };
}
