using System.Runtime.InteropServices;
using Hato.Modules.Repositories;
using Hato.Modules.Sources;

namespace Hato.Modules;

/// <summary>What the parts of one command share. Disposing of it removes its temporary files.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly List<PosixSignalRegistration> signals = [];
    private string? temporary;
    private int directories;

    public Workspace(ModuleSettings settings, IReport report)
    {
        (Settings, Report) = (settings, report);
        Hato = Dialect.OfHato(settings.Catalog, settings.Features);
        Needs = new CapabilityNeeds(settings.Catalog);
        Downloader = new Downloader(settings.Timeout, report);
        Repositories = new KnownRepositories(this);
    }

    public ModuleSettings Settings { get; }

    public IReport Report { get; }

    public Dialect Hato { get; }

    public CapabilityNeeds Needs { get; }

    public Downloader Downloader { get; }

    public KnownRepositories Repositories { get; }

    /// <summary>Those that have been unpacked, by their addresses and the hashes that they were to have.</summary>
    public Dictionary<(Uri, string?), Package> Packages { get; } = [];

    /// <summary>Says what has been done, or in a trial what would be.</summary>
    public void Announce(string verb, string done, string what) =>
        Report.Say(Settings.IsTrial ? $"would {verb} {what}" : $"{done} {what}");

    public string NewDirectory()
    {
        if (temporary is null)
        {
            temporary = Directory.CreateTempSubdirectory("common-scheme-").FullName;
            foreach (var signal in new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM })
                signals.Add(PosixSignalRegistration.Create(signal, _ => RemoveFiles()));
        }

        return Directory.CreateDirectory(Path.Join(temporary, $"{++directories}")).FullName;
    }

    public void Dispose()
    {
        signals.ForEach(signal => signal.Dispose());
        Downloader.Dispose();
        RemoveFiles();
    }

    private void RemoveFiles()
    {
        try
        {
            if (temporary is not null)
                Directory.Delete(temporary, recursive: true);
        }
        catch (IOException failure)
        {
            Report.Detail($"could not remove {temporary}: {failure.Message}");
        }
    }
}
