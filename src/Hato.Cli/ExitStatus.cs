namespace Hato.Cli;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int Usage = 2;

    // From sysexits.h, for a mail server to read.
    public const int BadUsage = 64;
    public const int BadData = 65;
    public const int TryLater = 75;
    public const int Refused = 77;

    /// <summary>A fault in a program: a Scheme script, as SRFI 22 asks, or Hato itself.</summary>
    public const int Software = 70;

    public const int Interrupted = 130;
}
