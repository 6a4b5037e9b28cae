namespace Hato.Cli.Tests.Peers;

/// <summary>disk.py, a file system that loses power, fills its quota, or lacks calls, as network mounts do.</summary>
public static class FuseDisk
{
    private static readonly Lazy<bool> CanMount = new(() =>
    {
        using var scratch = new Scratch();
        return Shell.Run("unshare", [.. Launcher(scratch.Root)[1..], "true"]).Status == 0;
    });

    /// <summary>What goes before a command for it to run with a directory on such a disk.</summary>
    public static string[] Over(string directory, params string[] options)
    {
        Shell.Need("python3", "python3");
        Assert.SkipUnless(Environment.IsPrivilegedProcess && CanMount.Value, "needs root, and FUSE");
        Directory.CreateDirectory(directory);
        return Launcher(directory, options);
    }

    /// <summary>How many changes a run made, at any of which the power can be cut.</summary>
    public static int ChangesIn(string output) => int.Parse(output.TrimEnd().Split('\n')[^1].Split(' ')[0]);

    private static string[] Launcher(string directory, params string[] options) =>
        ["unshare", "--mount", "python3", $"{Shell.Repository}/tests/Hato.Cli.Tests/Peers/disk.py", directory,
            .. options, "--"];
}
