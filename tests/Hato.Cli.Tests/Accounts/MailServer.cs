namespace Hato.Cli.Tests.Accounts;

/// <summary>
/// One Dovecot for a class of tests, each of which has its own user. An account may hold ten messages.
/// </summary>
public sealed class MailServer : IDisposable
{
    private const string Quotas = """
        mail_plugins = quota
        protocol imap {
          mail_plugins = quota imap_quota
        }
        plugin {
          quota = maildir
          quota_rule = *:storage=100M:messages=10
        }
        """;

    private readonly Scratch directory = new();
    private Dovecot dovecot;

    public Dovecot Dovecot => dovecot ??= new Dovecot(directory, Quotas);

    /// <summary>It is there once the server has been asked for.</summary>
    public string Certificate => directory["cert.pem"];

    public void Dispose()
    {
        dovecot?.Dispose();
        directory.Dispose();
    }
}
