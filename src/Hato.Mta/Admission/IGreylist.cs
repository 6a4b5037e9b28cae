namespace Hato.Mta.Admission;

/// <summary>Keeps when each sender was first seen. A failure is an <see cref="IOException"/>.</summary>
internal interface IGreylist : IDisposable
{
    /// <summary>Null if the key is not known, or has expired.</summary>
    ValueTask<GreylistEntry?> FindAsync(string key);

    ValueTask KeepAsync(string key, GreylistEntry entry);
}

internal sealed record GreylistEntry(DateTimeOffset FirstSeen, DateTimeOffset Expires);
