using Hato.Scheme;

namespace Hato.Cli;

/// <summary>hato-scheme. All that follows the file belongs to the program, so no option parser sees it.</summary>
internal static class SchemeCommand
{
    private const string Tool = "hato-scheme";

    private const string Usage = """
        Usage: hato-scheme FILE [ARGUMENT...]

        Runs an R7RS program. One that does not start with (import ...) sees all of R7RS-small.
        The library (a b) is looked for as a/b.sld beside FILE, then in the current directory.

          -h, --help      Show this help
          -V, --version   Show the version
        """;

    public static int Run(string[] arguments)
    {
        switch (arguments)
        {
            case ["-h" or "--help", ..]:
                Console.WriteLine(Usage);
                return ExitStatus.Success;
            case ["-V" or "--version", ..]:
                return Terminal.PrintVersion(Tool);
            case [] or ["--"]:
                return Terminal.Fail(Tool, "name a program to run; see hato-scheme --help", ExitStatus.Usage);
            case [['-', ..] and not "--" and var option, ..]:
                return Terminal.Fail(Tool, $"there is no option {option}; see hato-scheme --help", ExitStatus.Usage);
            default:
                return Terminal.Run(Tool, () => RunProgram(arguments is ["--", .. var rest] ? rest : arguments));
        }
    }

    private static int RunProgram(string[] commandLine)
    {
        var engine = new SchemeEngine(new SchemeOptions
        {
            Capabilities = Capabilities.All,
            CommandLine = commandLine,
            LibraryPath = [Path.GetDirectoryName(commandLine[0]) ?? "", ""],
        });
        try
        {
            engine.RunFile(commandLine[0]);
            return ExitStatus.Success;
        }
        catch (SchemeExitException exit)
        {
            return exit.Status;
        }
        catch (SchemeException error)
        {
            return Terminal.Fail(Tool, error.Message, ExitStatus.Software);
        }
    }
}
