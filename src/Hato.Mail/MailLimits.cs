namespace Hato.Mail;

internal static class MailLimits
{
    public const long MessageBytes = 2L << 30;

    /// <summary>A mailbox that has to be unpacked to a temporary file before it is read.</summary>
    public const long UnpackedBytes = 256L << 30;

    /// <summary>How far into a file that does not start as mail does a message is looked for.</summary>
    public const long DamagedStartBytes = 256 << 20;

    /// <summary>How much of a message is searched for headers. The rest is still copied.</summary>
    public const int HeaderBytes = 1 << 20;

    /// <summary>How much of a message is parsed when its text is asked for.</summary>
    public const int ParsedBytes = 8 << 20;

    public const int ParsedParts = 1000;

    /// <summary>MIME parts inside one another.</summary>
    public const int ParsedDepth = 64;

    /// <summary>A longer field is not decoded or parsed, which can take time by the square of its length.</summary>
    public const int ParsedFieldBytes = 32 << 10;

    /// <summary>Content beyond this size is kept in a file.</summary>
    public const int InMemoryBytes = 4 << 20;

    public const int BatchMessages = 2048;

    public const long BatchBytes = 4 << 20;

    /// <summary>A batch that is sorted on its server is mostly headers.</summary>
    public const int SortingBatchMessages = 8192;

    public const long SortingBatchBytes = 16 << 20;

    public const int Keywords = 100;

    public const int KeywordLength = 200;

    /// <summary>Folders inside one another, in a tree that is copied whole.</summary>
    public const int TreeDepth = 32;

    /// <summary>Lines in a POP or news server's list.</summary>
    public const int ListedMessages = 10_000_000;

    /// <summary>A line of a POP, SMTP, LMTP or NNTP answer. A message's own lines may be any length.</summary>
    public const int ReplyLineBytes = 1 << 16;

    /// <summary>An IMAP response that holds no message, such as a list of UIDs.</summary>
    public const int ImapReplyBytes = 64 << 20;

    /// <summary>When so many messages in a row make a server hang up, the fault is not theirs.</summary>
    public const int HangUpsInARow = 10;

    /// <summary>Pauses that a server may ask for in one command, and the longest that is waited out.</summary>
    public const int BackOffs = 3;

    public static readonly TimeSpan BackOff = TimeSpan.FromMinutes(1);

    /// <summary>DKIM signatures that are checked on one message, and as many of DomainKeys.</summary>
    public const int Signatures = 10;

    /// <summary>The wait for a DNS server's answer. A question is sent twice.</summary>
    public static readonly TimeSpan DnsTry = TimeSpan.FromSeconds(2);

    /// <summary>All the DNS questions about one message: the least that RFC 7208 4.6.4 allows.</summary>
    public static readonly TimeSpan DnsForMessage = TimeSpan.FromSeconds(20);

    public static readonly TimeSpan Connecting = TimeSpan.FromSeconds(30);

    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(120);

    /// <summary>The wait for an SMTP or news server to take a message that it has all of.</summary>
    public static readonly TimeSpan Accepting = TimeSpan.FromMinutes(10);

    /// <summary>The wait for an answer to a goodbye.</summary>
    public static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2);

    public static readonly TimeSpan SecretCommand = TimeSpan.FromMinutes(5);

    public static readonly TimeSpan PipeCommand = TimeSpan.FromHours(1);

    public static string TooLarge(long limit) => $"larger than the limit of {limit >> 30} GB";
}
