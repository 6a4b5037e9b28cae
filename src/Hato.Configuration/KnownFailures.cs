using Hato.Mail;
using Hato.Scheme;

namespace Hato.Configuration;

/// <summary>Tells the faults of files, peers and scripts, whose messages are fit to show, from Hato's own.</summary>
internal static class KnownFailures
{
    public static bool IsExpected(Exception failure) => failure is SchemeException || MailException.IsExpected(failure);

    public static string Describe(Exception failure) => IsExpected(failure)
        ? failure.Message
        : $"internal error: {failure.GetBaseException().GetType().Name}: {failure.GetBaseException().Message}";
}
