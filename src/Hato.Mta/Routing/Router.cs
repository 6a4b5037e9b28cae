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
            target = target with { Address = from.Address, Original = from.Original };
            if (Found.Count >= MtaLimits.Targets)
                throw new MailException($"it has more than {MtaLimits.Targets} targets");
            if (trail.Length > MtaLimits.RoutingDepth)
                Found.Add(target with { Kind = TargetKind.Loop });
            else if (target.Kind == TargetKind.Include)
                Follow($":{target.Name}", () => ReadIncluded(target.Name), target, trail);
            else if (target.Kind == TargetKind.Unforwarded)
                AddUser(target, target.Name, router.settings.MailDomain, trail);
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
            string[] virtualKeys = isName
                ? [local, user]
                : [$"{local}@{domain}", $"{user}@{domain}", local, user, $"@{domain}"];
            if (!FollowFirst(virtuals, "v", virtualKeys) && !FollowFirst(aliases, "a", [local, user]))
                AddUser(target with { Kind = TargetKind.Local }, written, domain, trail);

            bool FollowFirst(Dictionary<string, Target[]> table, string kind, string[] keys) =>
                Array.Find(keys, table.ContainsKey) is { } key && Follow(kind + key, () => table[key], target, trail);
        }

        private void AddUser(Target target, string written, string domain, string[] trail)
        {
            var local = written.ToLowerInvariant();
            var name = local.Split('+')[0];
            var user = (router.users.Find(local) ?? router.users.Find(name))?.Name
                ?? (name == "postmaster" ? router.users.Postmaster : null);
            if (user is not null)
                Found.Add(target with { Name = user, Address = MailPath.Join(written, domain) });
            else if (name == "mailer-daemon")
                Add(new(TargetKind.Address, "postmaster"), target, [.. trail, name]);
            else if (!trail.Contains($"a{name}") && !trail.Contains($"v{name}"))
                Found.Add(target with { Kind = TargetKind.Unknown });
        }
    }
}
