using Hato.Filtering.Databases;
using Hato.Filtering.Matching;
using Hato.Mail;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>One run of a filter on one message. To the filter, it is <c>(current-mail)</c>.</summary>
/// <param name="message">Null in a script, until it chooses one.</param>
/// <param name="host">The filter or script.</param>
/// <param name="decision">Null in a script that is not running a filter, whose writes are made at once.</param>
internal sealed class FilterRun(Message? message, IFilterHost host, Decision? decision) : HeapObject, IHostState
{
    public const string Expected = "a mail object";

    private const int MostRemembered = 64;

    private Dictionary<string, IReadOnlyList<string>>? addresses;
    private List<(Delegate Reader, string Name, Value[] Texts)>? remembered;
    private Message? edited;
    private string[]? texts;
    private MessagePart[]? parts;

    public bool HasMessage => message is not null;

    /// <summary>The message with the edits that have been made so far.</summary>
    public Message Message => edited ?? Original;

    /// <summary>The message as it came, which is what signatures are of, and what duplicates are told by.</summary>
    public Message Original => message ?? throw Errors.General("there is no current mail; call this inside with-mail");

    /// <summary>Whether this is the message that is being decided on, and not another that is looked at.</summary>
    public bool IsDeciding { get; init; }

    /// <summary>Whether Scheme code made the message, and so pays for its memory.</summary>
    public bool OwnsMessage { get; init; }

    public IFilterHost Host => host;

    public Decision? Decision => decision;

    /// <summary>Charges for a search of the header, which an ill-meant message can make long.</summary>
    public HeaderBlock Headers
    {
        get
        {
            Budget.Work(Message.Headers.Length / 8);
            return Message.Headers;
        }
    }

    public FilterContext Context => host.Context;

    public Patterns Patterns => host.Patterns;

    public Actions Actions => RequireDecision().Actions;

    public MatchGroups MatchGroups { get; set; } = MatchGroups.None;

    public SenderChecks Checks => field ??= new(Original, host.Resolver);

    /// <summary>Shares the message's allowance of time, if there is a message.</summary>
    public Resolver Resolver => HasMessage ? Checks.Resolver : host.Resolver;

    public DateTimeOffset Now => field == default ? field = DateTimeOffset.Now : field;

    /// <summary>Remembered, since asking is what records the message.</summary>
    public bool? IsDuplicate { get; set; }

    public double? SpamProbability { get; set; }

    /// <summary>The decoded header values and text parts.</summary>
    public string[] Texts =>
        texts ??= [.. Message.Headers.All.Select(header => header.Value), .. MessageText.Parts(Message)];

    /// <summary>The message itself and each MIME part, with a part before those inside it.</summary>
    public MessagePart[] Parts => parts ??= MessagePart.AllOf(Message);

    public override string Description => "mail";

    public Decision RequireDecision() =>
        decision ?? throw Errors.General("no filter is running; call this inside run-filter");

    /// <summary>Gives the message other bytes, which this takes over.</summary>
    public void Revise(MessageContent content)
    {
        edited = new Message(content)
        {
            Flags = Original.Flags,
            Keywords = Original.Keywords,
            Arrived = Original.Arrived,
            EnvelopeSender = Original.EnvelopeSender,
            Origin = Original.Origin,
        };
        (addresses, remembered, texts, parts, SpamProbability) = (null, null, null, null, null);
        if (IsDeciding)
            Actions.Revise(edited);
    }

    /// <summary>The addresses in a field, parsed once however many rules ask.</summary>
    public IReadOnlyList<string> Addresses(string field)
    {
        if (!(addresses ??= []).TryGetValue(field, out var found))
            addresses[field] = found = Headers.GetAddresses(field);
        return found;
    }

    /// <summary>Texts from the message, which are read once however many rules ask for them.</summary>
    public Value[] Remembered(string name, Func<FilterRun, string, string[]> read)
    {
        foreach (var known in remembered ??= new(8))
        {
            if (known.Name == name && ReferenceEquals(known.Reader, read))
                return known.Texts;
        }

        var found = Language.Texts.ToConstants(read(this, name));
        if (remembered.Count < MostRemembered)
            remembered.Add((read, name, found));
        return found;
    }

    public T Await<T>(Func<Task<T>> check) => host.Await(check);

    public string? Read(KeyValueFile file, string key) =>
        decision?.Changes is { } changes && changes.TryGet(file, key, out var value) ? value : ReadEarlier(file, key);

    /// <summary>What a database held before this message came.</summary>
    public string? ReadEarlier(KeyValueFile file, string key)
    {
        const int lookupCost = 4096;
        Budget.Work(lookupCost);
        return Context.Earlier.TryGet(file, key, out var value) ? value : file.Get(key);
    }

    public void Write(KeyValueFile file, string key, string? value)
    {
        if (decision is null)
            ((IScriptHost)host).Write(file, key, value);
        else
            decision.Write(file, key, value);
    }

    /// <summary>Notes what the spam model should learn of the message. The last word on it stands.</summary>
    public void Teach(bool? isSpam)
    {
        const int tokenizingCost = 100_000;
        Budget.Work(tokenizingCost);
        var spam = Context.Databases.Spam;
        if (decision is null)
            ((IScriptHost)host).Teach(spam.Path, spam.LessonOf(Message, isSpam));
        else
            decision.Teach(spam.Path, spam.LessonOf(Message, isSpam));
    }

    public override void Measure(HeapMeter meter)
    {
        meter.Add(OwnsMessage ? Message.Held.Length : 0);
        meter.Visit(decision);
        foreach (var text in remembered?.SelectMany(known => known.Texts) ?? [])
            meter.Visit(text.Object);
    }
}
