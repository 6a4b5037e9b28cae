using System.Net.Sockets;
using Hato.Mail;
using Hato.Scheme.Data;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary>Makes a primitive's waits end with its engine's time, and their failures into Scheme errors.</summary>
internal static class HostCalls
{
    public static string FileName(string path) =>
        path is "" || path.Contains('\0') ? throw Errors.WrongType("a file name", path) : path;

    /// <summary>Work on files, whose failures answer to <c>file-error?</c>.</summary>
    public static T OnDisk<T>(Func<CancellationToken, T> work) => Wait(work, ErrorKind.File);

    /// <summary>Work with a server or another process.</summary>
    public static T Talk<T>(Func<CancellationToken, T> work) => Wait(work, ErrorKind.General);

    public static void Talk(Action<CancellationToken> work) => Talk(cancel =>
    {
        work(cancel);
        return true;
    });

    public static T Await<T>(Task<T> task) => Talk(cancel => task.WaitAsync(cancel).GetAwaiter().GetResult());

    /// <summary>What a parser that throws <see cref="FormatException"/> makes of an argument.</summary>
    public static T Parse<T>(string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (FormatException mistake)
        {
            throw Errors.General(mistake.Message);
        }
    }

    private static T Wait<T>(Func<CancellationToken, T> work, ErrorKind kind)
    {
        var budget = Budget.Current!;
        budget.CheckTime();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(budget.Cancellation);
        if (budget.TimeLeft is { } left)
            deadline.CancelAfter(TimeSpan.FromMilliseconds(Math.Clamp(left.TotalMilliseconds, 0, int.MaxValue)));
        try
        {
            return work(deadline.Token);
        }
        catch (Exception failure) when (
            MailException.IsExpected(failure) || failure is SocketException or OperationCanceledException)
        {
            // A timer may fire a moment early.
            budget.CheckTime(deadline.IsCancellationRequested ? TimeSpan.MaxValue : default);
            throw Errors.At(null, kind, Printable.Line(failure.Message));
        }
    }
}
