using Hato.Configuration;
using Hato.Mail.Files;

namespace Hato.Mta.Configuration;

/// <summary>What some files hold, read again whenever they change. A change that breaks them is passed over.</summary>
internal sealed class Reloading<T>
{
    private readonly string[] paths;
    private readonly Func<T> read;
    private readonly Action<string> complain;
    private readonly Lock gate = new();
    private string stamp;
    private T value;

    /// <summary>Reads them for the first time, when a fault is thrown.</summary>
    public Reloading(string[] paths, Func<T> read, Action<string> complain)
    {
        (this.paths, this.read, this.complain) = (paths, read, complain);
        stamp = Stamp();
        value = read();
    }

    public T Value
    {
        get
        {
            lock (gate)
            {
                try
                {
                    if (Stamp() is var now && now != stamp)
                    {
                        stamp = now;
                        value = read();
                    }
                }
                catch (Exception failure) when (KnownFailures.IsExpected(failure))
                {
                    complain($"{failure.Message}; going on with what was read before");
                }

                return value;
            }
        }
    }

    private string Stamp() => string.Join(' ', paths.Select(path =>
        Libc.Status(Libc.CurrentDirectory, path, 0, FileStatus.BasicFields, out var status) == 0 ? status.Stamp : "-"));
}
