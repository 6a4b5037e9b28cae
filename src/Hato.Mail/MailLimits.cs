namespace Hato.Mail;

internal static class MailLimits
{
    public const long MessageBytes = 2L << 30;

    /// <summary>A mailbox that has to be unpacked to a temporary file before it is read.</summary>
    public const long UnpackedBytes = 256L << 30;

    /// <summary>How much of a message is searched for headers. The rest is still copied.</summary>
    public const int HeaderBytes = 1 << 20;

    /// <summary>How much of a message is parsed when its text is asked for.</summary>
    public const int ParsedBytes = 8 << 20;

    /// <summary>The same in lines, since each could become a part or a header, at a hundred times its size.</summary>
    public const int ParsedLines = 100_000;

    /// <summary>MIME parts inside one another, which the parser follows on the stack.</summary>
    public const int ParsedDepth = 64;

    /// <summary>A longer field is not decoded or parsed, which can take time by the square of its length.</summary>
    public const int ParsedFieldBytes = 32 << 10;

    /// <summary>Content beyond this size is kept in a file.</summary>
    public const int InMemoryBytes = 4 << 20;

    public const int BatchMessages = 2048;

    public const long BatchBytes = 4 << 20;

    public static string TooLarge(long limit) => $"larger than the limit of {limit >> 30} GB";
}
