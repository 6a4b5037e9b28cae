using Hato.Configuration;
using Hato.Delivery;
using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

/// <summary>
/// What a user wants done with their mail: ~/.hato/filter, or else ~/.forward as Sieve or as a list. Each is read
/// again when it changes. One that is broken or unsafe counts as absent, and the user's log says why.
/// </summary>
internal sealed class UserRules(MtaSettings settings, Account user)
{
    // Virtual users share the server's account, and no user's program is run as root.
    private readonly MailSettings folders = settings.FoldersOf(user) with
    {
        AllowedPrograms = settings.HasVirtualUsers ? settings.FilterPrograms : user.Id == 0 ? [] : null,
        SieveProgramDirectory = settings.HasVirtualUsers || user.Id != 0 ? settings.SieveProgramDirectory : null,
        SieveGlobalDirectory = settings.SieveGlobalDirectory,
    };

    private (string Stamp, FilteredDelivery Filter)? loaded;

    /// <summary>Why what was last asked for is not used, if it is not.</summary>
    public string? Fault { get; private set; }

    private string ForwardPath => Path.Join(user.Home, ".forward");

    // Without workers, another user's files would run with the powers of whoever started the server.
    private bool IsAtHome => user.Id == Account.CurrentId;

    public FilteredDelivery? FindFilter(bool heedsForward) => Try(() =>
    {
        var own = Path.Join(folders.HatoDirectory, "filter");
        var path = Path.Exists(own) ? own : heedsForward && IsSieve(ForwardPath) ? ForwardPath : null;
        if (path is null)
            return null;
        // Taken out first, so that a script that is no longer included is not held against it for ever.
        (var last, loaded) = (loaded, null);
        var stamp = FilterStamp.Of(path, last?.Filter.Filter, user.Id);
        if (last?.Stamp != stamp)
        {
            var delivery = new FilteredDelivery(path, folders, relay: null)
            {
                LeavesDefault = settings.Sending.LmtpServer is not null,
                ServerUser = user,
            };
            last = (FilterStamp.AfterLoading(stamp, path, delivery.Filter, user.Id), delivery);
        }

        loaded = last;
        return loaded.Value.Filter;
    });

    /// <summary>The targets in .forward and what it includes, or null if it has none.</summary>
    public List<Target>? FindForwards() => Try(() =>
    {
        if (!Path.Exists(ForwardPath) || Path.Exists(Path.Join(folders.HatoDirectory, "filter")) || IsSieve(ForwardPath))
            return null;
        var (targets, files) = (new List<Target>(), new List<string> { ForwardPath });
        for (var next = 0; next < files.Count; next++)
        {
            AliasSyntax.RequireSafe(files[next], user.Id);
            foreach (var target in AliasSyntax.ReadList(files[next]).Select(Localize))
            {
                if (target.Kind != TargetKind.Include)
                    targets.Add(target);
                else if (!files.Contains(target.Name))
                    files.Add(target.Name);
            }

            if (targets.Count + files.Count > MtaLimits.Targets)
                throw new MailException($"{ForwardPath}: it has more than {MtaLimits.Targets} targets");
        }

        return targets is [] ? null : targets;
    });

    public void ForgetFault() => Fault = null;

    // Sieve that lacks its mark counts too, and is then refused. Read as a list, its words would become addresses.
    private bool IsSieve(string path) =>
        Path.Exists(path) && AliasSyntax.RequireSafe(path, user.Id).Length > 0 && Filter.LooksLikeSieve(path);

    private Target Localize(Target target) => target.Kind switch
    {
        TargetKind.Unforwarded or TargetKind.Address
            when target.Name.Equals(user.Name, StringComparison.OrdinalIgnoreCase) =>
            new(TargetKind.Mailbox, user.Name),
        TargetKind.File or TargetKind.Include =>
            target with { Name = Path.Combine(user.Home, folders.ExpandHome(target.Name)) },
        _ => target,
    };

    private T? Try<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return IsAtHome ? read() : null;
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            if (Fault != failure.Message)
            {
                new Log(Path.Join(folders.HatoDirectory, "filter.log"))
                    .WriteNow("error", $"{failure.Message}; using the default folder");
            }

            Fault = failure.Message;
            return null;
        }
    }
}
