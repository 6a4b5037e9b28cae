using Hato.Scheme.Embedding;
using Hato.Scheme.Execution;

namespace Hato.Scheme;

/// <summary>Somewhere that the host can define variables and functions: an engine, or a library.</summary>
/// <remarks>
/// A function's arguments are converted as by <see cref="Value.To{T}"/>, and its result as by <see
/// cref="Value.Of{T}"/>. Scheme passes nothing for a <see cref="CancellationToken"/> parameter, which gets the call's
/// token. A function that returns a task is async: Scheme sees a plain call, and no thread waits for it. What a
/// function throws is raised as an error that <c>guard</c> can catch. No capability is checked for it.
/// </remarks>
public abstract class HostScope
{
    private static readonly Arity AnyNumber = new(0, int.MaxValue);

    private protected HostScope()
    {
    }

    private delegate void HostAction(ref HostArguments arguments);

    public abstract void Define(string name, Value value);

    public void Define<TResult>(string name, Func<TResult> function) =>
        DefineFunction(name, Takes(), (ref _) => function());

    public void Define<T1, TResult>(string name, Func<T1, TResult> function) =>
        DefineFunction(name, Takes(typeof(T1)), (ref a) => function(a.Next<T1>()));

    public void Define<T1, T2, TResult>(string name, Func<T1, T2, TResult> function) =>
        DefineFunction(name, Takes(typeof(T1), typeof(T2)), (ref a) => function(a.Next<T1>(), a.Next<T2>()));

    public void Define<T1, T2, T3, TResult>(string name, Func<T1, T2, T3, TResult> function) =>
        DefineFunction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>()));

    public void Define<T1, T2, T3, T4, TResult>(string name, Func<T1, T2, T3, T4, TResult> function) =>
        DefineFunction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>()));

    public void Define<T1, T2, T3, T4, T5, TResult>(string name, Func<T1, T2, T3, T4, T5, TResult> function) =>
        DefineFunction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>(), a.Next<T5>()));

    public void Define<T1, T2, T3, T4, T5, T6, TResult>(string name, Func<T1, T2, T3, T4, T5, T6, TResult> function) =>
        DefineFunction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5), typeof(T6)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>(), a.Next<T5>(), a.Next<T6>()));

    public void Define(string name, Action function) =>
        DefineAction(name, Takes(), (ref _) => function());

    public void Define<T1>(string name, Action<T1> function) =>
        DefineAction(name, Takes(typeof(T1)), (ref a) => function(a.Next<T1>()));

    public void Define<T1, T2>(string name, Action<T1, T2> function) =>
        DefineAction(name, Takes(typeof(T1), typeof(T2)), (ref a) => function(a.Next<T1>(), a.Next<T2>()));

    public void Define<T1, T2, T3>(string name, Action<T1, T2, T3> function) =>
        DefineAction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>()));

    public void Define<T1, T2, T3, T4>(string name, Action<T1, T2, T3, T4> function) =>
        DefineAction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>()));

    public void Define<T1, T2, T3, T4, T5>(string name, Action<T1, T2, T3, T4, T5> function) =>
        DefineAction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>(), a.Next<T5>()));

    public void Define<T1, T2, T3, T4, T5, T6>(string name, Action<T1, T2, T3, T4, T5, T6> function) =>
        DefineAction(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5), typeof(T6)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>(), a.Next<T5>(), a.Next<T6>()));

    public void Define<TResult>(string name, Func<Task<TResult>> function) =>
        DefineAsync(name, Takes(), (ref _) => function());

    public void Define<T1, TResult>(string name, Func<T1, Task<TResult>> function) =>
        DefineAsync(name, Takes(typeof(T1)), (ref a) => function(a.Next<T1>()));

    public void Define<T1, T2, TResult>(string name, Func<T1, T2, Task<TResult>> function) =>
        DefineAsync(name, Takes(typeof(T1), typeof(T2)), (ref a) => function(a.Next<T1>(), a.Next<T2>()));

    public void Define<T1, T2, T3, TResult>(string name, Func<T1, T2, T3, Task<TResult>> function) =>
        DefineAsync(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>()));

    public void Define<T1, T2, T3, T4, TResult>(string name, Func<T1, T2, T3, T4, Task<TResult>> function) =>
        DefineAsync(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>()));

    public void Define<T1, T2, T3, T4, T5, TResult>(string name, Func<T1, T2, T3, T4, T5, Task<TResult>> function) =>
        DefineAsync(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>(), a.Next<T5>()));

    public void Define<T1, T2, T3, T4, T5, T6, TResult>(
        string name, Func<T1, T2, T3, T4, T5, T6, Task<TResult>> function) =>
        DefineAsync(
            name,
            Takes(typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5), typeof(T6)),
            (ref a) => function(a.Next<T1>(), a.Next<T2>(), a.Next<T3>(), a.Next<T4>(), a.Next<T5>(), a.Next<T6>()));

    /// <summary>Defines a function of any number of arguments.</summary>
    public void DefineVariadic<T, TResult>(string name, Func<T[], TResult> function) =>
        DefineFunction(name, AnyNumber, (ref a) => function(a.Rest<T>()));

    public void DefineVariadic<T>(string name, Action<T[]> function) =>
        DefineAction(name, AnyNumber, (ref a) => function(a.Rest<T>()));

    public void DefineVariadic<T, TResult>(string name, Func<T[], Task<TResult>> function) =>
        DefineAsync(name, AnyNumber, (ref a) => function(a.Rest<T>()));

    private static Arity Takes(params Type[] parameters) =>
        Arity.Exactly(parameters.Count(type => type != typeof(CancellationToken)));

    private static async Task<Value> Converted<TResult>(Task<TResult> task) =>
        Value.Of(await task.ConfigureAwait(false));

    private static async Task<Value> Finished(object? task)
    {
        await (task is ValueTask light ? light.AsTask() : (Task)task!).ConfigureAwait(false);
        return Value.Unspecified;
    }

    private void DefineFunction<TResult>(string name, Arity arity, HostCall<TResult> call)
    {
        var type = typeof(TResult);
        if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ValueTask<>))
            throw new ArgumentException($"{name} must return a Task<T>, not a ValueTask<T>", nameof(name));
        if (type == typeof(Task) || type == typeof(ValueTask))
            Define(name, new AsyncHostProcedure(name, arity, (ref a) => Finished(call(ref a))));
        else
            Define(name, new HostProcedure(name, arity, (ref a) => Value.Of(call(ref a))));
    }

    private void DefineAsync<TResult>(string name, Arity arity, HostCall<Task<TResult>> call) =>
        Define(name, new AsyncHostProcedure(name, arity, (ref a) => Converted(call(ref a))));

    private void DefineAction(string name, Arity arity, HostAction call) => DefineFunction(name, arity, (ref a) =>
    {
        call(ref a);
        return Value.Unspecified;
    });
}
