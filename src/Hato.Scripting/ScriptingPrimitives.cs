using Hato.Filtering;
using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary>What <c>load-filter</c> returns.</summary>
internal sealed class LoadedFilter(Filter filter) : HeapObject
{
    public const string Expected = "a procedure, or a filter from load-filter";

    public Filter Filter => filter;

    public override string Description => "filter";

    public override void Measure(HeapMeter meter) => meter.Add(256 << 10);
}

/// <summary>The part of <c>(hato filter)</c> with which a script chooses a message, and tries filters on it.</summary>
[PrimitiveGroup("mail/scripting")]
internal static class ScriptingPrimitives
{
    // A filter may read its databases, and ask DNS about senders.
    private const Capabilities OfFilters = Capabilities.FileRead | Capabilities.Network;

    [Primitive("make-mail")]
    public static FilterRun MakeMail(FilterRun run, Value? text = null) =>
        new(RawText.MessageOf(text ?? ""), run.Host, run.Decision) { OwnsMessage = true };

    /// <summary>The present filter, if there is one, looking at another message.</summary>
    [Primitive("looking-at")]
    public static FilterRun LookAt(FilterRun run, Value mail) =>
        mail.Object is FilterRun same && same.Decision == run.Decision ? same : MakeMail(run, mail);

    /// <summary>A new filter's run, which leaves by a continuation.</summary>
    [Primitive("deciding-on")]
    public static FilterRun Begin(FilterRun run, Value mail, Value exit)
    {
        var decision = new Decision { Exit = (Continuation)exit.Object! };
        return new FilterRun(RawText.MessageOf(mail), run.Host, decision) { OwnsMessage = true, IsDeciding = true };
    }

    /// <summary>Makes a run the current one, and returns the one that was.</summary>
    [Primitive("swap-run!")]
    public static FilterRun Swap(Machine machine, FilterRun run, Value next)
    {
        machine.HostState = HeaderPrimitives.AsMail(next);
        return run;
    }

    [Primitive("conclude-run")]
    public static Value Conclude(Value run, Value result) =>
        ToList(HeaderPrimitives.AsMail(run).RequireDecision().Conclude(result));

    [Primitive("load-filter", Needs = OfFilters)]
    public static LoadedFilter Load(FilterRun run, string path)
    {
        try
        {
            return new LoadedFilter(new Filter(path, ((ScriptHost)run.Host).Settings, new FilterLimits()));
        }
        catch (SchemeException mistake) when (mistake is SandboxException || mistake.Location is not null)
        {
            // The filter's place is the one to show, and its limits are no reason to end the script.
            throw Errors.General(mistake.Message);
        }
    }

    [Primitive("run-loaded-filter", Needs = OfFilters)]
    public static Value Decide(Machine machine, FilterRun run, LoadedFilter loaded, Value mail)
    {
        var (message, context) = (RawText.MessageOf(mail), run.Context);
        var verdict = HostCalls.Talk(cancel => loaded.Filter.Decide(message, context, cancel));
        (PortParameter.Output.ValueIn(machine).Object as TextOutputPort)?.Write(verdict.Output);
        return verdict.Error is { } error ? throw Errors.General(error) : ToList(verdict);
    }

    [Primitive("hato-user-env", Needs = Capabilities.Import)]
    public static TopLevel Environment(Machine machine, Value? user = null)
    {
        if (user is { IsTrue: true } name)
        {
            machine.Demand(Capabilities.Environment);
            if (Argument.Text(name) != LocalUser.Name)
                throw Errors.General("only your own filter environment can be had, not that of", name);
        }

        var top = new TopLevel(TopLevelKind.Program);
        top.Import(FilterLibraries.Environment);
        return top;
    }

    private static Value ToList(Verdict verdict) => Value.List(
        Entry("action", Value.Symbol($"{verdict.Action}".ToLowerInvariant())),
        Entry("folders", Lists.OfStrings(verdict.Filings.Select(filing => filing.Folder ?? "INBOX"))),
        Entry("flags", Lists.Of(verdict.Filings.Select(filing => Lists.OfStrings(filing.Flags)))),
        Entry("addresses", Lists.OfStrings(verdict.Addresses)),
        Entry("reason", Value.From(verdict.Reason)),
        Entry("reply", verdict.Reply is { } reply ? RawText.Decode(reply.Message.Content) : Value.False));

    private static Value Entry(string name, Value value) => Value.Cons(Value.Symbol(name), value);
}
