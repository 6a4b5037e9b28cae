using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;

namespace Hato.Scheme.Threading;

/// <summary>What SRFI 18 and the servers are written in.</summary>
[PrimitiveGroup("scheduler")]
internal static class ThreadPrimitives
{
    /// <summary>
    /// A thread with its maker's parameters, and its <c>dynamic-wind</c>s too if it is to leave through them. The thunk
    /// must end it.
    /// </summary>
    [Primitive("make-green-thread")]
    public static GreenThread Make(Machine machine, Procedure thunk, Value record, bool sharesWinds) => new()
    {
        Rest = new DeferredCall(thunk, []),
        Dynamic = sharesWinds ? machine.Dynamic : machine.Dynamic.ParametersOnly(),
        Record = record,
    };

    [Primitive("running-thread")]
    public static GreenThread Running(Machine machine) => Scheduler.Of(machine).Current;

    [Primitive("thread-record")]
    public static Value Record(GreenThread thread) => thread.Record;

    [Primitive("set-thread-record!")]
    public static void SetRecord(GreenThread thread, Value record) => thread.Record = record;

    [Primitive("ended?")]
    public static bool HasEnded(GreenThread thread) => thread.State == GreenThreadState.Ended;

    /// <summary>False if it has been started or ended before.</summary>
    [Primitive("start!")]
    public static bool Start(Machine machine, GreenThread thread)
    {
        if (thread.State != GreenThreadState.New)
            return false;
        Scheduler.Of(machine).Start(thread);
        return true;
    }

    [Primitive("wake!")]
    public static bool Wake(Machine machine, GreenThread thread) => Scheduler.Of(machine).Wake(thread);

    [Primitive("end!")]
    public static Value End(Machine machine, GreenThread thread) => Scheduler.Of(machine).End(thread);

    [Primitive("become!")]
    public static void Become(Machine machine, GreenThread thread) => Scheduler.Of(machine).Become(thread);

    [Primitive("can-switch?")]
    public static bool CanSwitch(Machine machine) => Scheduler.Of(machine).CanSwitch;

    [Primitive("hold-turn!")]
    public static void HoldTurn(Machine machine, bool holds) => Running(machine).HoldsTurn = holds;

    [Primitive("yield!")]
    public static Value Yield(Machine machine) =>
        Scheduler.Of(machine) is { CanSwitch: true } threads ? threads.Suspend(null) : Value.Unspecified;

    /// <summary>Waits to be woken, for some seconds unless that is <c>#f</c>. Gives whether it was.</summary>
    [Primitive("block!")]
    public static Value Block(Machine machine, Value seconds)
    {
        const double forEver = 1e9;
        var timeout = seconds.IsFalse ? default(TimeSpan?)
            : TimeSpan.FromSeconds(Argument.Real(seconds) is > 0 and var given ? Math.Min(given, forEver) : 0);
        var threads = Scheduler.Of(machine);
        if (!threads.CanSwitch)
            threads.Current.HoldsTurn = false;
        threads.Suspend(new Blockage(timeout));
        return machine.Unwinder.Save(new TakeOutcome(threads));
    }

    [Primitive("current-handlers")]
    public static Value Handlers(Machine machine) => machine.Dynamic.Handlers;

    private sealed class TakeOutcome(Scheduler threads) : SavedFrame
    {
        public override Value Resume(Machine machine, Value value) => !threads.TakeTimeout();
    }
}
