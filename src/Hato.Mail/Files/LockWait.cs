using System.Diagnostics;

namespace Hato.Mail.Files;

/// <summary>How long to wait for another program's lock.</summary>
internal readonly record struct LockWait(TimeSpan Patience, CancellationToken Cancel)
{
    public static LockWait Default(CancellationToken cancel) => new(TimeSpan.FromSeconds(60), cancel);

    /// <summary>Tries again and again, until an attempt gives something.</summary>
    public T For<T>(string path, Func<T?> attempt)
        where T : class
    {
        var clock = Stopwatch.StartNew();
        for (var pause = 2; ; pause = Math.Min(pause * 2, 200))
        {
            if (attempt() is { } held)
                return held;
            if (clock.Elapsed >= Patience)
                throw new MailException($"{path}: still locked by another program after {Patience.TotalSeconds:0.#} s");
            Cancel.WaitHandle.WaitOne(pause);
            Cancel.ThrowIfCancellationRequested();
        }
    }
}
