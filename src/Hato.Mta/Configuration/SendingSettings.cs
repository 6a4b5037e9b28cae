using Hato.Mail.Network;

namespace Hato.Mta.Configuration;

/// <summary>How mail leaves, and how long it is tried for.</summary>
internal sealed class SendingSettings
{
    private const int LongestWait = 30 * 86400;
    private const string PasswordOption = "--smart-host-password-file", OAuthOption = "--smart-host-oauth-file";

    private readonly int[] waits;

    public SendingSettings(GivenOptions options)
    {
        (SmartHost, LmtpServer) = (Server("--smart-host", Protocol.Smtp), Server("--lmtp-server", Protocol.Lmtp));
        (PasswordFile, OAuthFile) = (options.PathOf(PasswordOption), options.PathOf(OAuthOption));
        if (PasswordFile is not null && OAuthFile is not null)
            throw options.Error(OAuthOption, "choose between it and smart-host-password-file");
        var secret = PasswordFile is not null ? PasswordOption : OAuthFile is not null ? OAuthOption : null;
        if (SmartHost?.User is not null && secret is null)
            throw options.Error("--smart-host", "its user needs smart-host-password-file or smart-host-oauth-file");
        if (SmartHost?.User is null && secret is not null)
            throw options.Error(secret, "it needs a user in smart-host, as in me@smtp.example.org");
        CaFile = options.PathOf("--ca-file");
        MxPort = options.Number("--mx-port", 1, ushort.MaxValue) ?? 25;
        Connections = options.Number("--max-connections-per-destination", 1, MtaLimits.SharedConnections) ?? 10;
        (UsesDane, UsesSts) = (!options.Flag("--no-dane"), !options.Flag("--no-mta-sts"));
        StsPort = options.Number("--mta-sts-port", 1, ushort.MaxValue) ?? 443;
        SealsWithArc = !options.Flag("--no-arc-seal");
        Keys = options.List("--dkim-sign", text => text.Split(':', 3) is [var domain, var selector, [_, ..] path]
            ? (Notations.Domain(domain), Notations.Domain(selector), options.FullPath("--dkim-sign", path))
            : throw new FormatException("it takes DOMAIN:SELECTOR:KEY, as in example.org:hato:hato.example.org.key"))
                ?? [];
        waits = options.List("--retry-time-list", word => GivenOptions.ParseNumber(word, 1, LongestWait)) is [_, ..] given
            ? given
            : [300, 900, 3600, 14400];
        Attempts = options.Number("--max-resend-attempts", 1, 100_000) ?? 34;
        DelayWarning = options.Seconds("--delay-warning", LongestWait, usual: 4 * 3600);
        ScanInterval = TimeSpan.FromSeconds(options.Number("--queue-delay", 1, 86400) ?? 600);

        ServerAccount? Server(string name, Protocol protocol) =>
            options.One(name, text => Notations.Server(text, protocol, path => options.FullPath(name, path)));
    }

    public ServerAccount? SmartHost { get; }

    public ServerAccount? LmtpServer { get; }

    public string? PasswordFile { get; }

    public string? OAuthFile { get; }

    public string? CaFile { get; }

    public int MxPort { get; }

    /// <summary>To one destination at once.</summary>
    public int Connections { get; }

    public bool UsesDane { get; }

    public bool UsesSts { get; }

    public int StsPort { get; }

    public (string Domain, string Selector, string Path)[] Keys { get; }

    public bool SealsWithArc { get; }

    public int Attempts { get; }

    /// <summary>Null for never.</summary>
    public TimeSpan? DelayWarning { get; }

    public TimeSpan ScanInterval { get; }

    public TimeSpan WaitAfter(int attempts) => TimeSpan.FromSeconds(waits[Math.Clamp(attempts, 1, waits.Length) - 1]);
}
