using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>What went wrong in a run of any kind, and what else the user should know.</summary>
internal abstract class RunSummary
{
    private readonly List<string> errors = [];

    /// <summary>Messages that could not be read, stored or changed. They are still where they were.</summary>
    public Tally Failures { get; private set; } = new("failed");

    /// <summary>Troubles with no one message, such as a source that broke off.</summary>
    public IReadOnlyList<string> Errors => errors;

    /// <summary>What lies behind the errors, for a daemon to know when to come back.</summary>
    public List<Exception> Causes { get; } = [];

    /// <summary>What the user should know, though nothing failed.</summary>
    public SortedSet<string> Notices { get; } = new(StringComparer.Ordinal);

    public bool IsInterrupted { get; set; }

    public virtual bool IsSuccess => Failures.Count + errors.Count == 0 && !IsInterrupted;

    /// <summary>Whether any mail was touched, or should have been.</summary>
    public abstract bool HasNews { get; }

    public abstract string Totals { get; }

    /// <summary>All that there is to explain, a line each.</summary>
    public abstract IEnumerable<(bool IsError, string Text)> Remarks { get; }

    public static string Messages(long count) => count == 1 ? "1 message" : $"{count} messages";

    /// <summary>Does some work, and notes the fault of a file or a peer that ends it.</summary>
    public void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            AddError(failure);
        }
    }

    public void AddError(Exception failure)
    {
        Causes.Add(failure);
        AddError(failure.Message);
    }

    /// <summary>One that stops each of many folders is said once.</summary>
    public void AddError(string error)
    {
        if (!errors.Contains(error))
            errors.Add(error);
    }

    protected static string? IfAny(long count, string what) => count > 0 ? $"{count} {what}" : null;

    protected void ClearTroubles()
    {
        errors.Clear();
        Causes.Clear();
        Failures = new("failed");
    }
}
