using System.Text;
using Hato.Mail.Content;

namespace Hato.Mail.Imap;

/// <summary>The stream that MailKit is given, once the connection has been greeted and secured.</summary>
/// <remarks>
/// As part of every login MailKit lists INBOX and the special-use mailboxes, which nothing here needs. After any LIST,
/// Dovecot reads a maildir's whole list of UIDs when it is opened, and that is most of the time of a poll that finds
/// nothing. So those questions are answered here.
/// </remarks>
internal sealed class ImapWire(Stream server, string greeting) : SequentialStream
{
    private MemoryStream ownAnswer = new(Encoding.UTF8.GetBytes($"{greeting}\r\n"));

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

    public override int Read(byte[] buffer, int offset, int count) =>
        ownAnswer.Read(buffer, offset, count) is > 0 and var read ? read : server.Read(buffer, offset, count);

    public override void Write(byte[] buffer, int offset, int count)
    {
        if (SeparatorDuringLogin?.Invoke() is '/' or '.'
            && Answer(Encoding.ASCII.GetString(buffer, offset, count)) is { } answer)
        {
            ownAnswer = new MemoryStream(Encoding.ASCII.GetBytes(answer));
        }
        else
        {
            server.Write(buffer, offset, count);
        }
    }

    private string? Answer(string command) => command.TrimEnd().Split(' ') switch
    {
        [var tag, "LIST", "\"\"", "\"INBOX\"", ..] => $"* LIST () \"{SeparatorDuringLogin!()}\" INBOX\r\n{tag} OK\r\n",
        [var tag, "LIST" or "XLIST", ..] => $"{tag} OK\r\n",
        _ => null,
    };
}
