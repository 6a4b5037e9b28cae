using Hato.Scheme.Execution;
using Hato.Scheme.Ports;

namespace Hato.Scheme.Primitives;

/// <summary>Files (R7RS 6.13.1 and 6.14).</summary>
internal static class FilePrimitives
{
    [Primitive("open-input-file", Needs = Capabilities.FileRead)]
    public static Port OpenInputFile(Machine machine, string path) => machine.Ports.Open(() =>
        new TextInputPort(new StreamReader(OpenToRead(path), StandardPorts.Utf8), ownsReader: true)
        {
            FoldsCase = machine.Options.FoldCase,
        });

    [Primitive("open-binary-input-file", Needs = Capabilities.FileRead)]
    public static Port OpenBinaryInputFile(Machine machine, string path) =>
        machine.Ports.Open(() => new BinaryInputPort(OpenToRead(path)));

    [Primitive("open-output-file", Needs = Capabilities.FileWrite)]
    public static Port OpenOutputFile(Machine machine, string path) => machine.Ports.Open(() =>
        new TextOutputPort(new StreamWriter(OpenToWrite(path), StandardPorts.Utf8), ownsWriter: true)
        {
            Budget = machine.Budget,
        });

    [Primitive("open-binary-output-file", Needs = Capabilities.FileWrite)]
    public static Port OpenBinaryOutputFile(Machine machine, string path) =>
        machine.Ports.Open(() => new BinaryOutputPort(OpenToWrite(path)) { Budget = machine.Budget });

    [Primitive("file-exists?", Needs = Capabilities.FileRead)]
    public static bool Exists(string path)
    {
        try
        {
            // The runtime takes a link that leads nowhere for a file. Asking for a mode follows the link.
            if (!OperatingSystem.IsWindows() && File.Exists(path))
                File.GetUnixFileMode(path);
            return Path.Exists(path);
        }
        catch (Exception failure) when (Errors.IsFileFailure(failure))
        {
            return false;
        }
    }

    [Primitive("delete-file", Needs = Capabilities.FileWrite)]
    public static void Delete(string path) => OnFile(path, () =>
    {
        File.Delete(Path.Exists(path) ? path : throw new FileNotFoundException());
        return path;
    });

    private static FileStream OpenToRead(string path) =>
        OnFile(path, () => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));

    private static FileStream OpenToWrite(string path) =>
        OnFile(path, () => new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite));

    private static T OnFile<T>(string path, Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception failure) when (Errors.IsFileFailure(failure))
        {
            throw Errors.File(path, failure);
        }
    }
}
