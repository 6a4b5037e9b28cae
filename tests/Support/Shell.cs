using System.Diagnostics;

namespace Hato.Tests.Support;

public sealed record Outcome(int Status, string Output, string Errors)
{
    /// <summary>The output, having checked that the program succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(Status == 0, $"exit status {Status}\n{Errors}\n{Output}");
        return Output;
    }
}

/// <summary>Runs other programs.</summary>
public static class Shell
{
    private static readonly TimeSpan Hung = TimeSpan.FromMinutes(3);

    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    /// <summary>Skips the test, naming the Debian package, unless a program is installed. In CI it must be.</summary>
    public static void Need(string program, string package)
    {
        var directories = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':');
        var isInstalled = directories.Any(directory => File.Exists(Path.Combine(directory, program)));
        Assert.True(isInstalled || Environment.GetEnvironmentVariable("CI") != "true", $"{program} is not installed");
        Assert.SkipUnless(isInstalled, $"needs {program}, from the package {package}");
    }

    public static ProcessStartInfo Command(string program, params string[] arguments) => new(program, arguments)
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    };

    public static Outcome Run(string program, params string[] arguments) => Run(Command(program, arguments));

    public static Outcome Run(ProcessStartInfo command, string input = "")
    {
        using var process = Process.Start(command);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        if (!process.WaitForExit(Hung))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{command.FileName} hung");
        }

        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }

    private static string FindRepository(string directory) =>
        File.Exists(Path.Join(directory, "Hato.slnx")) ? directory : FindRepository(Path.GetDirectoryName(directory));
}
