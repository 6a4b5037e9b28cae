namespace Hato.Mail.Network;

/// <summary>
/// Gets messages from a server that may hang up, or refuse one, without letting that hold up the others.
/// </summary>
/// <typeparam name="T">How the server names a message.</typeparam>
/// <param name="connect">Makes sure of a connection, or throws.</param>
/// <param name="download">Asks for some messages, and hands over each that arrives whole.</param>
/// <param name="describe">Names a message for the user.</param>
internal sealed class Downloading<T>(
    Action connect, Action<IReadOnlyList<T>, Action<T, Message>> download, Func<T, string> describe)
    where T : notnull
{
    private int hangUpsInARow;

    /// <summary>Tells, of a message that did not come, whether the server no longer has it.</summary>
    public Predicate<T> IsGone { get; init; } = _ => false;

    /// <summary>The messages in as many batches as their sizes call for.</summary>
    public IEnumerable<MessageBatch> GetAll(IReadOnlyList<T> wanted, Func<T, long> sizeOf)
    {
        var done = 0;
        return MessageBatch.Split(wanted, sizeOf).SelectMany(group =>
            Get(group, new MessageBatch { Progress = (double)(done += group.Count) / wanted.Count }));
    }

    /// <summary>The messages as a batch. If the server is lost for good, those that came, and then the error.</summary>
    public IEnumerable<MessageBatch> Get(IReadOnlyList<T> wanted, MessageBatch batch)
    {
        var received = new Dictionary<T, Message>();
        MailException? fatal = null;
        try
        {
            Fill(wanted, received, batch);
        }
        catch (MailException failure)
        {
            fatal = failure;
        }

        foreach (var message in wanted.Where(received.ContainsKey).Select(name => received[name]))
        {
            if (Quirks.FindStandIn(message) is not { } reason)
            {
                batch.Add(message);
                continue;
            }

            batch.Failures.Add(new Omission(message.Origin, reason));
            message.Dispose();
        }

        yield return batch;
        if (fatal is not null)
            throw fatal;
    }

    private void Fill(IReadOnlyList<T> wanted, Dictionary<T, Message> received, MessageBatch batch)
    {
        for (List<T> missing = [.. wanted]; missing is not [];)
        {
            var refusal = Attempt(missing, received);
            var hasProgressed = missing.RemoveAll(received.ContainsKey) > 0;
            hangUpsInARow = hasProgressed ? 0 : hangUpsInARow;
            if (missing is not [var suspect, ..])
                return;

            // A server that refuses all for the sake of one does not say which.
            if (!hasProgressed && refusal is not (null or ConnectionLostException) && missing.Count > 2)
            {
                Fill(missing[..(missing.Count / 2)], received, batch);
                Fill(missing[(missing.Count / 2)..], received, batch);
                return;
            }

            // The first that did not come is asked for alone, to tell its fault from the connection's.
            var failure = Attempt([suspect], received);
            if (failure is ConnectionLostException)
                failure = Attempt([suspect], received);
            missing.RemoveAt(0);
            if (received.ContainsKey(suspect))
                continue;

            if (failure is not ConnectionLostException && IsGone(suspect))
                batch.Skips.Add(Omission.TakenAway(describe(suspect)));
            else
                batch.Failures.Add(new Omission(describe(suspect), failure?.Message ?? "the server did not send it"));
            if (failure is ConnectionLostException && ++hangUpsInARow >= MailLimits.HangUpsInARow)
                throw failure;
        }
    }

    private MailException? Attempt(IReadOnlyList<T> names, Dictionary<T, Message> received)
    {
        connect();
        try
        {
            download(names, (name, message) => received[name] = message);
            return null;
        }
        catch (MailException failure) when (failure is not ServerUnavailableException)
        {
            return failure;
        }
    }
}
