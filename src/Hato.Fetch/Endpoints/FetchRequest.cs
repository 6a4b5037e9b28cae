using System.Net;

namespace Hato.Fetch.Endpoints;

/// <summary>What the command line asks for.</summary>
internal sealed record FetchRequest
{
    /// <summary>None, one source, or sources and then the destination.</summary>
    public IReadOnlyList<Endpoint> Places { get; init; } = [];

    /// <summary>Further destinations.</summary>
    public IReadOnlyList<Endpoint> Copies { get; init; } = [];

    public SourceOptions Options { get; init; } = new();

    public Access Access { get; init; } = new();

    public string? MailDirectory { get; init; }

    public IPEndPoint? DnsServer { get; init; }

    /// <summary>Null for the usual file, if there is one.</summary>
    public string? ConfigPath { get; init; }

    public bool ReadsConfig { get; init; } = true;

    /// <summary>
    /// Whether it is hato sync that asks. The places are then names of sources, or an account and its near side.
    /// </summary>
    public bool Syncs { get; init; }

    /// <summary>A daemon that fetches also syncs the sources that are synced.</summary>
    public bool IsDaemon { get; init; }

    public bool AllowsRelay { get; init; }

    public bool IgnoresHistory { get; init; }

    public bool IsDebugging { get; init; }
}
