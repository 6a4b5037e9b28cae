using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Data;

namespace Hato.Filtering.Language;

/// <summary>
/// What a filter has asked for so far. The default folder gets the message unless something else takes it, which is
/// Sieve's implicit keep (RFC 5228 2.10.2).
/// </summary>
internal sealed class Actions
{
    private readonly List<Filing> filings = [];
    private readonly List<Forwarding> forwardings = [];
    private readonly List<SourceLocation> places = [];
    private ProgramCall[] pipes = [];
    private ProgramCall[] afterDelivery = [];
    private SavedFile[] files = [];
    private Reply[] notifications = [];
    private Message[] revisions = [];
    private Message? edited;
    private bool keepsImplicitly = true;
    private bool isRefused;
    private bool hasVacation;
    private string? reason;
    private Reply? reply;

    /// <summary>What is set on each copy that is asked for from now on.</summary>
    public string[] Flags { get; set; } = [];

    /// <summary>Where the filter is, if that is being followed.</summary>
    public SourceLocation? Place { get; set; }

    /// <summary>The memory of the edited messages that earlier requests hold on to.</summary>
    public long HeldBytes => revisions.Sum(each => Math.Min(each.Content.Length, MailLimits.InMemoryBytes));

    private int Destinations => filings.Count + forwardings.Count + pipes.Length;

    /// <summary>Has all that is asked for from now on be done with an edited message (RFC 5293 7).</summary>
    public void Revise(Message message)
    {
        if (edited is not null && !revisions.Contains(edited))
            edited.Dispose();
        edited = message;
    }

    /// <param name="folder">Null for the default one.</param>
    /// <param name="flags">Null for <see cref="Flags"/>. The last ones for a folder stand (RFC 5232 3).</param>
    /// <param name="isCopy">Whether the default folder is to have the message too.</param>
    public void File(string? folder, string[]? flags = null, bool isCopy = false)
    {
        var filing = new Filing(folder, flags ?? Flags) { Edited = HoldRevision() };
        if (filings.FindIndex(each => each.Folder == folder) is >= 0 and var index)
            filings[index] = filing;
        else
            filings.Add(filing);
        Note(isCopy);
    }

    public void Forward(string address, bool isCopy = false)
    {
        if (!forwardings.Exists(each => each.Address == address))
            forwardings.Add(new Forwarding(address, HoldRevision()));
        Note(isCopy);
    }

    public void Pipe(ProgramCall call, bool isCopy)
    {
        if (!Array.Exists(pipes, each => each.Program == call.Program && each.Arguments.SequenceEqual(call.Arguments)))
            pipes = [.. pipes, call with { Edited = HoldRevision() }];
        Note(isCopy);
    }

    public void RunAfterDelivery(ProgramCall call)
    {
        afterDelivery = [.. afterDelivery, call];
        Note(isCopy: true);
    }

    public void Save(SavedFile file)
    {
        files = [.. files, file];
        Note(isCopy: true);
    }

    public void Notify(Reply notification)
    {
        if (Array.Exists(notifications, each => each.To == notification.To))
            return;
        notifications = notifications.Length < FilterLimits.Notifications
            ? [.. notifications, notification]
            : throw Errors.General($"a message may cause {FilterLimits.Notifications} notifications at most");
        Note(isCopy: true);
    }

    public void CancelKeep(string? why)
    {
        reason = isRefused ? reason : why;
        Note(isCopy: false);
    }

    public void Refuse(string? why)
    {
        (isRefused, reason) = isRefused ? throw Errors.General("the message has been refused already") : (true, why);
        Note(isCopy: false);
    }

    /// <param name="answer">Null if this sender is not to get one.</param>
    public void Answer(Reply? answer)
    {
        (hasVacation, reply) = hasVacation ? throw Errors.General("a message can have only one reply") : (true, answer);
        Note(isCopy: true);
    }

    /// <param name="endsWithFalse">Whether the filter's result asked for nothing, at <see cref="Place"/>.</param>
    public Verdict ToVerdict(bool endsWithFalse)
    {
        if (keepsImplicitly)
        {
            Place = endsWithFalse ? Place : null;
            File(folder: null);
        }

        HoldRevision();
        return new Verdict
        {
            Action = isRefused ? VerdictAction.Refuse
                : Destinations == 0 ? VerdictAction.Discard
                : VerdictAction.Deliver,
            Filings = filings,
            Forwardings = forwardings,
            Pipes = pipes,
            Files = files,
            AfterDelivery = afterDelivery,
            Revisions = revisions,
            Notifications = notifications,
            Reason = reason,
            Reply = reply,
            Places = places,
        };
    }

    private Message? HoldRevision()
    {
        if (edited is null || revisions.Contains(edited))
            return edited;
        revisions = revisions.Length < FilterLimits.Revisions
            ? [.. revisions, edited]
            : throw Errors.General($"a message may be delivered in {FilterLimits.Revisions} edited forms at most");
        return edited;
    }

    private void Note(bool isCopy)
    {
        keepsImplicitly &= isCopy;
        if (Place is { } place && !places.Exists(place.IsOnLineOf))
            places.Add(place);
        if (Destinations + files.Length > FilterLimits.Destinations)
            throw Errors.General($"a message may have {FilterLimits.Destinations} destinations at most");

        // Its sender would be told something untrue (RFC 5429 2.4).
        if (isRefused && (Destinations > 0 || hasVacation))
            throw Errors.General("a message cannot be refused, and also filed, forwarded or answered");
    }
}
