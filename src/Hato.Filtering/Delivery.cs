using Hato.Mail;

namespace Hato.Filtering;

/// <summary>What became of one message.</summary>
internal sealed class Delivery(Message message)
{
    public Message Message { get; } = message;

    /// <summary>The folders and addresses that have now been given it, by the names that the user knows.</summary>
    public List<string> Folders { get; } = [];

    public bool IsDiscarded { get; set; }

    /// <summary>Whether an earlier run delivered it, so that nothing was left to do.</summary>
    public bool WasThere { get; set; }

    /// <summary>Whether it belongs in the folder that it came from, and so must not be deleted there.</summary>
    public bool Stays { get; set; }

    /// <summary>Why it is not safely delivered, or null if it is. If this is set, the source must keep it.</summary>
    public string? Failure { get; set; }

    /// <summary>Whether, despite a failure, some copy of it may have landed.</summary>
    public bool IsPartial { get; set; }

    /// <summary>Why it went to the default folder in place of where it was meant to go.</summary>
    public string? Diversion { get; set; }
}
