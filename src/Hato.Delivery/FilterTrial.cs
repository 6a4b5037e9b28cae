using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering;
using Hato.Filtering.Databases;
using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery;

/// <summary>What would become of a message.</summary>
/// <param name="Verdict">What the filter decided.</param>
/// <param name="Folders">
/// Each folder that would get it, by the name that the user knows, with the flags to be set.
/// </param>
/// <param name="Error">Why it would go to the default folder against the filter's will, or nowhere.</param>
internal sealed record Prospect(Verdict Verdict, IReadOnlyList<Filing> Folders, string? Error)
{
    /// <summary>Whether both would put the message in the same places. Flags and reasons do not count.</summary>
    public bool GoesWhere(Prospect other) => Verdict.Action == other.Verdict.Action
        && Folders.Select(each => each.Folder).ToHashSet().SetEquals(other.Folders.Select(each => each.Folder))
        && Verdict.Addresses.ToHashSet().SetEquals(other.Verdict.Addresses)
        && Verdict.Pipes.Select(Place.OfProgram).ToHashSet().SetEquals(other.Verdict.Pipes.Select(Place.OfProgram));
}

/// <summary>
/// Runs a filter and changes nothing. Each message sees the folders and database entries that those before it would
/// have left.
/// </summary>
internal sealed class FilterTrial : IDisposable
{
    private readonly Filter filter;
    private readonly MailDirectory directory;
    private readonly BatchFolders folders;
    private readonly Holdings holdings;
    private readonly string pass = DuplicateScope.NewPass();
    private FilterContext context;

    public FilterTrial(string path, MailSettings settings, bool explains, ImapConnection? connection = null)
    {
        filter = new Filter(path, settings, new FilterLimits(), explains);
        directory = new MailDirectory(settings, connection);
        folders = new BatchFolders(directory, filter.SpellsOut, CancellationToken.None);
        context = new(directory.DefaultFolder, folders.Exists, new DatabaseSet(settings), new DatabaseChanges())
        {
            FindSpecialFolder = directory.FindSpecial,
        };
        holdings = new Holdings(directory.ListFolders);
        Begin(sourceKey: null);
    }

    /// <summary>Has the programs that the filter asks be run. Those that it delivers to still are not.</summary>
    public void RunPrograms() =>
        context = context with { Programs = new ProgramRunner(new FilterLimits().ProgramTime) };

    /// <summary>Says which store the next messages come from.</summary>
    public void Begin(string? sourceKey, Branch? branch = null)
    {
        var scope = directory.ScopeFor(sourceKey, holdings, CancellationToken.None);
        folders.InPlace = directory.FindInPlace(sourceKey);
        context = context with
        {
            Scope = scope.IsResorting ? scope : scope with { Pass = pass },
            KeepsInPlace = folders.InPlace is not null,
            SourceFolder = SourceFolder.NameOf(branch, directory),
        };
    }

    public Prospect Try(Message message)
    {
        var verdict = Decide(message);
        var placement = new Placement(verdict, folders);
        return new Prospect(
            verdict,
            placement.Copies.ConvertAll(copy => new Filing(folders.NameOf(copy.Folder), copy.Flags)),
            placement.Diversions.FirstOrDefault() ?? placement.Failure);
    }

    /// <summary>Whether sorting a message on its server takes more than its header.</summary>
    /// <param name="header">The message, without its body.</param>
    /// <param name="sourceKey">Its mailbox.</param>
    /// <param name="mayHaveCopies">Whether it has to be looked for where it is going, which compares bodies.</param>
    /// <param name="cancel">Ends that look.</param>
    public bool NeedsBody(Message header, string? sourceKey, bool mayHaveCopies, CancellationToken cancel)
    {
        var verdict = Decide(header);
        if (header.IsBodyWanted || verdict.Action == VerdictAction.Discard || verdict.Forwardings is not [])
            return true;

        var copies = new Placement(verdict, folders).Copies;
        return copies.Exists(copy => copy.Folder.Key != sourceKey && (copy.Folder is not ImapDestination
            || (copies.Count > 1 && copy.Flags is not []) || (mayHaveCopies && MayHave(copy.Folder))));

        bool MayHave(StoreDestination folder) => holdings.Stores(cancel).Any(store => store.Key == folder.Key)
            && holdings.IndexOf(folder.Store, cancel).MayHave(header);
    }

    public void Dispose()
    {
        context.Databases.Dispose();
        directory.Dispose();
    }

    private Verdict Decide(Message message)
    {
        var verdict = filter.Decide(message, context);
        verdict.Changes?.Lessons.Clear();
        context.Earlier.Add(verdict.Changes);
        return verdict;
    }
}
