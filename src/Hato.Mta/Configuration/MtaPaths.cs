using Hato.Mail.Files;

namespace Hato.Mta.Configuration;

/// <summary>What a command line says about the server, from which its settings can be read again at any time.</summary>
/// <param name="Options">The words of each option, by its name.</param>
/// <param name="Base">The one directory that holds everything, or null for the system's own.</param>
internal sealed record MtaRequest(IReadOnlyDictionary<string, string[]> Options, string? Base)
{
    /// <summary>Directories to look for config.scm in, or the files themselves.</summary>
    public string[]? ConfigPath { get; init; }

    /// <summary>Who started the server, whoever it has become since.</summary>
    public Account Starter { get; } = Account.Current;

    public static string UsersBase => Path.Join(UserFiles.Home, "hato");
}

/// <summary>Where the server's files are.</summary>
internal sealed class MtaPaths
{
    public const string SystemQueue = "/var/hato/queue";

    public MtaPaths(MtaRequest request, GivenOptions options)
    {
        var named = request.ConfigPath ?? [Under("etc", "/etc/hato")];
        if (request.ConfigPath is not null && !named.Any(Path.Exists))
            throw new FileException(named[0], Errno.NoSuchFile);
        foreach (var file in named.Select(path => File.Exists(path) ? path : $"{path}/config.scm").Where(Path.Exists))
            options.AddConfig(file);

        string[] own = [.. named.Select(path => File.Exists(path) ? Path.GetDirectoryName(path)! : path)];
        string[] shared = request.Base is null ? [.. own, "/etc", "/etc/mail"] : [.. own, Under("etc", "")];
        (Aliases, Virtual, Passwords) = (First(shared, "aliases"), First(shared, "virtual"), First(own, "passwords"));
        SystemFilter = options.PathOf("--filter") ?? First(own, "filter");
        Spool = Chosen("spool") ?? Under("var/mail", "/var/mail");
        Queue = Chosen("queue") ?? Under("var/queue", SystemQueue);
        Logs = Chosen("log") ?? Under("var/log", "/var/log/hato");
        HasOwnLogDirectory = Chosen("log") is null;
        Homes = Chosen("virtual-home") ?? Under("home", "/usr/local/hato/home");
        State = Under("var/lib", "/var/hato/lib");
        Log = options.Text("--log") == "-" ? null : options.PathOf("--log") ?? $"{Logs}/hato.log";
        Pid = options.PathOf("--pid") ?? $"{Chosen("run") ?? Under("var/run", "/var/run/hato")}/hato.pid";

        string Under(string relative, string system) => request.Base is null
            ? system
            : Path.Join(request.Base, relative);

        // The command line, then the environment, then the config.
        string? Chosen(string kind) =>
            !request.Options.ContainsKey($"--{kind}-directory")
            && Environment.GetEnvironmentVariable(
                $"HATO_{kind.ToUpperInvariant().Replace('-', '_')}_DIRECTORY") is [_, ..] set
                ? Path.GetFullPath(set)
                : options.PathOf($"--{kind}-directory");

        static string First(string[] directories, string name) =>
            directories.Select(directory => Path.Join(directory, name)).OrderByDescending(Path.Exists).First();
    }

    public string Aliases { get; }

    public string Virtual { get; }

    public string Passwords { get; }

    public string SystemFilter { get; }

    public string Spool { get; }

    public string Queue { get; }

    public string Logs { get; }

    public bool HasOwnLogDirectory { get; }

    public string Homes { get; }

    /// <summary>The server's own home: its SRS secret, and the system filter's databases.</summary>
    public string State { get; }

    /// <summary>Null for standard error.</summary>
    public string? Log { get; }

    public string Pid { get; }
}
