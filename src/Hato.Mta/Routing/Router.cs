using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;

namespace Hato.Mta.Routing;

/// <summary>Takes an address through virtual and aliases, to users, pipes, files and other servers' addresses.</summary>
internal sealed class Router
{
    private readonly MtaSettings settings;
    private readonly Users users;
    private readonly Srs srs;
    private readonly Reloading<Dictionary<string, Target[]>> virtuals;
    private readonly Reloading<Dictionary<string, Target[]>> aliases;

    public Router(MtaSettings settings, Users users, Srs srs, Action<string> complain)
    {
        (this.settings, this.users, this.srs) = (settings, users, srs);
        (virtuals, aliases) = (Table(settings.Paths.Virtual), Table(settings.Paths.Aliases));

        Reloading<Dictionary<string, Target[]>> Table(string path) =>
            new([path], () => AliasSyntax.ReadTable(path, Account.CurrentId), complain);
    }

    /// <summary>
    /// Only its domain decides. Nothing in a local part, be it %, ! or a quoted @, leads off this server.
    /// </summary>
    public bool IsLocal(string address) => MailPath.Split(address).Domain is not { } domain
        || settings.LocalDomains.Contains(domain);

    /// <summary>Never empty.</summary>
    /// <exception cref="IOException">It cannot be told for now, as when an included file is unsafe.</exception>
    public List<Target> Expand(Target start)
    {
        var expansion = new Expansion(this, virtuals.Value, aliases.Value);
        expansion.Add(start, from: start, []);
        return expansion.Found is [] ? [start with { Kind = TargetKind.Loop }] : expansion.Found;
    }

    /// <summary>Whether an address is a login's own, or leads to the user whom that login names.</summary>
    /// <exception cref="IOException">It cannot be told for now.</exception>
    public bool IsOwnedBy(string address, string login)
    {
        var (written, domain) = MailPath.Split(address);
        var (name, home) = MailPath.Split(login);
        var local = written.ToLowerInvariant();
        var hasName = local == name || local.Split('+')[0] == name;
        if (domain is null || !settings.LocalDomains.Contains(domain))
            return hasName && domain == home;
        if (hasName && (home is null ? users.NamedByAddress(local, domain) is null : domain == home))
            return true;

        var user = home is null ? users.Find(name) ?? users.At(name, settings.MailDomain)
            : settings.LocalDomains.Contains(home) ? users.At(name, home)
            : null;
        return Expand(Target.For(address))
            .Exists(target => target.Kind is TargetKind.Local or TargetKind.Unforwarded && target.Name == user?.Name);
    }

    private sealed class Expansion(
        Router router, Dictionary<string, Target[]> virtuals, Dictionary<string, Target[]> aliases)
    {
        private readonly HashSet<string> expanded = [];

        public List<Target> Found { get; } = [];

        /// <param name="target">What to expand.</param>
        /// <param name="from">What named it.</param>
        /// <param name="trail">The entries that led here. One that leads to itself is passed over the second
        /// time.</param>
        public void Add(Target target, Target from, string[] trail)
        {
            target = target with { Address = from.Address, Original = from.Original, Sender = from.Sender };
            if (Found.Count >= MtaLimits.Targets)
                throw new MailException($"it has more than {MtaLimits.Targets} targets");
            if (trail.Length > MtaLimits.RoutingDepth)
                Found.Add(target with { Kind = TargetKind.Loop });
            else if (target.Kind == TargetKind.Include)
                Follow($":{target.Name}", () => ReadIncluded(target.Name), target, trail);
            else if (target.Kind == TargetKind.Unforwarded)
                AddUnforwarded(target, trail);
            else if (target.Kind != TargetKind.Address)
                Found.Add(target);
            else if (router.IsLocal(target.Name))
                AddLocal(target, trail);
            else
                Found.Add(target with { Kind = MailPath.IsValid(target.Name) ? TargetKind.Remote : TargetKind.Unknown });
        }

        // Whoever keeps a list may name addresses. Only the server's keeper may have it run or write anything.
        private static Target[] ReadIncluded(string path)
        {
            if (!Path.IsPathRooted(path))
                throw new MailException($"{path}: an included file is named by its whole path");
            var owner = AliasSyntax.RequireSafe(path, owner: null).Owner;
            var targets = AliasSyntax.ReadList(path);
            return owner == 0 || owner == Account.CurrentId
                || targets.All(each => each.Kind is TargetKind.Address or TargetKind.Unforwarded)
                ? targets
                : throw new MailException($"{path}: not used, since a user owns it and it names a command or file");
        }

        private bool Follow(string entry, Func<Target[]> targets, Target from, string[] trail)
        {
            if (trail.Contains(entry))
                return false;
            foreach (var target in expanded.Add(entry) ? targets() : [])
                Add(target, from, [.. trail, entry]);
            return true;
        }

        private void AddLocal(Target target, string[] trail)
        {
            var (written, named) = MailPath.Split(target.Name);
            if (router.srs.Reverse(written) is { } sender)
            {
                Add(new(TargetKind.Address, sender), target, [.. trail, written]);
                return;
            }

            var (local, domain) = (written.ToLowerInvariant(), named ?? router.settings.MailDomain);
            var user = local.Split('+')[0];
            target = target with { Address = MailPath.Join(written, domain) };

            // A bare name that an entry gives is a local name, and a domain's catch-all must not catch it again.
            var isName = named is null && trail is not [];
            string[] addresses = isName ? [] : [$"{local}@{domain}", $"{user}@{domain}"];
            string[] names = [.. addresses, local, user];
            string[] virtualKeys = isName ? names : [.. names, $"@{domain}"];
            if (!FollowFirst(virtuals, "v", virtualKeys) && !FollowFirst(aliases, "a", names))
                AddUser(target with { Kind = TargetKind.Local }, written, domain, trail);

            bool FollowFirst(Dictionary<string, Target[]> table, string kind, string[] keys)
            {
                if (Array.Find(keys, table.ContainsKey) is not { } key)
                    return false;

                // What is said of a name in every domain, or of a whole domain, is not for a user named by address.
                if (!isName && !addresses.Contains(key) && router.users.NamedByAddress(local, domain) is not null)
                    return false;
                var hasOwner = table.ContainsKey($"owner-{key}") || aliases.ContainsKey($"owner-{key}");
                var sender = hasOwner ? MailPath.Join($"owner-{key.Split('@')[0]}", domain) : target.Sender;

                // A domain that is mapped to another gives each of its names something else.
                var entry = Array.Exists(table[key], IsDomain) ? $"{kind}{key} {local}" : kind + key;
                return Follow(entry, () => Array.ConvertAll(table[key], Map), target with { Sender = sender }, trail);
            }

            Target Map(Target each) =>
                IsDomain(each) ? each with { Name = MailPath.Join(written, each.Name[1..]) } : each;

            static bool IsDomain(Target each) => each is { Kind: TargetKind.Address, Name: ['@', _, ..] };
        }

        private void AddUnforwarded(Target target, string[] trail)
        {
            var (written, domain) = MailPath.Split(target.Name);
            var isLocal = domain is not null && router.settings.LocalDomains.Contains(domain);
            AddUser(target, written, isLocal ? domain! : router.settings.MailDomain, trail);
        }

        private void AddUser(Target target, string written, string domain, string[] trail)
        {
            var local = written.ToLowerInvariant();
            var name = local.Split('+')[0];
            var user = router.users.At(local, domain)?.Name ?? (name == "postmaster" ? router.users.Postmaster : null);
            if (user is not null)
                Found.Add(target with { Name = user, Address = MailPath.Join(written, domain) });
            else if (name == "mailer-daemon")
                Add(new(TargetKind.Address, "postmaster"), target, [.. trail, name]);
            else if (!trail.Contains($"a{name}") && !trail.Contains($"v{name}"))
                Found.Add(target with { Kind = TargetKind.Unknown });
        }
    }
}
