using Hato.Mail;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>A target that is yet to get its copy, and what went wrong last time.</summary>
internal sealed record Pending(Target Target, string Trouble = "");

/// <summary>How far a queued message has got.</summary>
internal sealed record Progress(IReadOnlyList<Pending> Pending, int Attempts, DateTimeOffset Due)
{
    /// <summary>Whether its sender has been told that it is late.</summary>
    public bool IsWarned { get; init; }

    /// <summary>That of a message that is yet to be routed.</summary>
    public static Progress For(IEnumerable<string> recipients) =>
        new([.. recipients.Select(each => new Pending(Target.For(each)))], 0, DateTimeOffset.UtcNow);
}

/// <summary>Where messages wait. Whoever works on one holds a lock on it, which ends if they do.</summary>
internal interface IMailQueue : IDisposable
{
    /// <summary>This process has added a message.</summary>
    event Action<string, Progress>? Added;

    /// <summary>Oldest first.</summary>
    string[] Ids { get; }

    /// <summary>Adds a message durably.</summary>
    void Add(ReceivedMessage received, Progress progress);

    /// <summary>Null if it is gone.</summary>
    IQueuedMessage? Read(string id);

    /// <summary>Null if it is gone, or someone else is at work on it.</summary>
    IQueuedMessage? TryLock(string id);

    /// <summary>Clears away what a crash left half written.</summary>
    void Tidy();
}

/// <summary>A message in the queue. Disposing of it lets go of any lock.</summary>
internal interface IQueuedMessage : IDisposable
{
    string Id { get; }

    Envelope Envelope { get; }

    DateTimeOffset Arrived { get; }

    long Length { get; }

    Progress Progress { get; }

    ReceivedMessage ReadMessage();

    /// <summary>Notes a new state, or removes the message if nothing is pending.</summary>
    /// <param name="progress">The state.</param>
    /// <param name="isDurable">False where losing it to a power cut would only bring a retry forward.</param>
    void Update(Progress progress, bool isDurable = true);
}
