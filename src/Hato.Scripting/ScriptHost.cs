using System.Net;
using Hato.Configuration;
using Hato.Delivery.Folders;
using Hato.Filtering.Databases;
using Hato.Filtering.Language;
using Hato.Filtering.Matching;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Execution;
using Hato.Spam;
using Hato.Spam.Learning;

namespace Hato.Scripting;

/// <summary>How a script goes into the background: by running again, in a new process.</summary>
/// <param name="IsDetached">Whether this is that process.</param>
/// <param name="StartCopy">Starts it and waits until it is serving. Gives the status for this one to exit with.</param>
/// <param name="LeaveTheTerminal">Tells the first process that this one is serving.</param>
internal sealed record Backgrounding(bool IsDetached, Func<int> StartCopy, Action<string> LeaveTheTerminal);

/// <summary>
/// Gives a script what a filter is given for nothing, as far as its capabilities go, and only when it asks.
/// </summary>
internal sealed class ScriptHost(Machine machine, Func<MailSettings> findSettings, Backgrounding? backgrounding)
    : IScriptHost
{
    private (string? Server, Resolver Resolver)? resolving;

    public Backgrounding? Backgrounding => backgrounding;

    public MailSettings Settings => (field ??= findSettings()) with { DnsServer = DnsPrimitives.ChosenServer(machine) };

    public FilterContext Context
    {
        get
        {
            machine.Demand(Capabilities.FileRead);
            if (field is null)
            {
                var directory = new MailDirectory(Settings);
                field = new(
                    directory.DefaultFolder, directory.Exists, new DatabaseSet(Settings), new DatabaseChanges());
            }

            return field;
        }
    }

    public Patterns Patterns => field ??= new(machine.Options.TimeLimit ?? Timeout.InfiniteTimeSpan);

    public Resolver Resolver => ResolverFor(DnsPrimitives.ChosenServer(machine));

    public static void Attach(Machine machine, Func<MailSettings> findSettings, Backgrounding? backgrounding) =>
        machine.HostState = new FilterRun(null, new ScriptHost(machine, findSettings, backgrounding), null);

    /// <summary>The last one is kept, with the answers that it has had.</summary>
    public Resolver ResolverFor(IPEndPoint? server)
    {
        machine.Demand(Capabilities.Network);
        if (resolving is not { } last || last.Server != server?.ToString())
            resolving = (server?.ToString(), new Resolver(server));
        return resolving.Value.Resolver;
    }

    public T Await<T>(Func<Task<T>> check) => HostCalls.Await(check());

    public KeyValueFile Open(string path)
    {
        machine.Demand(Capabilities.FileRead);
        return new KeyValueFile(Path.GetFullPath(HostCalls.FileName(path)));
    }

    public void Write(KeyValueFile file, string key, string? value)
    {
        machine.Demand(Capabilities.FileWrite);
        file.Apply([(key, value)]);
    }

    public void Teach(string model, Lesson lesson)
    {
        machine.Demand(Capabilities.FileWrite);
        if (Training.Teach(model, [lesson]).Dropped.Notice is { } notice)
            machine.Ports.Error.Write($"{notice}\n");
        Context.Databases.Spam.Dispose();
    }
}
