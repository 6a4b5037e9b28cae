using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores;

namespace Hato.Fetch;

/// <summary>How far a transfer has got: a fraction of the whole, and a count of messages.</summary>
public readonly record struct TransferProgress(double Fraction, long Messages);

/// <summary>One run of hato-fetch: copies every message of some sources to a destination.</summary>
public sealed class Transfer : IDisposable
{
    private readonly List<IMessageSource> sources = [];
    private readonly IDestination destination;

    /// <summary>Opens everything, so that a bad filter, path or password is found before any mail moves.</summary>
    /// <param name="from">The sources.</param>
    /// <param name="to">
    /// The destination; or null for the user's filter if there is one, and else the default folder.
    /// </param>
    /// <param name="settings">Where the user's mail goes.</param>
    /// <param name="password">Gives the password for an account.</param>
    /// <param name="cancel">Ends a wait for a server.</param>
    public Transfer(
        IEnumerable<Endpoint> from,
        Endpoint? to,
        MailSettings settings,
        Func<ImapAccount, string> password,
        CancellationToken cancel)
    {
        destination = OpenDestination(to ?? new Endpoint.Filter(null), settings);
        try
        {
            foreach (var endpoint in from)
                sources.Add(OpenSource(endpoint, settings, password, cancel));

            if (destination is FolderDestination { Folder: var folder })
            {
                if (sources.OfType<LocalFolder>().Any(source => LocalStores.AreSame(source, folder)))
                    throw new MailException($"{folder.Path}: it is both a source and the destination");
                folder.Create();
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Cancelling stops it between batches. What was stored by then is counted.</summary>
    public FetchSummary Run(Action<TransferProgress> report, CancellationToken cancel)
    {
        var summary = new FetchSummary();
        var messages = 0L;
        foreach (var (index, source) in sources.Index())
        {
            try
            {
                foreach (var batch in ReadAhead.From(source, cancel))
                {
                    cancel.ThrowIfCancellationRequested();
                    summary.Record(batch, destination.Deliver(batch.Messages, cancel));
                    messages += batch.Messages.Count;
                    report(new TransferProgress((index + batch.Progress) / sources.Count, messages));
                }
            }
            catch (OperationCanceledException) when (cancel.IsCancellationRequested)
            {
                summary.IsInterrupted = true;
                break;
            }
            catch (Exception failure) when (MailException.IsExpected(failure))
            {
                summary.Errors.Add(failure.Message);
            }
        }

        summary.Errors.AddRange(destination.Warnings);
        return summary;
    }

    public void Dispose()
    {
        foreach (var source in sources.OfType<IDisposable>())
            source.Dispose();
    }

    private static IMessageSource OpenSource(
        Endpoint endpoint, MailSettings settings, Func<ImapAccount, string> password, CancellationToken cancel) =>
        endpoint switch
        {
            Endpoint.Local local => LocalStores.OpenSource(settings.ExpandHome(local.Path)),
            Endpoint.Imap imap => new ImapSource(imap.Account, imap.Mailbox, () => password(imap.Account), cancel),
            _ => throw new MailException("a filter cannot be a source: hato: goes last, as the destination"),
        };

    private static IDestination OpenDestination(Endpoint endpoint, MailSettings settings)
    {
        var usersFilter = Path.Join(settings.HatoDirectory, "filter");
        return endpoint switch
        {
            Endpoint.Local local =>
                new FolderDestination(
                    LocalStores.OpenDestination(settings.ExpandHome(local.Path), settings.DefaultFormat, local.Format)),
            Endpoint.Filter { Path: { } path } => new FilteredDelivery(settings.ExpandHome(path), settings),
            Endpoint.Filter when Path.Exists(usersFilter) => new FilteredDelivery(usersFilter, settings),
            Endpoint.Filter => new FolderDestination(new MailDirectory(settings).OpenDefault()),
            _ => throw new MailException("IMAP can be a source, but not a destination"),
        };
    }
}
