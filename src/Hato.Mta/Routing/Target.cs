namespace Hato.Mta.Routing;

/// <summary>The queue stores these by name.</summary>
internal enum TargetKind
{
    /// <summary>An address or a bare name, which is yet to be routed.</summary>
    Address,

    /// <summary>A user, whose mail the system filter is yet to see.</summary>
    Local,

    /// <summary>A user, by way of their filter or .forward.</summary>
    User,

    /// <summary>A user, by way of their filter but not their .forward: <c>\user</c>.</summary>
    Unforwarded,

    /// <summary>A user's default folder.</summary>
    Mailbox,

    /// <summary>A user's folder for mail that was refused when its sender could not be told.</summary>
    Refused,

    /// <summary>An address of another server.</summary>
    Remote,
    Pipe,
    File,

    /// <summary>A file that lists more targets.</summary>
    Include,

    /// <summary>A local name that is nobody's.</summary>
    Unknown,

    /// <summary>A name whose aliases lead only back to themselves, or that has forwarded this message before.</summary>
    Loop,
}

/// <summary>The same for two steps that need taking only once.</summary>
internal readonly record struct TargetKey(TargetKind Kind, string Name, string? Owner, string Tag);

/// <summary>A step on a message's way.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Name">The user, address, command or path.</param>
internal sealed record Target(TargetKind Kind, string Name)
{
    /// <summary>For a pipe or file: the user whose .forward names it, or null if an alias does.</summary>
    public string? Owner { get; init; }

    /// <summary>The last local address on the way here, for Delivered-To.</summary>
    public string Address { get; init; } = "";

    /// <summary>The address that the sender gave.</summary>
    public string Original { get; init; } = "";

    /// <summary>The owner of the last list on the way here, who takes the sender's place and gets its bounces.</summary>
    public string? Sender { get; init; }

    /// <summary>Whose worker takes this step, or null for the server's own.</summary>
    public string? User => Kind is TargetKind.Pipe or TargetKind.File ? Owner : Name;

    public string Tag => Address.Split('@')[0].Split('+', 2).ElementAtOrDefault(1) ?? "";

    public TargetKey Key =>
        new(Kind, Name, Owner, Kind is TargetKind.Local or TargetKind.User or TargetKind.Unforwarded ? Tag : "");

    public static Target For(string address) => new(TargetKind.Address, address) { Original = address };

    public override string ToString() => Kind switch
    {
        TargetKind.Pipe => $"|{Name}",
        TargetKind.Local or TargetKind.User or TargetKind.Unforwarded or TargetKind.Mailbox or TargetKind.Refused =>
            Address,
        _ => Name,
    };
}
