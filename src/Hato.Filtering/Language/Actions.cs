using Hato.Filtering.Verdicts;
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
    private readonly List<string> addresses = [];
    private readonly List<SourceLocation> places = [];
    private bool keepsImplicitly = true;
    private bool isRefused;
    private bool hasVacation;
    private string? reason;
    private Reply? reply;

    /// <summary>What is set on each copy that is asked for from now on.</summary>
    public string[] Flags { get; set; } = [];

    /// <summary>Where the filter is, if that is being followed.</summary>
    public SourceLocation? Place { get; set; }

    /// <param name="folder">Null for the default one.</param>
    /// <param name="flags">Null for <see cref="Flags"/>. The last ones for a folder stand (RFC 5232 3).</param>
    /// <param name="isCopy">Whether the default folder is to have the message too.</param>
    public void File(string? folder, string[]? flags = null, bool isCopy = false)
    {
        var filing = new Filing(folder, flags ?? Flags);
        if (filings.FindIndex(each => each.Folder == folder) is >= 0 and var index)
            filings[index] = filing;
        else
            filings.Add(filing);
        Note(isCopy);
    }

    public void Forward(string address, bool isCopy = false)
    {
        if (!addresses.Contains(address))
            addresses.Add(address);
        Note(isCopy);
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

        return new Verdict
        {
            Action = isRefused ? VerdictAction.Refuse
                : filings is [] && addresses is [] ? VerdictAction.Discard
                : VerdictAction.Deliver,
            Filings = filings,
            Addresses = addresses,
            Reason = reason,
            Reply = reply,
            Places = places,
        };
    }

    private void Note(bool isCopy)
    {
        keepsImplicitly &= isCopy;
        if (Place is { } place && !places.Exists(place.IsOnLineOf))
            places.Add(place);
        if (filings.Count + addresses.Count > FilterLimits.Destinations)
            throw Errors.General($"a message may have {FilterLimits.Destinations} destinations at most");

        // Its sender would be told something untrue (RFC 5429 2.4).
        if (isRefused && (filings is not [] || addresses is not [] || hasVacation))
            throw Errors.General("a message cannot be refused, and also filed, forwarded or answered");
    }
}
