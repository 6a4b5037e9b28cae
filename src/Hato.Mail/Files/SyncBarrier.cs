namespace Hato.Mail.Files;

/// <summary>Collects what has been written, and then makes it all durable at once.</summary>
internal sealed class SyncBarrier : IDisposable
{
    // Syncing a file system costs about as much as syncing one file.
    private const int MostSingleSyncs = 4;

    // Syncs that wait side by side share the journal's commits.
    private const int MostSyncThreads = 16;

    private readonly Lock gate = new();
    private readonly Dictionary<string, Volume> byDirectory = [];
    private readonly Dictionary<ulong, Volume> byDevice = [];

    /// <summary>Does some work, and makes what it notes durable.</summary>
    public static void Around(Action<SyncBarrier> work)
    {
        using var barrier = new SyncBarrier();
        work(barrier);
        barrier.Sync();
    }

    /// <summary>Writes a new file's contents. Its name is its directory's business.</summary>
    public void WriteFile(string path, string directory, Action<OpenFile> write)
    {
        var volume = VolumeOf(directory);
        using var file = OpenFile.CreateNew(path);
        write(file);

        // Elsewhere, a failure may be told only to the descriptor that wrote.
        if (!volume.SyncsWhole)
            file.Sync();
        file.Finish();
        if (volume.SyncsWhole)
            Add(volume, path, file.Written);
    }

    /// <summary>Notes the contents of a file that is there already.</summary>
    public void AddFile(string path, string directory) => Add(VolumeOf(directory), path, 0);

    public void AddDirectory(string path) => Add(VolumeOf(path), path, 0);

    public void Sync()
    {
        foreach (var volume in byDevice.Values)
        {
            string[] paths = [.. volume.Paths];
            var bytes = volume.Bytes;
            volume.Paths.Clear();
            volume.Bytes = 0;
            if (paths.Length <= MostSingleSyncs)
                Array.ForEach(paths, SyncOne);
            else if (volume.SyncsWhole && BatchSync.IsQuickerFor(paths.Length, bytes))
                volume.AnyFile.SyncFileSystem();
            else
                SyncSideBySide(paths);
        }
    }

    public void Dispose()
    {
        foreach (var volume in byDevice.Values)
            volume.AnyFile.Dispose();
    }

    private static void SyncOne(string path)
    {
        using var file = new OpenFile(path, OpenFlags.Read);
        file.Sync();
    }

    private static void SyncSideBySide(string[] paths)
    {
        var next = -1;
        var workers = Enumerable.Range(0, Math.Min(paths.Length / 2, MostSyncThreads))
            .Select(_ => Task.Factory.StartNew(Work, default, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Task.WhenAll(workers).GetAwaiter().GetResult();

        void Work()
        {
            while (Interlocked.Increment(ref next) is var index && index < paths.Length)
                SyncOne(paths[index]);
        }
    }

    private void Add(Volume volume, string path, long bytes)
    {
        lock (gate)
        {
            volume.Paths.Add(path);
            volume.Bytes += bytes;
        }
    }

    private Volume VolumeOf(string directory)
    {
        lock (gate)
        {
            if (byDirectory.TryGetValue(directory, out var volume))
                return volume;

            var device = (FileSystem.Status(directory) ?? throw new FileException(directory, Errno.NoSuchFile)).Device;
            if (!byDevice.TryGetValue(device, out volume))
                byDevice[device] = volume = new Volume(new OpenFile(directory, OpenFlags.Read));
            return byDirectory[directory] = volume;
        }
    }

    /// <param name="anyFile">Opened before anything is written, since syncfs tells only of failures after that.</param>
    private sealed class Volume(OpenFile anyFile)
    {
        public OpenFile AnyFile => anyFile;

        public bool SyncsWhole { get; } = BatchSync.WorksOn(anyFile);

        public HashSet<string> Paths { get; } = [];

        public long Bytes { get; set; }
    }
}
