using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Hato.Mail.Content;

namespace Hato.Mail.Network;

/// <summary>
/// What the mail protocols share: lines, dot-terminated data and TLS. Data streams through, whatever its size.
/// </summary>
internal sealed class LineConnection : IDisposable
{
    private readonly ServerAccount account;
    private readonly Socket socket;
    private readonly byte[] buffer = new byte[MailLimits.ReplyLineBytes];
    private Stream stream;
    private BufferedStream output;
    private int start;
    private int end;

    public LineConnection(ServerAccount account, bool hasAnswered, CancellationToken cancel)
    {
        this.account = account;
        socket = Dialling.Connect(account, hasAnswered, cancel);
        stream = new NetworkStream(socket, ownsSocket: true);
        output = new BufferedStream(stream, buffer.Length);
    }

    public bool IsOpen { get; private set; } = true;

    /// <summary>For a library to take over. The server must have nothing more to say yet.</summary>
    public Stream Stream => stream;

    /// <summary>How long a read may wait.</summary>
    public TimeSpan Patience
    {
        get;
        set => socket.ReceiveTimeout = (int)(field = value).TotalMilliseconds;
    } = MailLimits.Silence;

    private Span<byte> Held => buffer.AsSpan(start..end);

    /// <summary>Runs a part of the dialogue. Any failure leaves that in an unknown state, and so hangs up.</summary>
    public T Talk<T>(Func<T> exchange, CancellationToken cancel)
    {
        try
        {
            using (cancel.Register(Abort))
                return exchange();
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException or SocketException)
        {
            Dispose();
            cancel.ThrowIfCancellationRequested();
            if (failure is MailException)
                throw;
            throw SilenceException.Explains(failure) ? new SilenceException($"{account}", Patience) : Lost(failure);
        }
    }

    /// <summary>Ends any wait for the server, from any thread.</summary>
    public void Abort() => socket.Dispose();

    public void StartTls()
    {
        // Anything sent ahead of the handshake was not the server's to send (RFC 3207 6).
        start = end = 0;
        var tls = new SslStream(stream);
        stream = tls;
        string? fault = null;
        try
        {
            tls.AuthenticateAsClient(new SslClientAuthenticationOptions
            {
                TargetHost = account.Host,
                CertificateRevocationCheckMode = X509RevocationMode.NoCheck,

                // A stranger's certificate must not have us fetch the URLs that it names.
                CertificateChainPolicy = account.Tls.IsOpportunistic
                    ? new() { RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true }
                    : null,
                RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
                    (fault = account.Tls.FindFault(certificate, chain, errors)) is null,
            });
            output = new BufferedStream(tls, buffer.Length);
        }
        catch (AuthenticationException failure)
        {
            throw new MailException($"{account}: TLS failed: {fault ?? failure.GetBaseException().Message}", failure);
        }
    }

    /// <summary>Queues a command, which goes out when an answer is next waited for.</summary>
    public void Send(string line)
    {
        if (line.AsSpan().ContainsAny('\r', '\n', '\0'))
            throw new MailException($"{account}: a name or password cannot hold a line end");
        output.Write(Encoding.UTF8.GetBytes($"{line}\r\n"));
    }

    public void SendData(MessageContent content)
    {
        var text = new WireText(output, stuffsDots: true);
        content.CopyTo(text);
        text.EndData();
    }

    public string ReadLine()
    {
        int length;
        while ((length = Held.IndexOf((byte)'\n')) < 0)
        {
            if (Held.Length == buffer.Length)
                throw new MailException($"{account}: the server sent a line of more than {buffer.Length} bytes");
            Fill();
        }

        var line = Encoding.UTF8.GetString(Held[..length].TrimEnd((byte)'\r'));
        start += length + 1;
        return line;
    }

    /// <summary>Copies lines up to a lone dot, and takes the first dot off the others (RFC 1939 3).</summary>
    public void ReadData(Stream target)
    {
        for (var isAtLineStart = true; ;)
        {
            while (Held.IsEmpty || (isAtLineStart && Held is [(byte)'.'] or [(byte)'.', (byte)'\r']))
                Fill();
            if (isAtLineStart && Held.StartsWith(".\r\n"u8))
            {
                start += 3;
                return;
            }

            if (isAtLineStart && Held[0] == '.')
                start++;
            var part = Held.IndexOf("\n."u8) is >= 0 and var newline ? Held[..(newline + 1)] : Held;
            target.Write(part);
            isAtLineStart = part[^1] == '\n';
            start += part.Length;
        }
    }

    /// <summary>Says goodbye if the server is listening, without waiting long to hear that it was.</summary>
    public void Quit()
    {
        try
        {
            if (IsOpen)
                Talk(SayGoodbye, CancellationToken.None);
        }
        catch (MailException)
        {
            // The work is done, whatever the server makes of this.
        }

        Dispose();

        string SayGoodbye()
        {
            Patience = MailLimits.Farewell;
            Send("QUIT");
            return ReadLine();
        }
    }

    public void Dispose()
    {
        IsOpen = false;
        stream.Dispose();
    }

    private void Fill()
    {
        output.Flush();
        Held.CopyTo(buffer);
        (start, end) = (0, end - start);
        end += stream.Read(buffer.AsSpan(end)) is > 0 and var count ? count : throw Lost(null);
    }

    private ConnectionLostException Lost(Exception? cause) => new($"{account}: the server hung up", cause);
}
